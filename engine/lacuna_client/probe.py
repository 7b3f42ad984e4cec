"""Trying an engine the way a plug-in uses it."""

from __future__ import annotations

import contextlib
from pathlib import Path

from .errors import LacunaError
from .pixels import PixelFormat, Pixels, Rect
from .process import REPAIR, Process
from .wire import Message

_PICTURE, _HOLE = Rect(0, 0, 64, 64), Rect(24, 24, 16, 16)
_GREY, _TOLERANCE = 150, 10


def probe(python: str | Path, timeout: float = 600) -> str:
    """Start the engine, have it fill a black square in a grey picture, and return its version."""
    with contextlib.closing(Process(python)) as process:
        version = _ask(process, Message("hello"), min(timeout, 60)).fields["version"]
        result = _ask(process, _request(), timeout).pictures["result"]
    if result.box != _HOLE or any(abs(value - _GREY) > _TOLERANCE for value in result.data):
        raise LacunaError(f"Lacuna's engine filled a test picture wrongly. {REPAIR}")
    return version


def _request() -> Message:
    inside = [_HOLE.holds(Rect(x, y, 1, 1)) for y in range(_PICTURE.height) for x in range(_PICTURE.width)]
    pictures = {
        name: Pixels(_PICTURE, PixelFormat("uint8", "gray"), bytes(hole if is_hole else rest for is_hole in inside))
        for name, hole, rest in (("sample", 0, _GREY), ("selection", 255, 0))
    }
    fields = {"options": {}, "own": {}, "paths": [], "changed": _PICTURE}
    return Message(
        "fill",
        1,
        {**fields, "in_place": True, "keep_alpha": False, "preview": False, "turn": 0, "flat": False},
        pictures,
    )


def _ask(process: Process, request: Message, timeout: float) -> Message:
    process.send(request)
    while True:
        reply = process.receive(timeout)
        if reply is None:
            raise LacunaError(f"Lacuna's engine did not answer within {timeout:g} seconds. {REPAIR}")
        if reply.kind == "error":
            raise LacunaError(reply.fields["message"])
        if reply.kind != "progress":
            return reply
