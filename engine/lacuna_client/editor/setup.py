"""Installing the engine from inside an editor. A packaged plug-in holds the installer and the engine's source."""

from __future__ import annotations

import contextlib
import json
import os
import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path

from lacuna_client import wire
from lacuna_client.errors import LacunaError
from lacuna_client.installation import BUNDLE, EDITION, FINISHED
from lacuna_client.language import _
from lacuna_client.process import HOST_VARIABLES, engine_python

TITLE, INSTALL, RETRY = _("Install Lacuna"), _("&Install"), _("Try &again")
_DOWNLOAD, _DISK = 360, 900  # megabytes
_PACKAGES = 14


def offer(folder: str | Path) -> str | None:
    """What to ask the artist, if this plug-in can install an engine and needs one."""
    with contextlib.suppress(OSError):
        edition, record = Path(folder, BUNDLE, EDITION).read_text(encoding="utf-8"), _record(folder)
        if record.get("edition") != edition:
            need = (
                _("Lacuna's engine is older than this plug-in.")
                if record
                else _("Lacuna needs its engine, which is not installed yet.")
            )
            cost = _(
                "Installing it downloads about {download} MB, takes {disk} MB on the disk, and lasts a few minutes."
            )
            return f"{need} {cost.format(download=_DOWNLOAD, disk=_DISK)}"
    return None


def can_go_without(folder: str | Path) -> bool:
    """Whether the older engine still understands this plug-in."""
    return _record(folder).get("wire") == wire.VERSION


def _record(folder: str | Path) -> dict[str, object]:
    try:
        engine_python(folder)
    except LacunaError:
        return {}
    return dict(json.loads(Path(folder, "engine.json").read_text(encoding="utf-8")))


class Setup:
    """One run of the installer. It stops, and takes back what it has done, when its input closes."""

    def __init__(self, folder: str | Path) -> None:
        self.progress, self.text = 0.0, _("Downloading the engine…")
        self.is_running, self.has_succeeded = True, False
        self._child: subprocess.Popen[bytes] | None = None
        self._is_cancelled = False
        threading.Thread(target=self._run, args=(Path(folder),), daemon=True).start()

    def cancel(self) -> None:
        self._is_cancelled = True
        if self._child and self._child.stdin:
            self._child.stdin.close()

    def _run(self, folder: Path) -> None:
        try:
            python, environment = _any_python()
            command = [python, "-u", "-X", "utf8", str(folder / BUNDLE / "install.py"), "--for-plug-in", str(folder)]
            self._child = subprocess.Popen(
                command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True, **_quietly(environment)
            )
            if self._is_cancelled:
                self.cancel()
            assert self._child.stdout and self._child.stderr
            for line in self._child.stdout:
                self._hear(line.decode(errors="replace").strip())
            complaints = self._child.stderr.read().decode(errors="replace").strip()
            self._child.wait()
        except (OSError, LacunaError) as error:
            complaints = str(error)
        if not self.has_succeeded:
            self.text = f"{_('The engine could not be installed. Nothing was changed.')}\n\n{complaints[-900:]}"
        self.is_running = False

    def _hear(self, line: str) -> None:
        if line.startswith("Collecting"):
            self.progress = min(self.progress + 0.2 / _PACKAGES, 0.2)
        elif line.startswith("Compil"):
            share = int((re.findall(r"(\d+) %", line) or [0])[0]) / 100
            self.progress, self.text = 0.3 + 0.6 * share, _("Compiling it for this processor…")
        elif line.startswith("Downloading the selection model"):
            self.progress, self.text = 0.92, _("Downloading the model…")
        self.has_succeeded = line == FINISHED  # Krita reaps its children itself, and their exit codes are lost


def _quietly(environment: dict[str, str]) -> dict:  # type: ignore[type-arg]
    return {"env": environment, "stdout": subprocess.PIPE, "creationflags": getattr(subprocess, "CREATE_NO_WINDOW", 0)}


def _any_python() -> tuple[str, dict[str, str]]:
    """One that can start the installer, which then finds or fetches one for the engine; and its environment."""
    plain = {name: value for name, value in os.environ.items() if not name.startswith(HOST_VARIABLES)}
    plain["PYTHON_MANAGER_AUTOMATIC_INSTALL"] = "false"
    found = [shutil.which(name) for name in (("py", "python") if os.name == "nt" else ("python3",))]
    found += map(str, Path(os.environ.get("LOCALAPPDATA", ".")).glob("Programs/Python/Python3*/python.exe"))
    candidates = [(each, plain) for each in found if each]
    if Path(sys.executable or "").name.lower().startswith("python"):  # the editor's own, if it is a program
        candidates.append((sys.executable, dict(os.environ)))
    check = "import sys, venv; print(sys.version_info >= (3, 8) and 'WindowsApps' not in sys.base_prefix)"
    for python, environment in candidates:
        with contextlib.suppress(OSError):
            if (
                subprocess.run([python, "-c", check], stdin=subprocess.DEVNULL, **_quietly(environment)).stdout.strip()
                == b"True"
            ):
                return python, environment
    raise LacunaError(_("Lacuna needs Python, and found none. Install Python 3.13 from python.org, then try again."))
