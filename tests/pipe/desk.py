"""A dialog without widgets, over a stand-in document and the real engine."""

import cv2
import numpy as np

from lacuna_client.editor import scene
from lacuna_client.editor.menu import ENTRIES
from lacuna_client.editor.retouching import work_for
from lacuna_client.editor.workspace import Workspace
from lacuna_client.pixels import Rect

from .stand_in import array_of, cut

PANE = Rect(0, 0, 600, 500)


class Desk:
    def __init__(self, engine, document, name="fill", **settings):
        entry = next(entry for entry in ENTRIES if entry.name == name)
        self.document, self.work = document, work_for(engine, document, entry)
        self.space = Workspace(self.work, self.put)
        self.space.change(entry.remembered(settings))
        self.screen()
        self.space.camera.show_all()
        self.space.camera.zoom_to(1)
        self.space.camera.moved_at = 0

    def put(self, settings):
        if settings:
            self.space.change({**self.work.settings, **settings})

    def paint(self, tool, *points, size=20, pressure=1, how=""):
        """Through these pixels of the picture. Returns those that the stroke covers."""
        space = self.space
        space.take(tool)
        space.brush_size = size
        first, *others = (space.camera.to_pane(*point) for point in points)
        space.press(*first, pressure=pressure, how=how)
        for place in others:
            space.move(*place, pressure)
        space.release()
        space.leave()
        covered, frame = np.zeros(space.frame[:1:-1], bool), space.frame
        for y, left, right in frame.clipped(space.history.strokes[-1].spans if space.history.strokes else ()):
            covered[y - frame.y, left - frame.x : right - frame.x] = True
        return covered

    def wait(self):
        self.space.poll()
        while self.work.is_busy or self.space.picking.finder.is_busy:
            self.space.poll(0.02)
        return self

    def ok(self):
        while not self.space.can_be_accepted and not self.work.error:
            self.space.poll(0.02)
        self.work.follow_document(with_picture=False)
        self.work.accept()
        self.wait().work.apply()
        return self.document.merged()

    def screen(self):
        screen = np.zeros((PANE.height, PANE.width, 4), np.uint8)
        for placement in scene.placements(self.space, *PANE[2:]):
            if not (box := placement.box & (placement.clip or PANE) & PANE).is_empty:
                pixels = cv2.resize(array_of(placement.pixels), placement.box[2:], interpolation=cv2.INTER_NEAREST)
                pixels = cut(pixels, box.relative_to(placement.box))
                alpha = 1 if placement.is_solid else pixels[..., 3:] / 255
                cut(screen, box)[:] = np.rint(pixels * alpha + cut(screen, box) * (1 - alpha))
        return screen

    def shown(self):
        return cut(self.screen(), self.space.camera.placed(self.space.frame))
