"""Making a virtual environment on a Python for which every dependency has a wheel."""

from __future__ import annotations

import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from .commands import InstallError, output, run

VERSIONS = ("3.13", "3.12", "3.11", "3.10")  # PyMaxflow's wheels stop at 3.13

# Prints a fitting Python's path. One in a virtual environment names its base, which will outlive it.
_PROBE = f"""
import os, sys, sysconfig, venv
assert "%d.%d" % sys.version_info[:2] in {VERSIONS} and sys.maxsize > 2**32
assert sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
assert sysconfig.get_platform() != "win-arm64"
print(sys.executable if sys.prefix == sys.base_prefix else os.path.realpath(sys.executable))
"""
_GET_UV = "install uv (https://docs.astral.sh/uv/), which can fetch one"


def program(environment: Path, name: str = "python") -> Path:
    return environment / "Scripts" / f"{name}.exe" if os.name == "nt" else environment / "bin" / name


def create(environment: Path, downloads: Path, self_contained: bool = False) -> None:
    """Make an environment with pip in it. A Python is fetched into `downloads` only if none that is here will do.

    A `self_contained` Python needs nothing under /usr, so that it also runs inside a sandbox.
    """
    lacking_venv = None
    for python in () if self_contained else _fitting_pythons():
        if _try_venv(python, environment):
            return
        lacking_venv = lacking_venv or python
    if self_contained:
        cure = f"A sandboxed editor needs a self-contained Python: check the network, or {_GET_UV}."
    elif lacking_venv:
        version = output(lacking_venv, "-c", "import sys; print('%d.%d' % sys.version_info[:2])")
        cure = f"This Python lacks its venv module. On Debian or Ubuntu, run: sudo apt install python{version}-venv"
    else:
        cure = f"Lacuna needs a 64-bit Python from {VERSIONS[-1]} to {VERSIONS[0]}: install one, or {_GET_UV}."
    run(_fetched_python(downloads, cure), "-I", "-m", "venv", "--clear", environment, failure=cure)


def install(environment: Path, *requirements: str | Path) -> None:
    """Install from wheels alone: nobody should need a compiler."""
    failure = "The packages could not be installed. Check the network and the free disk space, then try again."
    if sys.platform == "linux" and platform.machine() != "x86_64":
        failure += f"\nPyMaxflow may lack a wheel for {platform.machine()}: `pip install .` builds it with a compiler."
    _pip_install(environment, *requirements, failure=failure)


def _pip_install(environment: Path, *requirements: str | Path, failure: str) -> None:
    run(program(environment), "-I", "-m", "pip", "install", "--only-binary=:all:", *requirements, failure=failure)


def _candidates() -> Iterator[list[str]]:
    yield [sys.executable]
    for version in VERSIONS:
        yield ["py", f"-{version}"] if os.name == "nt" else [f"python{version}"]


def _fitting_pythons() -> Iterator[str]:
    return filter(None, (output(*command, "-I", "-X", "utf8", "-c", _PROBE) for command in _candidates()))


def _try_venv(python: str, environment: Path) -> bool:
    make = [python, "-I", "-m", "venv", "--clear", str(environment)]
    if output(*make) is not None:
        return True
    # Debian ships venv without the part that supplies pip, but another pip can supply it too.
    supply_pip = [python, "-m", "pip", "--python", str(program(environment)), "install", "pip"]
    return output(*make, "--without-pip") is not None and output(*supply_pip) is not None


def _fetched_python(downloads: Path, cure: str) -> Path:
    pattern = f"cpython-{VERSIONS[0]}.*/" + ("python.exe" if os.name == "nt" else "bin/python3")
    if not any(downloads.glob(pattern)):
        print(f"Fetching Python {VERSIONS[0]}...", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            uv = shutil.which("uv") or _temporary_uv(Path(scratch), cure)
            private = {"UV_PYTHON_INSTALL_BIN": "0", "UV_PYTHON_INSTALL_REGISTRY": "0", "UV_NO_CACHE": "1"}
            run(uv, "python", "install", VERSIONS[0], failure=cure, UV_PYTHON_INSTALL_DIR=str(downloads), **private)
    for python in downloads.glob(pattern):
        return python
    raise InstallError(cure)


def _temporary_uv(scratch: Path, cure: str) -> Path:
    if not _try_venv(sys.executable, scratch):
        raise InstallError(cure)
    _pip_install(scratch, "uv", failure=cure)
    return program(scratch, "uv")
