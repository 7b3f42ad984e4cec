"""Waiting for the next plug-in, after one has asked the engine to stay."""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
import threading
import time
from multiprocessing.connection import Listener

from lacuna_client.lingering import Stream

_LOOK_SECONDS = 0.5


class Door:
    def __init__(self, seconds: float, editor: int) -> None:
        """The process ends after so long, or with the editor's, if its number is not 0."""
        self._folder, self._has_guest = tempfile.mkdtemp(prefix="lacuna-"), threading.Event()
        name = os.path.basename(self._folder)
        self.address = rf"\\.\pipe\{name}" if sys.platform == "win32" else os.path.join(self._folder, "engine")
        self._listener = Listener(self.address)
        threading.Thread(target=self._watch, args=(time.time() + seconds, editor), daemon=True).start()

    def next_plug_in(self) -> Stream:
        with self._listener:
            connection = self._listener.accept()
        self._has_guest.set()
        shutil.rmtree(self._folder, ignore_errors=True)
        return Stream(connection)

    def _watch(self, until: float, editor: int) -> None:
        while not self._has_guest.wait(_LOOK_SECONDS):
            if time.time() > until or (editor and not _is_running(editor)):
                shutil.rmtree(self._folder, ignore_errors=True)
                os._exit(0)


def _is_running(number: int) -> bool:
    try:
        os.kill(number, 0)
    except OSError:
        return False
    return True
