"""How an engine outlives the plug-in that started it. GIMP runs a plug-in anew for each command.

The engine then waits at a socket in a private folder, or at a named pipe on Windows. Neither is on the network.
"""

from __future__ import annotations

import contextlib
import io
import json
import os
import time
from typing import Any

from .wire import CHUNK_BYTES

IDLE_SECONDS = 300
_LATE = 5  # seconds; an engine so near its end is left to end


class Stream(io.RawIOBase):
    """A `multiprocessing` connection, as the wire reads and writes it."""

    def __init__(self, connection: Any) -> None:
        self._connection, self._received = connection, io.BytesIO()

    def write(self, data: Any) -> int:
        for start in range(0, len(data), CHUNK_BYTES):  # or the other end would copy a whole picture twice more
            self._connection.send_bytes(data, start, min(CHUNK_BYTES, len(data) - start))
        return len(data)

    def read(self, count: int = -1) -> bytes:
        if data := self._received.read(count):
            return data
        try:
            self._received = io.BytesIO(self._connection.recv_bytes())
        except (EOFError, ConnectionError):
            return b""
        return self._received.read(count)


def leave(note: str, python: str, address: str) -> None:
    with contextlib.suppress(OSError), open(note, "w", encoding="utf-8") as file:
        json.dump({"python": python, "address": address, "until": time.time() + IDLE_SECONDS}, file)


def claim(note: str, python: str) -> Any:
    """A connection to the engine that the note names, or None. Of two plug-ins that ask at once, one gets it."""
    try:
        os.replace(note, mine := f"{note}.{os.getpid()}")
        try:
            with open(mine, encoding="utf-8") as file:
                left = json.load(file)
        finally:
            os.remove(mine)
        from multiprocessing.connection import Client

        is_usable = left["python"] == python and time.time() < left["until"] - _LATE
        return Client(str(left["address"])) if is_usable else None
    except (OSError, ValueError, KeyError, TypeError):
        return None
