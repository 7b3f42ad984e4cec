"""The one plain problem that every method solves."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import numpy as np

from lacuna.pixels import morphology
from lacuna.pixels.box import Box

from .glimpse import Watcher
from .trace import Trace

LEAST_SIDE = 32
SOURCE_PATCH = 16
_THIN_DEPTH = 4
_DEPTH_SAMPLES = 400


@dataclass(frozen=True)
class Steering:
    """The artist's wishes. None leaves the choice to the method."""

    mirror: bool | None = None
    rotate: bool | None = None
    scale: bool | None = None
    adapt_color: bool | None = None
    direction: str = "any"  # or "horizontal", "vertical", "around", "toward"
    point: tuple[float, float] | None = None  # x and y in the problem's pixels


@dataclass(frozen=True, eq=False)
class Problem:
    """A crop to complete. Its arrays are C-contiguous, and a method leaves them as they are.

    As a method gets it, each side is at least LEAST_SIDE, and `sources` holds whole patches of side SOURCE_PATCH.
    They may be few, and far from the hole. A reduced copy promises neither.
    """

    pixels: np.ndarray
    """H×W×C float32, C from 1 to 5, nominally 0 to 255. Channel 0 is lightness. Zero where `matte` is."""
    matte: np.ndarray
    """H×W float32, the inverse matte: 1 known, 0 unknown; between, `pixels` holds a hint of this weight."""
    sources: np.ndarray
    """H×W bool: the known pixels that may be copied."""
    rng: np.random.Generator
    quality: str = "normal"
    steering: Steering = field(default_factory=Steering)
    guides: np.ndarray | None = None
    """H×W int32; each non-zero value is one stroke. The pixels along it are known by now."""
    sketched: np.ndarray | None = None
    """H×W bool: where the hint is a rough sketch, which tells colour but nothing of texture."""
    progress: Callable[[float], None] = lambda fraction: None
    """Call it often, from the method's own thread: it raises to cancel."""
    trace: Trace | None = None
    watcher: Watcher | None = None
    """A method may show it the fill's coarse levels. Whoever moves the pixels about drops it."""
    is_scattered: bool = False
    """The crop is one tile of many, and only its cracks and specks will be used."""
    is_local: bool = False
    """Nothing asks for sources from afar, so each hole may be filled from its own surroundings."""

    @cached_property
    def hole(self) -> np.ndarray:
        """H×W bool: the pixels to fill, hints included."""
        return self.matte < 1

    @property
    def shape(self) -> tuple[int, int]:
        return self.matte.shape[0], self.matte.shape[1]

    @cached_property
    def depth(self) -> float:
        """How far the hole's deepest pixel is from a known one; roughly, in a large hole."""
        hole = self._hole_in_its_box()
        step = min(hole.shape) // _DEPTH_SAMPLES + 1
        return min(step * float(morphology.depth(hole[::step, ::step]).max()), sum(self.shape))

    @cached_property
    def is_thin(self) -> bool:
        """Whether the hole is cracks and specks: no more than a few pixels deep, but where they cross."""
        hole = self._hole_in_its_box()
        return bool(np.count_nonzero(morphology.deeper_than(hole, _THIN_DEPTH)) <= 0.05 * np.count_nonzero(hole))

    @property
    def is_steered(self) -> bool:
        """Whether the artist has said how the hole is to be laid out."""
        return self.steering.direction != "any" or self.guides is not None or self.sketched is not None

    def during(self, start: float, end: float) -> "Problem":
        """The same problem, whose progress from 0 to 1 stands for this part of the whole."""
        same = copy(self)  # unlike `replace`, it keeps what has been measured of the hole
        object.__setattr__(same, "progress", lambda fraction: self.progress(start + fraction * (end - start)))
        return same

    def _hole_in_its_box(self) -> np.ndarray:
        return self.hole[Box.around(self.hole).grown(1, self.shape).slices]


class Method(Protocol):
    """A frozen class of parameters that can complete a problem.

    If it has a true `is_quick_on_specks`, the tiles of a scattered hole are filled side by side.
    """

    @property
    def name(self) -> str: ...

    def complete(self, problem: Problem) -> np.ndarray:
        """Pixels like `problem.pixels`. Only those of the hole are used, and hints are blended in later."""
