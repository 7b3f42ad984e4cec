"""A dialog, seen through screenshots and worked with keys and clicks. Places count from the preview's corner."""

import time

import cv2
import numpy as np

from lacuna_client.editor.preview import BACKDROP, PANE_SIZE

from .desktop import wait_for

WHEEL_UP, WHEEL_DOWN = 4, 5
WIDTH, HEIGHT = PANE_SIZE


class Window:
    def __init__(self, editor, label="Content-Aware Fill"):
        self._editor, self._desktop, self._label = editor, editor.desktop, label
        self._desktop.xdotool("mousemove", 0, 899)
        self.number = editor.open_dialog(label)

    def pane(self):
        border = self._editor.border
        return self._desktop.shell.screenshot(self.number)[border : border + HEIGHT, border : border + WIDTH]

    def covered(self):
        """How many of the pane's pixels show the picture."""
        return (self.pane() != BACKDROP & 255).any(axis=2).sum()

    def place_of(self, pixels):
        """Where the preview shows exactly these pixels, or None."""
        pane, wanted = np.ascontiguousarray(self.pane()), np.ascontiguousarray(pixels[..., :3])
        x, y = cv2.minMaxLoc(cv2.matchTemplate(pane, wanted, cv2.TM_SQDIFF))[2]
        return (x, y) if np.array_equal(pane[y : y + len(wanted), x : x + wanted.shape[1]], wanted) else None

    def wait_until_it_shows(self, pixels):
        return wait_for(lambda: self.place_of(pixels), "the preview to show the expected pixels", 30)

    def actual_size(self):
        wait_for(lambda: self.pane()[HEIGHT // 2].std() > 5, "a first preview", 30)
        self._desktop.keys("alt+1")

    def seconds_to_follow_a_change(self):
        """Of Grow selection."""
        x, y, *grow = (place + self._editor.border for place in (WIDTH // 2, HEIGHT // 2, *self._setting(2)))
        return self._desktop.shell.seconds_to_change(self.number, x, y, grow)

    def click(self, x, y, button=1):
        self._at(x, y, "click", button)

    def drag(self, right, down):
        self._at(100, 100, "mousedown", 1, "sleep", 0.2, "mousemove_relative", right, down, "sleep", 0.2, "mouseup", 1)

    def next_view(self):
        self.click(60, HEIGHT + 22, WHEEL_DOWN)

    def open_tab(self, number):
        self.click(WIDTH + 38 + 65 * number, 15)

    def scroll_setting(self, row, button):
        """Rolls the wheel over a setting, which moves a list or a number by one step."""
        self.click(*self._setting(row), button)

    def press(self, key):
        """OK or Cancel."""
        self._desktop.keys(key)
        wait_for(lambda: not self._desktop.window(f"^{self._label}"), "the dialog to close", 30)

    def _setting(self, row):
        return WIDTH + 240, round(self._editor.row_height * (1.6 + row))

    def _at(self, x, y, *commands):
        x, y = x + self._editor.border, y + self._editor.border
        self._desktop.xdotool("mousemove", "--window", self.number, x, y, "sleep", 0.2, *commands, "sleep", 0.2)
        self._desktop.xdotool("mousemove", 0, 899)  # or a tooltip would cover the preview
        time.sleep(0.1)
