"""Giving an engine to a plug-in that was unpacked or imported. It runs this, and shows the progress."""

from __future__ import annotations

import _thread
import contextlib
import os
import signal
import threading
from pathlib import Path

from lacuna_client.installation import EDITION, FINISHED, Machine
from lacuna_client.models import SELECTION
from lacuna_client.process import HOST_VARIABLES

from . import engine, environment, launcher, plugins
from .commands import InstallError
from .ledger import Ledger


def install(machine: Machine, project: Path, plugin: Path) -> int:
    """An older engine stays for as long as any plug-in uses it."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=_stop_when_input_closes, daemon=True).start()
    for name in [name for name in os.environ if name.startswith(HOST_VARIABLES)]:
        del os.environ[name]
    is_sandboxed = (machine.root / ".flatpak-info").exists() or "SNAP" in machine.environ
    ledger = Ledger(machine.data_folder)
    with ledger.first_time_undone():
        built = engine.provide(project, ledger.record.extras, machine.data_folder, is_sandboxed)
    with contextlib.suppress(InstallError):  # the Thing tool offers it again
        engine.download_model(built, SELECTION)
    ledger.record.plugins.append(str(ledger.claim(plugin)))
    ledger.record.save(machine.data_folder)
    plugins.point_at(plugin, environment.program(built), (project / EDITION).read_text(encoding="utf-8"))
    launcher.install(machine, built, ledger)
    engine.remove_others(built, plugins.engines_in_use(ledger.record))
    print(FINISHED)
    return 0


def _stop_when_input_closes() -> None:
    """As Ctrl-C would."""
    os.read(0, 1)
    if os.name == "nt":
        _thread.interrupt_main()
    else:
        os.killpg(0, signal.SIGINT)
