"""Runs on a bare Windows Python, as a plug-in does: `plug_in.py FOLDER ACT`, with an installed plug-in's folder."""

import random
import sys

sys.path.insert(0, sys.argv[1])

from lacuna_client.pixels import PixelFormat, Pixels, Rect
from lacuna_client.process import Engine
from lacuna_client.wire import Message

engine = Engine(sys.argv[1], note=f"{sys.argv[1]}/waiting")


def request(number, side=96, preview=False, **options):
    """Grain round a black square. The grain holds the bytes that Windows' text mode would change or stop at."""
    grain = bytearray(random.Random(0).choices(b"\n\r\x1a\x20", k=side * side))
    mask, box = bytearray(side * side), Rect(0, 0, side, side)
    for start in range(side * side // 3 + side // 3, 2 * side * side // 3, side):
        grain[start : start + side // 3], mask[start : start + side // 3] = bytes(side // 3), b"\xff" * (side // 3)
    pictures = {"sample": grain, "selection": mask}
    pictures = {name: Pixels(box, PixelFormat("uint8", "gray"), bytes(data)) for name, data in pictures.items()}
    fields = {"options": options, "own": {}, "paths": [], "changed": box}
    return Message(
        "fill",
        number,
        fields | {"in_place": True, "keep_alpha": False, "preview": preview, "turn": 0, "flat": False},
        pictures,
    )


def outcome():
    while (reply := engine.running().receive(120)).kind == "progress":
        pass
    return reply


def start_a_long_fill():
    engine.running().send(request(1, 1500, quality="best"))
    assert engine.running().receive(120).kind == "progress"


def fill():
    engine.running().send(request(2))
    reply = outcome()
    assert reply.kind == "result", reply.fields
    filled = reply.pictures["result"].data
    print("filled", len(filled), "to", round(sum(filled) / len(filled), -1))


def stay():
    """Says whether it got an engine that was waiting, and leaves it so."""
    print("waiting" if engine.running()._child is None else "new")
    fill()
    engine.release()


def preview():
    engine.running().send(request(1, preview=True))
    while (reply := outcome()).kind == "draft":
        pass
    print(reply.kind, *sorted(reply.pictures))


def cancel():
    start_a_long_fill()
    engine.running().send(Message("cancel"))
    print(outcome().kind)
    fill()


def stop():
    start_a_long_fill()
    engine.stop()
    print("stopped", flush=True)
    input()


def wait():
    start_a_long_fill()
    print("filling", flush=True)
    input()


globals()[sys.argv[2]]()
