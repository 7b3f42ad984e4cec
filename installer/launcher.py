"""Putting the `lacuna` command within reach."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from lacuna_client.installation import Machine

from . import environment
from .ledger import Ledger, remove


def install(machine: Machine, engine: Path, ledger: Ledger) -> str:
    """Returns a line that says where the command is."""
    program = environment.program(engine, "lacuna")
    command = place(machine)
    if os.path.lexists(command) and not is_ours(machine):
        return f"Command: {program}\n  ({command} is another program, and was left alone)"
    ledger.make_folder(command.parent)
    remove(command)
    if machine.system == "windows":
        shutil.copy(program, command)  # links need special rights there, and the program knows its own Python
    else:
        command.symlink_to(program)
    if str(command.parent) in machine.environ.get("PATH", "").split(os.pathsep):
        return f"Command: {command}"
    return f"Command: {command}\n  (to type just `lacuna`, add {command.parent} to your PATH)"


def place(machine: Machine) -> Path:
    return machine.data_folder / "bin/lacuna.exe" if machine.system == "windows" else machine.home / ".local/bin/lacuna"


def is_ours(machine: Machine) -> bool:
    command = place(machine)
    return machine.data_folder in (Path(os.readlink(command)) if command.is_symlink() else command).parents
