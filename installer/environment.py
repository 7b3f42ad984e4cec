"""Making a virtual environment on a Python for which the dependencies have wheels."""

from __future__ import annotations

import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from lacuna_client.errors import NO_RUNTIME, RUNTIME
from lacuna_client.language import _

from .commands import InstallError, output, run

VERSIONS = ("3.13", "3.12", "3.11", "3.10")  # PyMaxflow's wheels stop at 3.13
LAST_RESORTS = ("3.14", "3.15")  # without PyMaxflow, and so without two of the methods
STORE_FOLDER = "WindowsApps"  # a Python from the Microsoft Store lies in it

# Prints a fitting Python's path. One in a virtual environment names its base, which will outlive it.
_PROBE = f"""
import os, sys, sysconfig, venv
assert "%d.%d" % sys.version_info[:2] in sys.argv and sys.maxsize > 2**32
assert sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
assert sysconfig.get_platform() != "win-arm64" and {STORE_FOLDER!r} not in sys.base_prefix
print(sys.executable if sys.prefix == sys.base_prefix else os.path.realpath(sys.executable))
"""
# Asked for a Python that is missing, Windows's `py` may install it. The second variable is the older launcher's.
_INSTALL_NOTHING = {"PYTHON_MANAGER_AUTOMATIC_INSTALL": "false", "PYLAUNCHER_ALLOW_INSTALL": ""}
_UV = "https://docs.astral.sh/uv/"


def program(environment: Path, name: str = "python") -> Path:
    return environment / "Scripts" / f"{name}.exe" if os.name == "nt" else environment / "bin" / name


def create(environment: Path, downloads: Path, self_contained: bool = False) -> None:
    """Make an environment with pip in it. A Python is fetched into `downloads` only if it is better than any here.

    A `self_contained` Python needs nothing under /usr, so that it also runs inside a sandbox.
    """
    if self_contained:
        cure = _(
            "A sandboxed editor needs a self-contained Python: check the network, "
            "or install uv ({address}), which can fetch one."
        ).format(address=_UV)
        _make_on_fetched_python(environment, downloads, cure)
        return
    found = list(_fitting_pythons(VERSIONS + (() if _has_graph_cuts() else LAST_RESORTS)))
    if any(_try_venv(python, environment) for python in found):
        return
    last_resorts = list(_fitting_pythons(LAST_RESORTS))
    try:
        _make_on_fetched_python(environment, downloads, _how_to_get_one([*found, *last_resorts]))
    except InstallError:
        if not any(_try_venv(python, environment) for python in last_resorts):
            raise
        print(f"Python {VERSIONS[0]} could not be fetched. On this one, the offsets and belief methods are left out.")


def install(environment: Path, *requirements: str | Path) -> None:
    """Install from wheels alone: nobody should need a compiler."""
    if os.name == "nt" and output(program(environment), "-c", f"import ctypes; ctypes.WinDLL({RUNTIME!r})") is None:
        raise InstallError(f"{NO_RUNTIME}.")
    failure = _("The packages could not be installed. Check the network and the free disk space, then try again.")
    _pip_install(environment, *requirements, failure=failure)


def _pip_install(environment: Path, *requirements: str | Path, failure: str) -> None:
    pip = (program(environment), "-I", "-u", "-X", "utf8", "-m", "pip", "install", "--only-binary=:all:")
    run(*pip, *requirements, failure=failure, shown=("Collecting", "Installing collected"))


def _has_graph_cuts() -> bool:
    """Whether PyMaxflow has wheels for this kind of computer."""
    return sys.platform != "linux" or platform.machine() == "x86_64"


def _how_to_get_one(lacking_venv: list[str]) -> str:
    if not lacking_venv:
        text = _(
            "Lacuna needs a 64-bit Python from {first} to {last}: install one, "
            "or install uv ({address}), which can fetch one."
        )
        return text.format(first=VERSIONS[-1], last=LAST_RESORTS[-1], address=_UV)
    version = output(lacking_venv[0], "-c", "import sys; print('%d.%d' % sys.version_info[:2])")
    return _("This Python lacks its venv module. On Debian or Ubuntu, run: {command}").format(
        command=f"sudo apt install python{version}-venv"
    )


def _candidates(versions: Iterable[str]) -> Iterator[list[str]]:
    yield [sys.executable]
    for version in versions:
        yield ["py", f"-{version}"] if os.name == "nt" else [f"python{version}"]


def _fitting_pythons(versions: tuple[str, ...]) -> Iterator[str]:
    probe = "-I", "-X", "utf8", "-c", _PROBE, *versions
    return filter(None, (output(*each, *probe, **_INSTALL_NOTHING) for each in _candidates(versions)))


def _try_venv(python: str, environment: Path) -> bool:
    make = [python, "-I", "-m", "venv", "--clear", str(environment)]
    if output(*make) is not None:
        return True
    # Debian ships venv without the part that supplies pip, but another pip can supply it too.
    supply_pip = [python, "-m", "pip", "--python", str(program(environment)), "install", "pip"]
    return output(*make, "--without-pip") is not None and output(*supply_pip) is not None


def _make_on_fetched_python(environment: Path, downloads: Path, cure: str) -> None:
    run(_fetched_python(downloads, cure), "-I", "-m", "venv", "--clear", environment, failure=cure)


def _fetched_python(downloads: Path, cure: str) -> Path:
    pattern = f"cpython-{VERSIONS[0]}.*/" + ("python.exe" if os.name == "nt" else "bin/python3")
    if not any(downloads.glob(pattern)):
        print(f"Fetching Python {VERSIONS[0]}...", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            uv = shutil.which("uv") or _temporary_uv(Path(scratch), cure)
            private = {"UV_PYTHON_INSTALL_BIN": "0", "UV_PYTHON_INSTALL_REGISTRY": "0", "UV_NO_CACHE": "1"}
            run(
                uv,
                "python",
                "install",
                VERSIONS[0],
                failure=cure,
                shown=(),
                UV_PYTHON_INSTALL_DIR=str(downloads),
                **private,
            )
    for python in downloads.glob(pattern):
        return python
    raise InstallError(cure)


def _temporary_uv(scratch: Path, cure: str) -> Path:
    if not _try_venv(sys.executable, scratch):
        raise InstallError(cure)
    _pip_install(scratch, "uv", failure=cure)
    return program(scratch, "uv")
