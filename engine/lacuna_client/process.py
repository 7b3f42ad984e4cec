"""The engine as a child process."""

from __future__ import annotations

import collections
import contextlib
import json
import os
import queue
import signal
import subprocess
import threading
from collections.abc import Callable
from pathlib import Path
from typing import IO

from . import wire
from .errors import Code, LacunaError

REPAIR = "To repair it, download Lacuna and run install.py again"
# An editor points these at its own Python and libraries, which would break the engine's.
HOST_VARIABLES = ("PYTHON", "__PYVENV_LAUNCHER__", "LD_LIBRARY_PATH", "LD_PRELOAD", "DYLD_")


def engine_python(plugin_folder: str | Path) -> str:
    """The engine's interpreter, as the installer recorded it in a plug-in's folder."""
    record = Path(plugin_folder, "engine.json")
    try:
        python = json.loads(record.read_text(encoding="utf-8"))["python"]
        python = _as_file_name(python)
        found = os.path.isabs(python) and os.path.isfile(python)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise LacunaError(f"Lacuna cannot find its engine: {record} is missing or damaged. {REPAIR}") from None
    if not found:
        raise LacunaError(f"Lacuna's engine is missing: there is no {python}. {REPAIR}")
    return python


def _as_file_name(path: str) -> str:
    """Krita turns the locale C.UTF-8 into C, where its Python can name a file with accents only by its bytes."""
    return path if os.path.exists(path) else os.fsdecode(path.encode("utf-8", "surrogateescape"))


class Process:
    """One running engine. Threads carry the messages, so that no call holds up the editor."""

    def __init__(self, python: str | Path) -> None:
        self._child = _spawn(os.path.abspath(python))
        self._outbox: queue.Queue[wire.Message | None] = queue.Queue()
        self._inbox: queue.Queue[wire.Message | LacunaError] = queue.Queue()
        self._last_words: collections.deque[bytes] = collections.deque(maxlen=1)
        self._listener = _start_thread(self._listen, self._child.stderr)
        _start_thread(self._write, self._child.stdin)
        _start_thread(self._read, self._child.stdout)

    @property
    def is_alive(self) -> bool:
        return self._child.poll() is None

    def send(self, message: wire.Message) -> None:
        self._outbox.put(message)

    def receive(self, timeout: float = 0) -> wire.Message | None:
        """The engine's next message, or None if none comes in time. Raises if the engine is gone."""
        try:
            received = self._inbox.get(timeout=timeout)
        except queue.Empty:
            return None
        if isinstance(received, LacunaError):
            self._inbox.put(received)
            raise received
        return received

    def close(self) -> None:
        self._outbox.put(None)
        self._child.kill()
        self._child.wait()

    def _write(self, stream: IO[bytes]) -> None:
        if hasattr(signal, "pthread_sigmask"):
            # An editor may not ignore this signal, and would then die with the engine.
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGPIPE})
        with contextlib.suppress(OSError), stream:  # the reading thread reports a dead engine
            for message in iter(self._outbox.get, None):
                wire.write(stream, message)

    def _read(self, stream: IO[bytes]) -> None:
        garbled = None
        with stream:
            try:
                for message in iter(lambda: wire.read(stream.read), None):
                    self._inbox.put(message)
            except (LacunaError, OSError, MemoryError) as error:
                garbled = str(error) or "the editor ran out of memory"
            self._inbox.put(self._why_it_ended(garbled))

    def _listen(self, stream: IO[bytes]) -> None:
        with stream:
            self._last_words.extend(line for line in stream if line.strip())

    def _why_it_ended(self, garbled: str | None) -> LacunaError:
        try:
            code = self._child.wait(2)
        except subprocess.TimeoutExpired:
            self.close()
            return LacunaError(f"Lacuna's engine cannot be understood ({garbled}). {REPAIR}")
        self._listener.join(1)
        words = b"".join(self._last_words).decode(errors="replace").strip()
        if words and (code > 0 or "Error" in words):  # Krita reaps its children itself, and the code is then lost
            return LacunaError(f"Lacuna's engine is broken ({words}). {REPAIR}")
        return LacunaError(
            "Lacuna's engine was stopped, perhaps for lack of memory. Nothing was changed. "
            "Try again, with a smaller selection if it happens twice",
            Code.ENGINE_STOPPED,
        )


class Engine:
    """A plug-in's engine: started when it is first wanted, and again if it has ended."""

    def __init__(self, plugin_folder: str | Path) -> None:
        self._folder = plugin_folder
        self._process: Process | None = None

    def running(self) -> Process:
        if self._process is None or not self._process.is_alive:
            self.stop()
            self._process = Process(engine_python(self._folder))
        return self._process

    def stop(self) -> None:
        if self._process is not None:
            self._process.close()
            self._process = None


def _spawn(python: str) -> subprocess.Popen[bytes]:
    environment = {name: value for name, value in os.environ.items() if not name.startswith(HOST_VARIABLES)}
    try:
        return subprocess.Popen(
            [python, "-I", "-m", "lacuna.server"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            cwd=os.path.dirname(python),
            env=environment,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise LacunaError(f"Lacuna's engine cannot start ({python}: {error.strerror}). {REPAIR}") from None


def _start_thread(work: Callable[[IO[bytes]], None], stream: IO[bytes] | None) -> threading.Thread:
    thread = threading.Thread(target=work, args=(stream,), daemon=True)
    thread.start()
    return thread
