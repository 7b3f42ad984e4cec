"""An editor's document that holds real pixels in arrays, so that the plug-ins' shared logic runs without an editor."""

from dataclasses import dataclass

import cv2
import numpy as np

from lacuna_client.editor.document import CLOSED, LAYER_GONE, Layer
from lacuna_client.errors import LacunaError
from lacuna_client.pixels import GREY, RGBA, Pixels, Rect


@dataclass
class Sheet:
    """A layer. It is RGBA, and as large as the canvas."""

    pixels: np.ndarray
    visible: bool = True
    unwritable: str = ""
    alpha_locked: bool = False
    opacity: float = 1


def opaque(picture):
    return picture.copy() if picture.shape[2] == 4 else cv2.cvtColor(picture, cv2.COLOR_RGB2RGBA)


def cut(array, box):
    return array[box.y : box.bottom, box.x : box.right]


def array_of(pixels):
    return np.frombuffer(pixels.data, np.uint8).reshape(pixels.box.height, pixels.box.width, -1)


def bounds(marked):
    return Rect(*cv2.boundingRect(marked.astype(np.uint8)))


class StandIn:
    def __init__(self, picture, mask=None):
        self.sheets, self.active = {"Photo": Sheet(opaque(picture))}, "Photo"  # from the bottom up
        self.mask, self.is_open, self.opened, self.pixels_read = mask, True, [], 0

    @property
    def photo(self):
        return self.sheets["Photo"].pixels

    def merged(self, names=None):
        colours, cover = np.zeros((*self.photo.shape[:2], 3)), np.zeros((*self.photo.shape[:2], 1))
        for name, sheet in self.sheets.items():
            if sheet.visible and (names is None or name in names):
                alpha = sheet.pixels[..., 3:] / 255 * sheet.opacity
                colours, cover = sheet.pixels[..., :3] * alpha + colours * (1 - alpha), alpha + cover * (1 - alpha)
        return np.rint(np.dstack([colours / np.maximum(cover, 1e-9), cover * 255])).astype(np.uint8)

    def canvas(self):
        if not self.is_open:
            raise LacunaError(CLOSED)
        return Rect(0, 0, *next(iter(self.sheets.values())).pixels.shape[1::-1])

    def layer(self):
        if self.active not in self.sheets:
            raise LacunaError(LAYER_GONE)
        sheet = self.sheets[self.active]
        content = bounds(sheet.pixels[..., 3] > 0)
        return Layer(
            self.active, self.canvas(), content, False, sheet.alpha_locked, sheet.unwritable, sheet.opacity == 1
        )

    def selection(self):
        return None if self.mask is None else bounds(self.mask > 0)

    def layer_names(self):
        return list(self.sheets)[::-1]

    def mark_names(self):
        return [name for name in self.sheets if name != self.active]

    def identities(self):
        return [str(id(self))]

    def share_covered(self, box):
        return 0

    def is_animated(self, which):
        return False

    def thumbnail(self, side, is_merged):
        small = cv2.resize(self.merged(), None, fx=0.25, fy=0.25, interpolation=cv2.INTER_AREA)
        return Pixels(Rect(0, 0, *small.shape[1::-1]), RGBA, small.tobytes())

    def on_screen(self, pixels):
        return pixels

    def select(self, mask):
        self.mask = np.zeros(self.photo.shape[:2], np.uint8)
        cut(self.mask, mask.box)[:] = array_of(mask)[..., 0]

    def picture_names(self):
        return []

    def paths(self):
        return []

    def read_selection(self, box):
        return Pixels(
            box, GREY, cut(self.mask * np.uint8(255) if self.mask.dtype == bool else self.mask, box).tobytes()
        )

    def read_layer(self, box):
        return self.read_marks(self.active, box)

    def read_merged(self, box, hidden, which, space):
        names = list(self.sheets)
        names = names if which == "all" else names[: names.index(self.active) + 1]
        return self._read(self.merged(set(names) - set(hidden)), box)

    def read_marks(self, name, box):
        return self._read(self.sheets[name].pixels, box)

    def read_reference(self, name, space):
        return self.read_marks(name, self.canvas())

    def write_layer(self, pixels, canvas, on_copy):
        self._resize(canvas)
        if on_copy:
            self.sheets = {"Original": Sheet(self.sheets[self.active].pixels.copy(), visible=False), **self.sheets}
        cut(self.sheets[self.active].pixels, pixels.box.relative_to(canvas))[:] = array_of(pixels)

    def add_layer(self, pixels, canvas, name, on_top):
        self._resize(canvas)
        new, sheets = Sheet(np.zeros_like(self.photo)), list(self.sheets.items())
        cut(new.pixels, pixels.box.relative_to(canvas))[:] = array_of(pixels)
        sheets.insert(len(sheets) if on_top else list(self.sheets).index(self.active) + 1, (name, new))
        self.sheets = dict(sheets)

    def open_picture(self, pixels, name):
        self.opened.append(array_of(pixels))

    def _read(self, array, box):
        self.pixels_read += box.width * box.height
        return Pixels(box, RGBA, cut(array, box).tobytes())

    def _resize(self, canvas):
        old = self.canvas().relative_to(canvas)
        for sheet in self.sheets.values():
            resized = np.zeros((canvas.height, canvas.width, 4), np.uint8)
            cut(resized, old)[:] = sheet.pixels
            sheet.pixels = resized
