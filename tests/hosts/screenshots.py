"""Takes the docs' screenshots in the bench: sudo python -m tests.hosts.screenshots"""

import time

import cv2

from .desktop import CHECKOUT, Desktop, install
from .editors import Gimp, Krita
from .scenes import photograph
from .window import Window

if __name__ == "__main__":
    install()
    desktop = Desktop()
    picture, mask = photograph()
    for kind in (Gimp, Krita):
        editor = kind(desktop)
        editor.forget_settings()
        editor.open(picture)
        editor.prepare(mask)
        window = Window(editor)
        time.sleep(15)  # for the real result
        path = CHECKOUT / f"docs/images/{editor.name}.jpg"
        cv2.imwrite(str(path), desktop.shell.screenshot(window.number)[..., ::-1], [cv2.IMWRITE_JPEG_QUALITY, 88])
        window.press("Escape")
        editor.quit()
    desktop.close()
