"""A dialog, seen through screenshots and worked with keys and the pointer. Places count from the preview's corner."""

import time

import cv2
import numpy as np

from lacuna_client.editor.camera import Camera
from lacuna_client.editor.controls import TOOL_COLUMNS
from lacuna_client.editor.menu import ENTRIES
from lacuna_client.editor.sheets import BACKDROP
from lacuna_client.pixels import Rect

from .desktop import QUESTION, wait_for
from .scenes import same

WHEEL_UP, WHEEL_DOWN = 4, 5
OK, CANCEL, DISCARD = "alt+o", "Escape", "alt+d"


class Window:
    def __init__(self, editor, label="Content-Aware Fill", is_open=False):
        self._editor, self._desktop, self._label = editor, editor.desktop, label
        self.entry = next(entry for entry in ENTRIES if entry.title == label)
        self._desktop.xdotool("mousemove", 0, 0)
        self.number = self._desktop.focus(f"^{label}") if is_open else editor.open_dialog(label)
        self.box = wait_for(self._pane_box, "the preview")
        self._desktop.xdotool("key", "alt+f", "sleep", 0.5)
        self._camera = Camera()

    def screenshot(self):
        return self._desktop.shell.screenshot(self.number)

    def pane(self):
        return self.screenshot()[self.box.y : self.box.bottom, self.box.x : self.box.right]

    def covered(self):
        """How many of the pane's pixels show the picture."""
        return (self.pane() != BACKDROP & 255).any(axis=2).sum()

    def place_of(self, pixels, tolerance=0):
        """Where the preview shows exactly these pixels, or None."""
        pane, wanted = np.ascontiguousarray(self.pane()), np.ascontiguousarray(pixels[..., :3])
        x, y = cv2.minMaxLoc(cv2.matchTemplate(pane, wanted, cv2.TM_SQDIFF))[2]
        return (
            (x, y)
            if cv2.absdiff(pane[y : y + len(wanted), x : x + wanted.shape[1]], wanted).max() <= tolerance
            else None
        )

    def wait_until_it_shows(self, pixels, tolerance=0):
        return wait_for(lambda: self.place_of(pixels, tolerance), "the preview to show the expected pixels")

    def actual_size(self, frame=None):
        """The middle of the picture, or of `frame`, at 100 %."""
        # GTK presses a button a moment after its key, and may drop another key meanwhile.
        for key in ("alt+w", "alt+w", "alt+1"):
            self._desktop.xdotool("key", key, "sleep", 0.45)
        self._frame_camera(frame)
        self._camera.zoom_to(1)

    def whole_picture(self):
        self._desktop.xdotool("key", "alt+w", "sleep", 0.45)
        self._frame_camera()

    def _frame_camera(self, frame=None):
        self._camera.size, self._camera.world = self.box[2:], frame or Rect(0, 0, *self._editor.size())
        self._camera.show_all()

    def in_pane(self, x, y):
        """Of a pixel of the picture, after `actual_size` or `whole_picture`."""
        return tuple(map(round, self._camera.to_pane(x, y)))

    def take(self, tool):
        row, column = divmod(self.entry.tools.index(tool), TOOL_COLUMNS)
        self.click(*self._editor.place_of_icon(row, column))

    def point_at(self, x, y, *commands):
        self._desktop.xdotool(
            "mousemove", "--window", self.number, *self._in_dialog(*self.in_pane(x, y)), "sleep", 0.1, *commands
        )

    def stroke(self, *points):
        """Through these pixels of the picture."""
        self._draw(points)
        self._desktop.xdotool("mouseup", 1, "sleep", 0.05, "mousemove", 0, 0)

    def _draw(self, points):
        moves = [("mousemove", "--window", self.number, *self._in_dialog(*self.in_pane(*each))) for each in points]
        words = [word for move in moves[1:] for word in (*move, "sleep", 0.05)]
        self._desktop.xdotool(*moves[0], "sleep", 0.1, "mousedown", 1, "sleep", 0.05, *words)

    def seconds_after(self, points, place):
        """From lifting the pen on this stroke, until the preview has stopped changing at that place."""
        on_screen = self._on_screen(place)
        self._draw(points)
        return self._desktop.shell.seconds_to_settle(*on_screen, ["mouseup", "1"], quiet=2)

    def seconds_to_answer(self, key, place):
        """From this key, until the preview first changes at that place."""
        return self._desktop.shell.seconds_to_settle(*self._on_screen(place), ["key", key], quiet=0)

    def _on_screen(self, place):
        return np.add(self._in_dialog(*self.in_pane(*place)), self._desktop.corner_of(self.number)).tolist()

    def click(self, x, y, button=1):
        self._in_window(*self._in_dialog(x, y), "click", button)

    def drag(self, right, down):
        moves = ("mousedown", 1, "sleep", 0.2, "mousemove_relative", "--", right, down, "sleep", 0.2, "mouseup", 1)
        self._in_window(*self._in_dialog(100, 100), *moves)

    def next_view(self):
        self.click(40, self.box.height + 20, WHEEL_DOWN)

    def show_settings(self):
        self._desktop.xdotool("key", "alt+m", "sleep", 0.6)

    def scroll_setting(self, name, button):
        """Rolls the wheel over a setting, which moves a list or a number by one step."""
        self.click(*self._editor.place_of_setting(self, name), button)

    def press(self, key):
        """OK or Cancel."""
        self._desktop.keys(key)
        self._wait_until_closed()

    def discard(self):
        """Cancel, after painting."""
        self._desktop.keys(CANCEL)
        self.answer(DISCARD)
        self._wait_until_closed()

    def answer(self, key):
        self._desktop.focus(QUESTION)
        self._desktop.keys(key)
        wait_for(lambda: not self._desktop.window(QUESTION), "the question to close")

    def _wait_until_closed(self):
        wait_for(lambda: not self._desktop.window(f"^{self._label}"), "the dialog to close")

    def _pane_box(self):
        """The backdrop shows on two opposite sides of the whole picture, once there is one."""
        self._desktop.xdotool("key", "alt+w", "sleep", 0.3)
        shot = self.screenshot()
        backdrop = cv2.morphologyEx(np.uint8((shot == BACKDROP & 255).all(axis=2)), cv2.MORPH_OPEN, np.ones((3, 3)))
        box = Rect(*cv2.boundingRect(backdrop))
        return box.height > len(shot) / 2 and shot[box.y + box.height // 2, box.x : box.right].std() > 3 and box

    def _in_dialog(self, x, y):
        return x + self.box.x, y + self.box.y

    def _in_window(self, x, y, *commands):
        self._desktop.xdotool("mousemove", "--window", self.number, x, y, "sleep", 0.15, *commands, "sleep", 0.15)
        self._desktop.xdotool("mousemove", 0, 0)  # or a tooltip would cover the preview
        time.sleep(0.05)


def ends_up_as(editor, expected):
    wait_for(editor.is_modified, "the fill")
    wait_for(lambda: editor.size() == expected.shape[1::-1], "the canvas")
    time.sleep(0.5)
    same(editor.merged(), expected)
