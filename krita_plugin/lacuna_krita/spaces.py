"""Krita's colour spaces, as layouts. A space's name here is its model, depth and profile."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from krita import Document, Krita, Node

from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.pixels import RGBA, PixelFormat, Pixels, Rect

DTYPES = {"U8": "uint8", "U16": "uint16", "F16": "float16", "F32": "float32"}
MODELS = {"RGBA": "rgb", "GRAYA": "gray", "CMYKA": "cmyk", "LABA": "lab", "A": "gray"}
MASK_SPACE = "A|U8|"
SRGB = ("RGBA|U8|sRGB-elle-V2-srgbtrc.icc", "RGBA|U8|sRGB built-in", "RGBA|U8|sRGB IEC61966-2.1")
DEFAULT_RESOLUTION = 72.0


def space_of(holder: Document | Node) -> str:
    return f"{holder.colorModel()}|{holder.colorDepth()}|{holder.colorProfile()}"


def layout_of(space: str) -> PixelFormat:
    model, depth, profile = space.split("|", 2)
    if model not in MODELS or depth not in DTYPES:
        raise LacunaError(
            _("{space} cannot be filled: use Image ▸ Convert Image Color Space to get RGB").format(
                space=f"{model} {depth}"
            )
        )
    is_bgr = model == "RGBA" and depth.startswith("U")
    is_linear = any(word in profile.lower() for word in ("g10", "linear", "scrgb"))
    return PixelFormat(DTYPES[depth], "bgr" if is_bgr else MODELS[model], model != "A", is_linear, space)


def pixels_of(data: bytes | bytearray, box: Rect, space: str) -> Pixels:
    pixels = Pixels(box, layout_of(space), bytes(data))
    if len(pixels.data) != pixels.layout.bytes_in(box):
        raise LacunaError(_("Krita gives no pixels for this layer: pick a paint layer, or select less"))
    return pixels


def new_document(pixels: Pixels, name: str, resolution: float = DEFAULT_RESOLUTION) -> tuple[Document, Node]:
    """A document of `pixels`, and its one layer."""
    width, height = pixels.box.width, pixels.box.height
    document = Krita.instance().createDocument(width, height, name, *pixels.layout.space.split("|", 2), resolution)
    background = document.topLevelNodes()[0]
    layer = document.createNode(name, "paintlayer")
    layer.setPixelData(pixels.data, 0, 0, width, height)
    document.rootNode().addChildNode(layer, None)
    background.remove()
    return document, layer


def converted(pixels: Pixels, space: str) -> Pixels:
    """Krita converts, in a scratch document, so that the artist's undo history stays clean."""
    if pixels.layout.space == space:
        return pixels
    if not (pixels.layout.alpha and layout_of(space).alpha):
        raise LacunaError(_("a mask and a picture cannot copy from each other: choose another reference"))
    document, layer = new_document(pixels, "Scratch")
    with closing(document):
        layer.setColorSpace(*space.split("|", 2))
        document.waitForDone()
        return pixels_of(layer.pixelData(0, 0, pixels.box.width, pixels.box.height), pixels.box, space)


def to_srgb(pixels: Pixels) -> Pixels:
    """As RGBA for the screen."""
    if pixels.layout.space == MASK_SPACE:
        order = (0, 0, 0, 1)[: 3 + pixels.layout.alpha]
    else:
        pixels, order = pixels if pixels.layout.space in SRGB else converted(pixels, SRGB[0]), (2, 1, 0, 3)
    data = bytearray(b"\xff") * RGBA.bytes_in(pixels.box)
    for place, channel in enumerate(order):
        data[place::4] = pixels.data[channel :: pixels.layout.channels]
    return Pixels(pixels.box, RGBA, bytes(data))


@contextlib.contextmanager
def closing(document: Document) -> Iterator[Document]:
    document.setBatchmode(True)
    try:
        yield document
    finally:
        document.waitForDone()
        document.setModified(False)
        document.close()
