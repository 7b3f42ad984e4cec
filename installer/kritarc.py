"""Krita's settings file. It is edited line by line, because it is not quite an INI file and all the rest must stay."""

from __future__ import annotations

import os
import re
import shutil
from pathlib import Path

from lacuna_client.installation import Machine

from .commands import output

_KEY = b"enable_lacuna_krita="
_GROUP_START = rb"(\A|(?<=\n)(\r?\n)?)"  # with the empty line before it


def enable(settings: Path) -> None:
    text = _read(settings)
    newline = b"\r\n" if b"\r\n" in text else b"\n"
    lines = [line for line in text.splitlines() if not line.startswith(_KEY)]
    if b"[python]" not in lines:
        lines += [b"", b"[python]"] if lines else [b"[python]"]
    lines.insert(lines.index(b"[python]") + 1, _KEY + b"true")
    _write(settings, newline.join(lines) + newline)


def forget(settings: Path) -> None:
    """Take out the plug-in's own group, the line that `enable` put in, and that line's group if it is then empty."""
    before = _read(settings)
    after = re.sub(rb"(?m)^" + _KEY + rb".*\n?", b"", before)
    after = re.sub(_GROUP_START + rb"\[lacuna\]\r?\n([^[\r\n].*\n?)*", b"", after)
    if after != before:
        _write(settings, re.sub(_GROUP_START + rb"\[python\]\r?\n(?=\s*(\[|\Z))", b"", after))


def moved_resources(settings: Path) -> Path | None:
    """The resource folder, if the settings name one."""
    match = re.search(rb"(?m)^ResourceDirectory(?:\[\$e\])?=(.+?)\r?$", _read(settings))
    folder = Path(os.path.expandvars(match[1].decode("utf-8", "replace"))) if match else None
    return folder if folder and folder.is_absolute() and folder.is_dir() else None


def krita_is_running(machine: Machine) -> bool:
    """Whether this user has Krita open. It would write its own settings over ours when it closes."""
    if machine.system == "windows":
        return "krita.exe" in (output("tasklist", "/NH", "/FI", "IMAGENAME eq krita.exe") or "").lower()
    if machine.system == "macos":
        return bool(output("pgrep", "-x", "-U", str(os.getuid()), "krita"))
    return any(map(_is_our_krita, (machine.root / "proc").glob("[0-9]*")))


def _is_our_krita(process: Path) -> bool:
    try:
        alive = re.match(rb"\d+ \(krita\) [^Z]", (process / "stat").read_bytes())
        return bool(alive) and process.stat().st_uid == os.getuid()
    except OSError:  # it has just ended
        return False


def _read(settings: Path) -> bytes:
    return settings.read_bytes() if settings.is_file() else b""


def _write(settings: Path, text: bytes) -> None:
    target = settings.resolve()
    unfinished = target.with_name(target.name + ".lacuna")
    try:
        unfinished.write_bytes(text)
        if target.exists():
            shutil.copymode(target, unfinished)
        unfinished.replace(target)
    finally:
        unfinished.unlink(missing_ok=True)
