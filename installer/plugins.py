"""Putting a plug-in into an editor's folder."""

from __future__ import annotations

import json
import shutil
from pathlib import Path

from lacuna_client.installation import Machine, Record

from .editors import Editor
from .ledger import Ledger, remove

MENUS = {"gimp": "Filters > Enhance > Content-Aware Fill...", "krita": "Tools > Scripts > Content-Aware Fill..."}

# Each part of a plug-in, and the folder of the editor's that it goes in. The plug-in's own folder comes first.
_PARTS = {
    "gimp": {"gimp_plugin/lacuna-fill": "plug-ins"},
    "krita": {
        "krita_plugin/lacuna_krita": "pykrita",
        "krita_plugin/lacuna_krita.desktop": "pykrita",
        "krita_plugin/lacuna_krita.action": "actions",
    },
}


def _targets(editor: Editor) -> list[Path]:
    return [editor.folder / folder / Path(part).name for part, folder in _PARTS[editor.kind].items()]


def traces(editor: Editor) -> list[Path]:
    """The plug-in, and the last-used values and presets that GIMP keeps for it."""
    return [*_targets(editor), *editor.folder.glob("plug-in-settings/*python-fu-lacuna-*")]


def installed(machine: Machine) -> list[tuple[str, Path]]:
    """The kind and folder of each editor that has the plug-in from an earlier run."""
    folders = [Path(folder) for folder in Record.load(machine.data_folder).plugins if Path(folder).is_dir()]
    return [("krita" if folder.parent.name == "pykrita" else "gimp", folder.parent.parent) for folder in folders]


def install(project: Path, editor: Editor, python: Path, ledger: Ledger) -> Path:
    """Install and enable the editor's plug-in, to run on the engine of `python`. Returns the plug-in's folder."""
    source, *small_sources = (project / part for part in _PARTS[editor.kind])
    folder, *small_targets = _targets(editor)
    ledger.record.plugins.append(str(folder))
    # Assembled where the editor does not look, so that it never meets half a plug-in.
    staged = ledger.claim(editor.folder / ".lacuna-unfinished")
    try:
        remove(staged)
        _assemble(project, source, staged, python)
        remove(ledger.claim(folder))
        shutil.move(str(staged), str(folder))
    finally:
        remove(staged)
    for index, target in enumerate(small_targets):
        shutil.copyfile(small_sources[index], ledger.claim(target))
    if editor.settings:
        ledger.enable_in_krita(editor.settings)
    return folder


def _assemble(project: Path, source: Path, folder: Path, python: Path) -> None:
    _copy(source, folder)
    _copy(project / "engine/lacuna_client", folder / "lacuna_client")
    (folder / "engine.json").write_text(json.dumps({"format": 1, "python": str(python)}), encoding="utf-8")
    for script in folder.glob(f"{source.name}.py"):
        script.chmod(0o755)  # GIMP wants the run bit, which a ZIP file loses


def _copy(source: Path, folder: Path) -> None:
    """Copy contents alone: a read-only checkout must not give a plug-in that cannot be removed."""
    folder.mkdir()
    for path in source.iterdir():
        if path.is_file():
            shutil.copyfile(path, folder / path.name)
        elif path.name != "__pycache__":
            _copy(path, folder / path.name)
