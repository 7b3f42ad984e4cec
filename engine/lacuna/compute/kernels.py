"""How inner loops are compiled, and random numbers for them."""

import contextlib
import os
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.runtime import rtsys

# Not the flags that assume away infinities: kernels use them as "no match yet".
_FAST_MATH = {"reassoc", "contract", "nsz", "arcp"}
_KERNELS: list[Any] = []


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use and cache on disk. Kernels check no bounds: they trust their callers."""
    return _declared(function)


def tight(function: Callable[..., Any]) -> Any:
    """A kernel that makes no arrays. It counts no references, which takes atomic instructions out of its loops."""
    return _declared(function, _nrt=False)


def _declared(function: Callable[..., Any], **flags: bool) -> Any:
    made = numba.njit(function, nogil=True, fastmath=_FAST_MATH, error_model="numpy", **flags)
    made._cache = _QuickCache(function)
    _KERNELS.append(made)
    return made


_LOCATORS: list[Any] = CompileResultCacheImpl._locator_classes
_BESIDE_THE_SOURCE: Any = next(each for each in _LOCATORS if "InTree" in each.__name__)  # its name varies


class _ReadOnlyLocator(_BESIDE_THE_SOURCE):
    """Where no folder can be written, what the install compiled is still read."""

    def ensure_cache_path(self) -> None:
        pass


class _Located(CompileResultCacheImpl):
    _locator_classes = (*_LOCATORS, _ReadOnlyLocator)


class _QuickCache(FunctionCache):
    """numba's own first sets up all of its compiler, which a cached kernel does not need: a third of a short run.

    It also stops the fill when its files are damaged or cannot be written. This one compiles the kernel instead.
    """

    _impl_class = _Located

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except MemoryError:
            raise
        except OSError:  # another process is writing it
            return None
        except Exception:  # unpickling can raise anything
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(Exception):  # the disk is full or read-only, perhaps with a damaged index on it
            self._save_overload(signature, compiled)


def share_compiled() -> float:
    """Of the kernels that have been imported, the share that any process has put into the cache."""
    return sum(os.path.exists(each._cache._cache_file._index_path) for each in _KERNELS) / len(_KERNELS)


def inline(function: Callable[..., Any]) -> Any:
    """A small piece of a kernel, merged into its callers."""
    return numba.njit(function, forceinline=True, fastmath=_FAST_MATH, error_model="numpy")


@inline
def scramble(counter: int) -> int:
    """62 random bits that depend on `counter` alone (SplitMix64), so threads need share no generator."""
    bits = np.uint64(counter) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(2))  # type: ignore[return-value]


@inline
def below(bits: int, limit: int) -> int:
    """The lowest 31 of these random bits as a number in `range(limit)`."""
    return ((bits & 0x7FFFFFFF) * limit) >> 31
