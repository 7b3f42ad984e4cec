"""`lacuna doctor`: what is installed where, and whether it works."""

from __future__ import annotations

import platform
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from importlib import metadata
from pathlib import Path

import lacuna
from lacuna_client import process
from lacuna_client.errors import LacunaError, known_cause
from lacuna_client.installation import Record, engine_data_folder
from lacuna_client.models import MODELS, Model
from lacuna_client.probe import probe

from .terminal import printable

_LIBRARIES = ("numpy", "numba", "opencv-python-headless", "PyMaxflow", "pillow", "tifffile", "imagecodecs", "ExifRead")
_OPTIONAL = ("pillow-heif", "OpenEXR", "distributed", "onnxruntime")


def doctor(arguments: Namespace) -> int:
    _show("Lacuna", f"{lacuna.__version__} in {Path(lacuna.__file__).parent}")
    _show("Python", f"{platform.python_version()} at {sys.executable}")
    _show("System", platform.platform())
    _show("Libraries", _versions(_LIBRARIES))
    _show("Optional", _versions(_OPTIONAL))
    checks: list[tuple[str, Callable[[], str]]] = [
        ("Threads", _threads),
        ("Methods", _methods),
        ("Self-test", _self_test),
    ]
    if not arguments.engine_only:
        data_folder = engine_data_folder()
        _show("Data", str(data_folder))
        checks += [("Model", partial(_model, each)) for each in MODELS.values()]
        plugins = [Path(folder) for folder in Record.load(data_folder).plugins]
        checks += [("Plug-in", partial(_check_plugin, folder)) for folder in plugins]
        if not plugins:
            _show("Plug-ins", "none: install.py installs them for the editors that it finds")
    failures = sum(not _passes(title, check) for title, check in checks)
    print(f"{failures} of {len(checks)} checks failed." if failures else "All is well.")
    return 1 if failures else 0


def _passes(title: str, check: Callable[[], str]) -> bool:
    try:
        _show(title, check())
    except Exception as error:  # a broken install can fail in any way, and finding that is the point
        reason = known_cause(error) or f"{type(error).__name__}: {error}. {process.REPAIR}"
        _show(title, f"FAILED: {reason}")
        return False
    return True


def _show(title: str, text: str) -> None:
    print(f"{title:<10} {printable(text)}", flush=True)


def _versions(names: tuple[str, ...]) -> str:
    def version(name: str) -> str:
        return next((found.version for found in metadata.distributions(name=name)), "(not found)")

    return ", ".join(f"{name} {version(name)}" for name in names)


def _model(model: Model) -> str:
    if (path := model.installed()) is None:
        return f"none: `lacuna model {model.name}` downloads one ({model.megabytes} MB), with which {model.purpose}"
    if not model.is_in(path):
        raise model.damaged()
    return f"ok: {path}"


def _threads() -> str:
    from lacuna.compute import threads

    return str(threads.count())


def _methods() -> str:
    from lacuna.patches import graph_cut

    if not any(metadata.distributions(name="PyMaxflow")):
        return f"all but {' and '.join(graph_cut.METHODS)}: {graph_cut.MISSING}"
    import maxflow  # noqa: F401

    return "all"


def _self_test() -> str:
    import numpy as np

    from lacuna.files import formats

    for known in formats.FORMATS:
        if not known.extra:
            known.codec()
    rows, columns = np.mgrid[:96, :96]
    ramps = np.dstack([rows + 80, columns + 80, (rows * columns) % 7 + 120]).astype(np.uint8)
    hole = (abs(rows - 48) < 10) & (abs(columns - 48) < 10)
    started = time.perf_counter()
    filled = lacuna.fill(ramps * ~hole[..., None], hole)
    error = np.abs(filled.astype(int) - ramps)[hole].mean()
    if error > 20:
        raise LacunaError(f"a test picture was filled wrongly, by {error:.0f} of 255. {process.REPAIR}")
    return f"ok: filled a test picture in {time.perf_counter() - started:.1f} s"


def _check_plugin(folder: Path) -> str:
    try:
        if not folder.is_dir():
            raise LacunaError(f"it is gone. {process.REPAIR}")
        python = process.engine_python(folder)
        return f"ok: {folder} starts engine {probe(python)} at {python}"
    except LacunaError as error:
        raise LacunaError(f"{folder}: {error}") from error
