"""Putting a plug-in into an editor's folder."""

from __future__ import annotations

import contextlib
import json
import shutil
from pathlib import Path

from lacuna_client import wire
from lacuna_client.errors import LacunaError
from lacuna_client.installation import Machine, Record
from lacuna_client.process import engine_python

from .editors import Editor
from .ledger import Ledger, remove

MENUS = {
    "gimp": "Its tools are under Filters > Lacuna: begin with Remove Thing or the Remove Brush.",
    "krita": "Its tools are under Tools > Lacuna: begin with Remove Thing or the Remove Brush. "
    "To work on the canvas itself, open Settings > Dockers > Lacuna.",
}

# Each part of a plug-in, and where it goes in the editor's folder. The plug-in's own folder comes first.
PARTS = {
    "gimp": {"gimp_plugin/lacuna-fill": "plug-ins/lacuna-fill"},
    "krita": {
        "krita_plugin/lacuna_krita": "pykrita/lacuna_krita",
        # Under its real name, Krita's importer would take the project's own ZIP file for a plug-in.
        "krita_plugin/lacuna_krita.desktop.in": "pykrita/lacuna_krita.desktop",
        "krita_plugin/lacuna_krita.action": "actions/lacuna_krita.action",
    },
}


def _targets(editor: Editor) -> list[Path]:
    return [editor.folder / target for target in PARTS[editor.kind].values()]


def traces(editor: Editor) -> list[Path]:
    """The plug-in, and the last-used values and presets that GIMP keeps for it."""
    return [*_targets(editor), *editor.folder.glob("plug-in-settings/*python-fu-lacuna-*")]


def installed(machine: Machine) -> list[tuple[str, Path]]:
    """The kind and folder of each editor that has the plug-in from an earlier run."""
    folders = [Path(folder) for folder in Record.load(machine.data_folder).plugins if Path(folder).is_dir()]
    return [("krita" if folder.parent.name == "pykrita" else "gimp", folder.parent.parent) for folder in folders]


def install(project: Path, editor: Editor, python: Path, ledger: Ledger) -> Path:
    """Install and enable the editor's plug-in, to run on the engine of `python`. Returns the plug-in's folder."""
    source, *small_sources = (project / part for part in PARTS[editor.kind])
    folder, *small_targets = _targets(editor)
    ledger.record.plugins.append(str(folder))
    # Assembled where the editor does not look, so that it never meets half a plug-in.
    staged = ledger.claim(editor.folder / ".lacuna-unfinished")
    try:
        remove(staged)
        assemble(project, source, staged)
        point_at(staged, python)
        remove(ledger.claim(folder))
        shutil.move(str(staged), str(folder))
    finally:
        remove(staged)
    for index, target in enumerate(small_targets):
        shutil.copyfile(small_sources[index], ledger.claim(target))
    if editor.settings:
        ledger.enable_in_krita(editor.settings)
    return folder


def point_at(folder: Path, python: Path, edition: str = "") -> None:
    """Tell a plug-in where its engine is."""
    record = {"format": 1, "python": str(python), "edition": edition, "wire": wire.VERSION}
    (folder / "engine.part").write_text(json.dumps(record), encoding="utf-8")
    (folder / "engine.part").replace(folder / "engine.json")


def engines_in_use(record: Record) -> list[Path]:
    found = []
    for folder in record.plugins:
        with contextlib.suppress(LacunaError):
            found.append(Path(engine_python(folder)).parents[1])
    return found


def assemble(project: Path, source: Path, folder: Path) -> None:
    copy(source, folder)
    copy(project / "engine/lacuna_client", folder / "lacuna_client")
    for script in folder.glob(f"{source.name}.py"):
        script.chmod(0o755)  # GIMP wants the run bit, which a ZIP file loses


def copy(source: Path, folder: Path) -> None:
    """Copy contents alone: a read-only checkout must not give a plug-in that cannot be removed."""
    folder.mkdir()
    for path in source.iterdir():
        if path.is_file():
            shutil.copyfile(path, folder / path.name)
        elif path.name != "__pycache__":
            copy(path, folder / path.name)
