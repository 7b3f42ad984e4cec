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
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from . import lingering, wire
from .errors import Code, LacunaError
from .language import _

REPAIR = _("To repair it, download Lacuna and run install.py again")
_STOPPED = _(
    "Lacuna's engine was stopped, perhaps for lack of memory. Nothing was changed. "
    "Try again, with a smaller area if it happens twice"
)
_PARTING_SECONDS = 2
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
        raise _broken(_("Lacuna cannot find its engine: {path} is missing or damaged."), path=record) from None
    if not found:
        raise _broken(_("Lacuna's engine is missing: there is no {path}."), path=python)
    return python


def _broken(cause: str, **details: object) -> LacunaError:
    return LacunaError(f"{cause.format(**details)} {REPAIR}")


def _as_file_name(path: str) -> str:
    """Krita turns the locale C.UTF-8 into C, where its Python can name a file with accents only by its bytes."""
    return path if os.path.exists(path) else os.fsdecode(path.encode("utf-8", "surrogateescape"))


class Process:
    """One running engine. Threads carry the messages, so that no call holds up the editor."""

    def __init__(self, python: str | Path, connection: Any = None) -> None:
        """With a `connection`, it is one that an earlier plug-in left waiting."""
        self.python, self._has_ended = str(python), False
        self._outbox: queue.Queue[wire.Message | None] = queue.Queue()
        self._inbox: queue.Queue[wire.Message | LacunaError] = queue.Queue()
        self._last_words: collections.deque[bytes] = collections.deque(maxlen=1)
        self._child = None if connection else _spawn(os.path.abspath(python))
        if self._child:
            self._listener = _start_thread(self._listen, self._child.stderr)
        _start_thread(self._write, self._child.stdin if self._child else lingering.Stream(connection))
        _start_thread(self._read, self._child.stdout if self._child else lingering.Stream(connection))

    @property
    def is_alive(self) -> bool:
        return self._child.poll() is None if self._child else not self._has_ended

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
        if self._child is None:
            self._outbox.put(wire.Message("quit"))
        self._outbox.put(None)
        self._has_ended = True
        if self._child:
            self._child.kill()
            self._child.wait()

    def leave_waiting(self) -> str | None:
        """The address at which it now waits a while for another plug-in. Else it is closed."""
        editor = os.getppid() if os.name == "posix" else 0  # under Wine, asking for it crashes Python
        self.send(wire.Message("stay", 0, {"seconds": lingering.IDLE_SECONDS, "editor": editor}))
        with contextlib.suppress(LacunaError):
            for reply in iter(lambda: self.receive(_PARTING_SECONDS), None):
                if reply.kind == "staying":
                    return str(reply.fields["address"])
        self.close()
        return None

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
                garbled = str(error) or "MemoryError"
            self._has_ended = True
            self._inbox.put(self._why_it_ended(garbled))

    def _listen(self, stream: IO[bytes]) -> None:
        with stream:
            self._last_words.extend(line for line in stream if line.strip())

    def _why_it_ended(self, garbled: str | None) -> LacunaError:
        if self._child is None:
            return LacunaError(_STOPPED, Code.ENGINE_STOPPED)
        try:
            code = self._child.wait(2)
        except subprocess.TimeoutExpired:
            self.close()
            return _broken(_("Lacuna's engine cannot be understood ({details})."), details=garbled)
        self._listener.join(1)
        words = b"".join(self._last_words).decode(errors="replace").strip()
        if words and (code > 0 or "Error" in words):  # Krita reaps its children itself, and the code is then lost
            return _broken(_("Lacuna's engine is broken ({details})."), details=words)
        return LacunaError(_STOPPED, Code.ENGINE_STOPPED)


class Engine:
    """A plug-in's engine: started when it is first wanted, and again if it has ended."""

    def __init__(self, plugin_folder: str | Path, note: str | None = None) -> None:
        """`note` is a file that tells one plug-in's process where the last has left its engine."""
        self.folder, self._note = plugin_folder, note if note and os.access(os.path.dirname(note), os.W_OK) else None
        self._process: Process | None = None

    @cached_property
    def aide(self) -> Engine:
        """A second one, which finds things, so that neither the pointer nor a fill waits for the other."""
        return Engine(self.folder, self._note and f"{self._note}-aide")

    def running(self) -> Process:
        if self._process is None or not self._process.is_alive:
            self.stop()
            python = engine_python(self.folder)
            self._process = Process(python, self._note and lingering.claim(self._note, python))
        return self._process

    def stop(self) -> None:
        if self._process is not None:
            self._process.close()
            self._process = None

    def release(self) -> None:
        """It and its aide are not needed any more. With a note, they wait a while for the next plug-in."""
        for engine in (self, self.aide):
            if engine._note and engine._process and (address := engine._process.leave_waiting()):
                lingering.leave(engine._note, engine._process.python, address)
                engine._process = None
            engine.stop()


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
        raise _broken(_("Lacuna's engine cannot start ({details})."), details=f"{python}: {error.strerror}") from None


def _start_thread(work: Callable[[IO[bytes]], None], stream: Any) -> threading.Thread:
    thread = threading.Thread(target=work, args=(stream,), daemon=True)
    thread.start()
    return thread
