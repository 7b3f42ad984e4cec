"""Plug-ins that install their own engine: a ZIP file for Krita's importer, and a folder for GIMP."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

from lacuna_client.installation import BUNDLE, EDITION

from . import engine, plugins
from .ledger import remove


def build(project: Path, folder: Path) -> int:
    folder.mkdir(parents=True, exist_ok=True)
    remove(folder / "lacuna-fill")
    gimp = _packed(project, "gimp", folder)
    with tempfile.TemporaryDirectory() as scratch:
        _packed(project, "krita", Path(scratch))
        krita = shutil.make_archive(str(folder / "lacuna-krita"), "zip", scratch)
    print(f"For Krita, under Tools > Scripts > Import Python Plugin from File: {krita}")
    print(f"For GIMP, to be copied into its plug-ins folder: {gimp}")
    return 0


def _packed(project: Path, kind: str, folder: Path) -> Path:
    (source, name), *small = ((project / part, Path(target).name) for part, target in plugins.PARTS[kind].items())
    plugins.assemble(project, source, folder / name)
    for part, own in small:
        shutil.copyfile(part, folder / own)
    (bundle := folder / name / BUNDLE).mkdir()
    for part_name in ("engine", "installer"):
        plugins.copy(project / part_name, bundle / part_name)
    for part_name in ("install.py", "pyproject.toml", "LICENSE"):
        shutil.copyfile(project / part_name, bundle / part_name)
    (bundle / EDITION).write_text(engine.fingerprint(project), encoding="utf-8")
    return folder / name
