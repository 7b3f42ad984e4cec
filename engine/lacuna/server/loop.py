"""Serve requests until the input closes. A new request cancels the one being worked on."""

from __future__ import annotations

import contextlib
import gc
import os
import queue
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, NoReturn, cast

from lacuna_client import __version__, wire
from lacuna_client.errors import code_of, known_cause
from lacuna_client.language import _
from lacuna_client.wire import Message

STALL_SECONDS = 10  # how long a request may pause halfway
PROGRESS_SECONDS = 0.05
GARBAGE_THRESHOLD = 200_000  # new objects

Progress = Callable[[float], None]
Answer = Callable[[Message, Progress, Callable[[Message], None]], Iterator[Message]]


class Superseded(Exception):
    """A newer request is waiting."""


class Server:
    def __init__(self, source: int, replies: IO[bytes]) -> None:
        self._read: Callable[[int], bytes] = partial(os.read, source)
        self._replies: IO[bytes] | None = replies
        self._requests: queue.Queue[Message] = queue.Queue()
        self._sending = threading.Lock()
        self._last_byte: float | None = None  # when it came, while a request is half read
        self._last_progress = 0.0
        # Reading goes on during a fill: that is how a cancel, or the editor's death, is noticed.
        threading.Thread(target=self._listen, daemon=True).start()

    def serve(self, answer: Answer) -> NoReturn:
        while True:
            try:
                self._handle(self._requests.get(timeout=1), answer)
            except queue.Empty:
                last = self._last_byte
                if last is not None and time.monotonic() - last > STALL_SECONDS:
                    self._quit(wire.malformed("the rest of it never came"))
                gc.collect(0)

    def _handle(self, request: Message, answer: Answer) -> None:
        try:
            if request.kind == "hello":
                self._send(Message("hello", request.id, {"version": __version__}))
            elif request.kind != "cancel":
                self._give_way()
                for reply in answer(request, lambda done: self._report(request, done), self._send):
                    self._send(reply)
        except Superseded:
            self._send(Message("cancelled", request.id))
        except Exception as error:
            self._send(_failure(request.id, error))

    def _give_way(self) -> None:
        if not self._requests.empty():
            raise Superseded

    def _report(self, request: Message, done: float) -> None:
        self._give_way()
        if time.monotonic() - self._last_progress > PROGRESS_SECONDS:
            self._last_progress = time.monotonic()
            self._send(Message("progress", request.id, {"done": float(done)}))

    def _listen(self) -> None:
        try:
            for request in iter(lambda: wire.read(self._take), None):
                self._last_byte = None
                if request.kind == "quit":
                    break
                self._requests.put(Message("cancel") if request.kind == "stay" else request)
                if request.kind == "stay":
                    self._stay(request)
        except Exception as error:
            self._quit(error)
        os._exit(0)

    def _stay(self, request: Message) -> None:
        """Until the next plug-in comes."""
        from .waiting import Door

        door = Door(float(request.fields["seconds"]), int(request.fields["editor"]))
        with self._sending:
            wire.write(cast(IO[bytes], self._replies), Message("staying", request.id, {"address": door.address}))
            self._replies = None
        for number in (1, 2):  # nobody reads these any more
            os.dup2(nothing := os.open(os.devnull, os.O_WRONLY), number)
            os.close(nothing)
        stream = door.next_plug_in()
        self._read, self._replies = stream.read, cast(IO[bytes], stream)

    def _take(self, count: int) -> bytes:
        chunk = self._read(count)
        self._last_byte = time.monotonic()
        return chunk

    def _send(self, message: Message) -> None:
        try:
            with self._sending:
                if self._replies is not None:
                    wire.write(self._replies, message)
        except OSError:
            os._exit(0)  # nobody is listening

    def _quit(self, error: Exception) -> NoReturn:
        """The input is out of step, so nothing more can be read from it."""
        self._send(_failure(0, error))
        os._exit(2)


def _failure(number: int, error: Exception) -> Message:
    return Message("error", number, {"message": in_plain_words(error), "code": code_of(error)})


def in_plain_words(error: Exception) -> str:
    if cause := known_cause(error):
        return cause
    place = traceback.extract_tb(error.__traceback__)[-1]
    details = f"{error!r} at {os.path.basename(place.filename)}:{place.lineno}"
    return _("a fault in Lacuna, please report it: {details}").format(details=details)


def _refuse(error: Exception, *request: object) -> NoReturn:
    """So that the artist is told the cause."""
    raise error


def _private_input() -> int:
    """Standard input under another number, with the null device in its place.

    On Windows a DLL that looks at standard input as it loads, as numpy's do, waits for any read of it to end.
    """
    source, nothing = os.dup(0), os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    return source


def _widened(pipe: int) -> int:
    """A large picture then passes in a sixteenth of the turns."""
    if sys.platform == "linux":
        import fcntl

        with contextlib.suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, wire.CHUNK_BYTES)
    return pipe


def main() -> NoReturn:
    replies = os.fdopen(_widened(os.dup(1)), "wb")
    os.dup2(2, 1)  # whatever a library prints must not land among the replies
    server = Server(_widened(_private_input()), replies)
    # A fifth of the start would go to searching new modules for garbage.
    gc.set_threshold(GARBAGE_THRESHOLD)
    try:
        from .answers import answer  # slow, so the first request is read meanwhile
    except ImportError as error:
        server.serve(partial(_refuse, error))
    server.serve(answer)
