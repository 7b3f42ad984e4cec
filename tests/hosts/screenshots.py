"""Takes the docs' screenshots and the recording of the brush, in the bench: sudo python -m tests.hosts.screenshots"""

import time

from PIL import Image

from .desktop import CHECKOUT, Desktop, install, wait_for
from .editors import Gimp, Krita
from .scenes import photograph
from .window import CANCEL, Window

IMAGES = CHECKOUT / "docs/images"
MAST = (452, 280)
# On the sample photograph: a loop round the rocket, and a stroke down each mast.
STROKES = (
    [(322, 128), (346, 170), (348, 280), (346, 398), (298, 398), (298, 280), (300, 170), (318, 132)],
    [(198, 120), (195, 220), (190, 310), (183, 420)],
    [(446, 120), (449, 220), (454, 310), (462, 420)],
)


def record(editor):
    window, frames = Window(editor, "Remove Brush"), []
    window.actual_size()
    editor.desktop.keys(*["bracketright"] * 3)  # as wide as a mast's foot
    time.sleep(2)
    for stroke in STROKES:
        for number, point in enumerate(stroke):
            window.point_at(*point, *(["mousedown", 1] * (number == 0)))
            frames.append((window.screenshot(), 140))
        editor.desktop.xdotool("mouseup", 1, "sleep", 3)
        frames.append((window.screenshot(), 900))
    window.discard()
    first, *others = (Image.fromarray(shot[: window.box.bottom, : window.box.right]) for shot, _ in frames)
    first.save(
        IMAGES / "brush.webp",
        save_all=True,
        append_images=others,
        duration=[each for _, each in frames],
        loop=0,
        quality=80,
    )


if __name__ == "__main__":
    install()
    desktop = Desktop()
    picture = photograph()[0]
    for kind in (Gimp, Krita):
        editor = kind(desktop)
        editor.forget_settings()
        editor.open(picture)
        editor.prepare()
        window = Window(editor, "Remove Thing")
        window.actual_size()
        plain = window.pane()
        window.point_at(*MAST)
        wait_for(lambda window=window, plain=plain: (window.pane() != plain).sum() > 5000, "the light")
        time.sleep(1)
        Image.fromarray(window.screenshot()).save(IMAGES / f"{editor.name}.jpg", quality=88)
        window.press(CANCEL)
        if kind is Krita:
            record(editor)
        editor.quit()
    desktop.close()
