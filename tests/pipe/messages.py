"""Well-formed requests, for the tests to send or to spoil."""

import io

import numpy as np

from lacuna_client import wire
from lacuna_client.pixels import PixelFormat, Pixels, Rect


def pixels(array, model="rgb", alpha=False, at=(0, 0)):
    return Pixels(Rect(*at, *array.shape[1::-1]), PixelFormat(array.dtype.name, model, alpha), array.tobytes())


def scene(side=40):
    picture = np.random.default_rng(0).integers(0, 256, (side, side, 3), np.uint8)
    mask = np.zeros((side, side), np.uint8)
    mask[side // 3 : side // 2, side // 3 : side // 2] = 255
    return picture, mask


def fill(number=1, side=40, **changes):
    picture, mask = scene(side)
    fields = {"options": {"seed": 0}, "own": {}, "paths": [], "changed": [0, 0, side, side]}
    fields |= {"in_place": True, "keep_alpha": False, "preview": False, "turn": 0, "flat": False}
    return wire.Message(
        "fill", number, fields | changes, {"sample": pixels(picture), "selection": pixels(mask, "gray")}
    )


def encoded(message):
    stream = io.BytesIO()
    wire.write(stream, message)
    return stream.getvalue()


def decoded(data):
    return wire.read(io.BytesIO(data).read)
