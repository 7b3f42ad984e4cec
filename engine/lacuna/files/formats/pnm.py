"""PBM, PGM and PPM. Pillow would cut colours to 8 bits, and OpenCV does not tell a file's greatest value."""

from __future__ import annotations

import re
from typing import BinaryIO

import numpy as np

from lacuna.pixels.convert import from_unit, nominal_white, to_unit
from lacuna_client.errors import LacunaError

from ..picture import CheckSize, Picture, refuse_several

_NUMBER = rb"(?:\s|#[^\r\n]*[\r\n])+(\d{1,9})"
_HEADER = re.compile(rb"P[14]" + 2 * _NUMBER + rb"()\s|P[2356]" + 3 * _NUMBER + rb"\s")
_LONGEST_HEADER = 1 << 16


def read(file: BinaryIO, check_size: CheckSize) -> Picture:
    header = _HEADER.match(file.read(_LONGEST_HEADER))
    if header is None:
        raise ValueError("its header")
    kind, (width, height, white) = int(header[0][1:2]), (int(n or 1) for n in header.groups() if n is not None)
    check_size(width, height)
    if not 0 < white < 65536:
        raise ValueError(f"white is {white}")
    file.seek(header.end())
    shape, dtype = (height, width, 3 if kind in (3, 6) else 1), np.dtype(np.uint8 if white < 256 else np.uint16)
    stored = _numbers(file.read(), kind, shape, dtype)
    if kind in (1, 4):  # a set bit is black
        return Picture((stored == 0) * np.uint8(255), encoding={"bilevel": True})
    pixels = stored.astype(dtype) if white == nominal_white(dtype) else from_unit(stored / np.float32(white), dtype)
    return Picture(pixels, encoding={"white": white})


def _numbers(data: bytes, kind: int, shape: tuple[int, int, int], dtype: np.dtype) -> np.ndarray:
    (height, width, _), count = shape, int(np.prod(shape))
    if kind <= 3:
        words = re.findall(rb"[01]" if kind == 1 else rb"\S+", re.sub(rb"#[^\r\n]*", b"", data))
        return np.array(words[:count]).astype(dtype).reshape(shape)
    length = height * -(-width // 8) if kind == 4 else count * dtype.itemsize
    if len(data) < length:
        raise LacunaError("the PNM file is truncated")
    refuse_several(1 + bool(_HEADER.match(data[length:].lstrip())), "pictures or more")
    if kind == 4:
        return np.unpackbits(np.frombuffer(data, np.uint8, length).reshape(height, -1, 1), axis=1, count=width)
    return np.frombuffer(data, dtype.newbyteorder(">"), count).reshape(shape)


def write(picture: Picture, file: BinaryIO) -> None:
    pixels, (height, width, channels) = picture.pixels, picture.pixels.shape
    if picture.encoding.get("bilevel"):
        file.writelines([b"P4\n%d %d\n" % (width, height), np.packbits(pixels[..., 0] < 128, axis=1).tobytes()])
        return
    white = picture.encoding.get("white", nominal_white(pixels.dtype))
    stored = pixels if white == nominal_white(pixels.dtype) else np.rint(to_unit(pixels) * white)
    file.write(b"P%d\n%d %d\n%d\n" % (6 if channels == 3 else 5, width, height, white))
    file.write(stored.astype(pixels.dtype.newbyteorder(">")).tobytes())
