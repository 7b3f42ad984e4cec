"""The dialogs' behaviour, apart from their widgets: what is shown where, and what each button does."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from lacuna_client.options import STEADY_METHODS
from lacuna_client.pixels import Pixels, Rect
from lacuna_client.tasks import Scope

from .edit import choices_for, selected
from .menu import LAYER_OPTIONS, Settings, unused
from .session import Session

VIEWS = {"after": "After", "before": "Before", "sampling": "Sampling area"}
VIEWS_HELP = "What the preview shows. The sampling area is tinted green, and the hole red."
PANE_HELP = "Drag to move, and scroll to zoom."
PANE_SIZE = (560, 420)
BACKDROP = 0x505050
ZOOMS = (1 / 64, 16)


class Button(NamedTuple):
    label: str  # & marks the mnemonic
    help: str
    press: Callable[[], None]
    is_enabled: Callable[[], bool] = lambda: True


class Placement(NamedTuple):
    """An RGB picture, and the rectangle of the pane to stretch it over."""

    pixels: Pixels
    box: Rect


class Preview:
    """`put` sets some of the dialog's widgets, which in turn call `change`."""

    def __init__(self, session: Session, put: Callable[[Settings], None]) -> None:
        if session.entry.task.scope is Scope.SELECTION:
            selected(session.document)  # no setting can cure this, so it is said before the dialog opens
        self.session, self._put = session, put
        self.view = "after"
        self.size = PANE_SIZE
        self._is_mask = session.document.layer().is_mask
        self._camera: tuple[float, float, float] | None = None  # centre x and y, and zoom; None fits
        self._notice = ""
        self.zoom_buttons = (
            Button("&Fit", "Show all of the preview.", self._fit),
            Button("&100 %", "Show the picture's own pixels.", lambda: self._zoom_to(1)),
        )
        self.variation_buttons = (
            Button("&Back", "Return to the variation before.", lambda: self._vary(-1), lambda: self._seed() > 0),
            Button("Try &another", "Fill the same selection differently.", lambda: self._vary(1)),
        )

    def choices(self, name: str) -> dict[str, str]:
        """The entries of a setting's list, as value: label."""
        if name in LAYER_OPTIONS:
            return {"": "None", **{layer: layer for layer in choices_for(name, self.session.document)}}
        return dict(self.session.entry.options[name].choices)

    def change(self, settings: Settings) -> None:
        self._notice = ""
        # A remembered layer may belong to another picture.
        absent = {name: "" for name in LAYER_OPTIONS if settings.get(name) and settings[name] not in self.choices(name)}
        self.session.start({**settings, **absent}, preview=True)
        self._put(absent)

    def is_used(self, name: str) -> bool:
        return name not in unused(self.session.settings) and not (self._is_mask and name in ("sample", "output"))

    def status(self) -> str:
        if self.session.error or self._notice:
            return self.session.error or self._notice
        state = "Working on the real result…" if self.session.is_busy else "Ready. OK applies exactly this."
        # Settings are remembered, and one on a hidden tab is easily forgotten.
        hidden = [option for page in list(self.session.entry.pages.values())[1:] for option in page.values()]
        labels = [o.label for o in hidden if self.is_used(o.name) and self.session.settings[o.name] != o.default]
        return f"{state} Set on other tabs: {', '.join(labels)}." if labels else state

    def placement(self) -> Placement | None:
        pixels = self.session.shown.pictures.get(self.view)
        if pixels is None:
            return None
        box, (x, y, zoom) = self._covered(), self._look()
        left, top = self.size[0] / 2 + (box.x - x) * zoom, self.size[1] / 2 + (box.y - y) * zoom
        width, height = max(1, round(box.width * zoom)), max(1, round(box.height * zoom))
        return Placement(pixels, Rect(round(left), round(top), width, height))

    def pan(self, right: float, down: float) -> None:
        (x, y, zoom), box = self._look(), self._covered()
        x, y = min(max(x - right / zoom, box.x), box.right), min(max(y - down / zoom, box.y), box.bottom)
        self._camera = x, y, zoom

    def scroll(self, steps: float) -> None:
        self._zoom_to(self._look()[2] * 1.25**steps)

    def pick_point(self, across: float, down: float) -> None:
        x, y, zoom = self._look()
        if "point_x" in self.session.settings and self.is_used("point_x"):
            x, y = x + (across - self.size[0] / 2) / zoom, y + (down - self.size[1] / 2) / zoom
            self._put({"point_x": int(x // 1), "point_y": int(y // 1)})

    def _covered(self) -> Rect:
        """The part of the canvas that the current view's picture stands for."""
        return Rect(*self.session.shown.fields.get(self.view, (0, 0, *self.size)))

    def _look(self) -> tuple[float, float, float]:
        box = self._covered()
        zoom = min(self.size[0] / box.width, self.size[1] / box.height, 4)
        return self._camera or (box.x + box.width / 2, box.y + box.height / 2, zoom)

    def _fit(self) -> None:
        self._camera = None

    def _zoom_to(self, zoom: float) -> None:
        x, y, _ = self._look()
        self._camera = x, y, min(max(zoom, ZOOMS[0]), ZOOMS[1])

    def _seed(self) -> int:
        return self.session.settings.get("seed", 0)

    def _vary(self, step: int) -> None:
        if self.session.settings["method"] in STEADY_METHODS:
            self._notice = "This method always gives the same fill: choose another on the Method tab."
        else:
            self._put({"seed": self._seed() + step})
