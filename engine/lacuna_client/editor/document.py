"""What Lacuna asks of an editor. Each plug-in implements `Document`; all coordinates are the canvas's."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol, TypeVar

from lacuna_client.language import _
from lacuna_client.pixels import Pixels, Rect

Item = TypeVar("Item")

CLOSED = _("the picture was closed, so the fill was dropped")
LAYER_GONE = _("the layer was deleted during the fill, so nothing was changed")
ONE_LAYER = _("select exactly one layer, then try again")
LOCKED = _("“{layer}” is locked: unlock it, or put the result on a new layer")
NOT_PAINT = _("“{layer}” is not a paint layer: pick one, or put the result on a new layer")
PICTURE = "Picture: {name}"  # settings store it, so it is the same in every language


class Layer(NamedTuple):
    """The active layer, mask or channel."""

    name: str  # as in `Document.layer_names`
    extent: Rect  # where it can hold pixels
    content: Rect  # where it has any
    is_mask: bool  # a mask or channel is filled from itself, in place
    alpha_locked: bool
    unwritable: str  # why it cannot be changed, such as LOCKED, with room for its name; empty if it can
    is_plain: bool = True  # it shows as its pixels are: no opacity, blending mode, mask or filter changes them
    is_visible: bool = True
    is_animated: bool = False
    has_fills: bool = False  # visible layers of Lacuna's lie directly over it


class Document(Protocol):
    def canvas(self) -> Rect:
        """Raises CLOSED if the picture is gone."""

    def layer(self) -> Layer:
        """Raises LAYER_GONE if the layer is."""

    def selection(self) -> Rect | None: ...

    def layer_names(self) -> list[str]:
        """Each layer and channel, by a name of its own, in the order that the editor lists them."""

    def mark_names(self) -> list[str]:
        """Those that a dialog offers as holding marks: not the picture itself."""

    def identities(self) -> list[str]:
        """What this picture is known by, such as its file. Another has none of them."""

    def share_covered(self, box: Rect) -> float:
        """About how much of this box the active layer's fills hide."""

    def is_animated(self, which: str) -> bool:
        """Whether any of these layers, as `read_merged` takes them, changes from frame to frame."""

    def thumbnail(self, side: int, is_merged: bool) -> Pixels:
        """All the canvas, quickly, for the screen: the active layer or else all that are visible."""

    def on_screen(self, pixels: Pixels) -> Pixels:
        """As 8-bit RGBA in sRGB, by their colour profile."""

    def picture_names(self) -> list[str]:
        """The other open pictures, by names that no layer has."""

    def paths(self) -> list[list[list[float]]]:
        """The visible paths. Each is a list of strokes, and each stroke is x, y, x, y…"""

    def read_selection(self, box: Rect) -> Pixels: ...

    def read_layer(self, box: Rect) -> Pixels:
        """The active layer, in its own format."""

    def read_merged(self, box: Rect, hidden: Sequence[str], which: str, space: str | None) -> Pixels:
        """Visible layers but the `hidden`, in the given colour space or else the picture's.

        `which` is "all", "patched" for the active one and its fills, or "below" for those and what lies below.
        The last two end at a group that is not plain, and leave out what it does: it will do that to the fill.
        """

    def read_marks(self, name: str, box: Rect) -> Pixels:
        """A layer or channel, visible or not, in any format."""

    def read_reference(self, name: str, space: str) -> Pixels:
        """All of a layer or of another picture, in the given colour space."""

    def write_layer(self, pixels: Pixels, canvas: Rect, on_copy: bool) -> None:
        """Resize the canvas if it differs, and replace the active layer's pixels, whatever is selected.

        With `on_copy` a copy is changed and becomes the active layer, and the original is hidden under it.
        """

    def add_layer(self, pixels: Pixels, canvas: Rect, name: str, on_top: bool) -> None:
        """Resize the canvas if it differs, and add a layer above the active one and its fills, or above all.

        The active layer stays active.
        """

    def select(self, mask: Pixels) -> None:
        """Replace the selection."""

    def open_picture(self, pixels: Pixels, name: str) -> None: ...


def by_unique_name(named: Iterable[tuple[str, Item]]) -> dict[str, Item]:
    """Editors let things share a name, but a setting must tell them apart."""
    items: dict[str, Item] = {}
    for name, item in named:
        unique, count = name or _("Unnamed"), 1
        while unique in items:
            count += 1
            unique = f"{name} ({count})"
        items[unique] = item
    return items
