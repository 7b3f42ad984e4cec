"""The installer's steps, in order, and what it tells the user."""

from __future__ import annotations

import argparse
import io
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from lacuna_client.installation import Machine
from lacuna_client.language import _
from lacuna_client.models import LAYOUT, SELECTION, Model

from . import editors, engine, environment, inside, kritarc, launcher, packages, plugins
from .commands import InstallError
from .editors import Editor
from .ledger import Ledger

PROJECT = Path(__file__).resolve().parent.parent


def main(words: list[str] | None = None, machine: Machine | None = None, project: Path = PROJECT) -> int:
    arguments = _parser().parse_args(words)
    machine = machine or Machine()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # an old console cannot show every folder's name
    try:
        if arguments.package:
            return packages.build(project, arguments.package)
        _refuse_store_python(machine)
        if arguments.for_plug_in:
            return inside.install(machine, project, arguments.for_plug_in)
        named = [("gimp", folder.absolute()) for folder in arguments.gimp_folder]
        named += [("krita", folder.absolute()) for folder in arguments.krita_folder]
        found = editors.find(machine, [*named, *plugins.installed(machine)])
        if arguments.uninstall:
            return uninstall(machine, found)
        return install(machine, found, project, arguments.extras, not arguments.no_selection_model)
    except InstallError as error:
        print(error, file=sys.stderr)
    except OSError as error:
        print(
            error,
            _("Check that folder's permissions and the free disk space, then try again."),
            sep="\n",
            file=sys.stderr,
        )
    except KeyboardInterrupt:
        print("\nStopped. Run the installer again to finish.", file=sys.stderr)
    return 1


def install(machine: Machine, found: list[Editor], project: Path, asked_for: list[str], with_selection: bool) -> int:
    usable = [editor for editor in found if not editor.too_old]
    if machine.environ.get("SUDO_USER"):
        _asked("With sudo, Lacuna is installed for root and not for you. Press Ctrl-C and leave it out, or else Enter.")
    _wait_for_krita_to_close(machine, usable)
    _offer_gimp_its_first_start(usable)
    ledger = Ledger(machine.data_folder)
    ledger.record.plugins = [folder for folder in ledger.record.plugins if Path(folder).is_dir()]
    extras = sorted({*asked_for, *ledger.record.extras})
    with ledger.first_time_undone():
        main_engine, engines = _provide_engines(machine, usable, partial(engine.provide, project, extras), ledger)
    ledger.record.extras = extras
    _wait_for_krita_to_close(machine, usable)

    report = [f"Engine: {main_engine}", launcher.install(machine, main_engine, ledger)]
    for editor in usable:
        if editor in engines:
            folder = plugins.install(project, editor, environment.program(engines[editor]), ledger)
            report.append(f"{editor.title}: {folder}\n  Start it anew. {plugins.MENUS[editor.kind]}")
        else:
            report.append(f"{editor.title}: NOT installed, since it has no engine. The reason is above.")
    complete = all(editor in engines for editor in usable)
    if complete:  # else a plug-in may still be using an older engine
        for kept in {main_engine, *engines.values()}:
            engine.remove_others(kept)
    for built in sorted({main_engine, *engines.values()}) if with_selection else ():
        if not _has_downloaded(built, SELECTION):
            report.append("Selection model: not installed. The Thing tool will offer it when you first use it.")
    if "model" in asked_for:  # an upgrade must not bring back one that the user has deleted
        has_layout = _has_downloaded(main_engine, LAYOUT)
        report.append(
            "Layout model: "
            + ("installed, for the best quality" if has_layout else "NOT installed. The reason is above.")
        )
        complete = complete and has_layout
    before, after = engine.fill_sample(project, main_engine, machine.data_folder)
    report += [*_missing_editors(found), f"A first fill:\n  before: {before}\n  after:  {after}"]
    print("", "Lacuna is installed." if complete else "Lacuna is installed only in part.", *report, sep="\n")
    return 0 if complete else 1


def _has_downloaded(built: Path, model: Model) -> bool:
    try:
        engine.download_model(built, model)
    except InstallError as error:
        print(error, file=sys.stderr)
        return False
    return True


def uninstall(machine: Machine, found: list[Editor]) -> int:
    _wait_for_krita_to_close(machine, found)
    ledger = Ledger(machine.data_folder)
    for editor in found:  # in case the record is lost
        ledger.record.paths += map(str, [*plugins.traces(editor), _engine_folder(machine, editor)])
        ledger.record.krita_settings += [str(editor.settings)] if editor.settings else []
    if launcher.is_ours(machine):
        ledger.record.paths.append(str(launcher.place(machine)))
    removed = ledger.undo()
    print(*(f"Removed {path}" for path in removed), "Lacuna is uninstalled.", sep="\n")
    return 0


def _provide_engines(
    machine: Machine, usable: list[Editor], provide: Callable[..., Path], ledger: Ledger
) -> tuple[Path, dict[Editor, Path]]:
    """The main engine, and the one for each editor that could be given one."""
    sandboxed: dict[Path, Path | None] = {}
    for folder in sorted({_engine_folder(machine, editor) for editor in usable if editor.is_sandboxed}):
        try:
            sandboxed[folder] = provide(ledger.claim(folder), self_contained=True)
        except InstallError as error:
            print(error, file=sys.stderr)
            sandboxed[folder] = None
    main_engine = sandboxed.get(machine.data_folder) or provide(machine.data_folder, self_contained=False)
    chosen = {e: sandboxed[_engine_folder(machine, e)] if e.is_sandboxed else main_engine for e in usable}
    return main_engine, {editor: path for editor, path in chosen.items() if path}


def _engine_folder(machine: Machine, editor: Editor) -> Path:
    """A Snap cannot see the hidden folders of the home folder, so it gets an engine of its own."""
    return machine.home / "snap" / editor.kind / "common/lacuna" if editor.package == "Snap" else machine.data_folder


def _refuse_store_python(machine: Machine) -> None:
    if machine.system == "windows" and environment.STORE_FOLDER in sys.base_prefix:
        raise InstallError(
            "This Python is from the Microsoft Store, and the editors could not see what it installs. "
            "Double-click install-windows.cmd, or use a Python from python.org."
        )


def _wait_for_krita_to_close(machine: Machine, found: list[Editor]) -> None:
    request = "Krita is running. It reads its settings only when it starts: save your work and close it"
    while any(editor.kind == "krita" for editor in found) and kritarc.krita_is_running(machine):
        if not _asked(f"{request}, then press Enter."):
            raise InstallError(f"{request}, then run this again.")


def _offer_gimp_its_first_start(usable: list[Editor]) -> None:
    """GIMP takes over an older version's settings only if it finds no profile of its own, and we would make one."""
    for editor in usable:
        if editor.version and not editor.folder.exists() and any(editor.folder.parent.glob("[0-9].*")):
            _asked(f"To let {editor.title} take over your older GIMP's settings, start it once now. Then press Enter.")


def _asked(request: str) -> bool:
    """Whether there was someone to ask, and they went on."""
    if not (sys.stdin and sys.stdin.isatty()):
        return False
    print(request, flush=True)
    return bool(sys.stdin.readline())


def _missing_editors(found: list[Editor]) -> list[str]:
    usable = {editor.kind for editor in found if not editor.too_old}
    old = [editor.title for editor in found if editor.too_old]
    lines = []
    if "gimp" not in usable and old:
        lines.append(f"{old[-1]} is too old for the plug-in. Install GIMP 3 from gimp.org, then run this again.")
    elif "gimp" not in usable:
        lines.append("GIMP 3 was not found. If you have it, start it once and run this again, or give --gimp-folder.")
    if "krita" not in usable:
        lines.append("Krita was not found. If you have it, start it once and run this again, or give --krita-folder.")
    return lines


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description="Install Lacuna for this user: the engine, and the editors' plug-ins.")
    parser.add_argument("--uninstall", action="store_true", help="remove all that was installed")
    parser.add_argument(
        "--with",
        dest="extras",
        action="append",
        default=[],
        choices=("heic", "exr", "cluster", "model"),
        help="also install support for HEIC files, OpenEXR files or a Dask cluster, or download the layout model",
    )
    parser.add_argument(
        "--no-selection-model", action="store_true", help="leave out the model with which a click selects a thing"
    )
    text = (
        "install nothing, but build a ZIP file for Krita's importer and a folder for GIMP's plug-ins (default: in dist)"
    )
    parser.add_argument("--package", nargs="?", const=Path("dist"), type=Path, metavar="DIR", help=text)
    parser.add_argument("--for-plug-in", type=Path, help=argparse.SUPPRESS)
    for flag, text in (
        ("--gimp-folder", "GIMP profile (it holds plug-ins)"),
        ("--krita-folder", "Krita resource folder"),
    ):
        parser.add_argument(flag, action="append", default=[], type=Path, metavar="DIR", help=f"also use this {text}")
    return parser
