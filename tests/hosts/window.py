"""A dialog, seen through screenshots and worked with keys and clicks."""

import cv2
import numpy as np

from lacuna_client.preview import BACKDROP

from .desktop import wait_for

WHEEL_UP, WHEEL_DOWN = 4, 5


class Window:
    def __init__(self, editor, label="Content-Aware Fill"):
        self._editor, self._desktop, self._label = editor, editor.desktop, label
        self._desktop.xdotool("mousemove", 1279, 899)
        self.number = editor.open_dialog(label)
        self.left, self.top, self.width, self.height = wait_for(self._find_pane, "the preview")

    def _find_pane(self):
        backdrop = (self._desktop.shell.screenshot() == BACKDROP & 255).all(axis=2).astype(np.uint8)
        box = cv2.boundingRect(cv2.morphologyEx(backdrop, cv2.MORPH_OPEN, np.ones((300, 8), np.uint8)))
        return box if box[2] > 500 else None

    def pane(self):
        return self._desktop.shell.screenshot()[self.top :, self.left :][: self.height, : self.width]

    def covered(self):
        """How many of the pane's pixels show the picture."""
        return (self.pane() != BACKDROP & 255).any(axis=2).sum()

    def place_of(self, pixels):
        """Where the preview shows exactly these pixels, or None."""
        pane, wanted = np.ascontiguousarray(self.pane()), np.ascontiguousarray(pixels[..., :3])
        x, y = cv2.minMaxLoc(cv2.matchTemplate(pane, wanted, cv2.TM_SQDIFF))[2]
        return (x, y) if np.array_equal(pane[y : y + len(wanted), x : x + wanted.shape[1]], wanted) else None

    def wait_until_it_shows(self, pixels):
        return wait_for(lambda: self.place_of(pixels), "the preview to show the expected pixels", 40)

    def actual_size(self):
        wait_for(lambda: self.pane()[self.height // 2].std() > 5, "a first preview")
        self._desktop.keys("alt+1")

    def next_view(self):
        self._desktop.click(self.left + 60, self.top + self.height + 20, WHEEL_DOWN)

    def drag(self, right, down):
        self._in_pane(100, 100, "mousedown", 1, "sleep", 0.1, "mousemove_relative", right, down, "sleep", 0.1)
        self._desktop.xdotool("mouseup", 1, "mousemove", 1279, 899)

    def click_pane(self, x, y, button):
        self._in_pane(x, y, "click", button, "mousemove", 1279, 899)

    def open_tab(self, number):
        self._desktop.click(self.left + self.width + 38 + 65 * number, self.top + 15)

    def scroll_setting(self, row, button):
        """Rolls the wheel over a setting, which moves a list or a number by one step."""
        height = self._editor.row_height
        self._desktop.click(self.left + self.width + 240, self.top + round(height * (1.6 + row)), button)

    def press(self, key):
        """OK or Cancel."""
        self._desktop.keys(key)
        wait_for(lambda: not self._desktop.window(f"^{self._label}"), "the dialog to close")

    def _in_pane(self, x, y, *commands):
        self._desktop.xdotool("mousemove", self.left + x, self.top + y, "sleep", 0.1, *commands)
