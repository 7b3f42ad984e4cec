"""What the real editors add to a fill: sudo python -m benchmarks.editors [--removal PICTURE MASK] [gimp] [krita]

Holes lie in a 24-megapixel picture. Needs the bench of tests/hosts, and installs Lacuna into it.
"""

import argparse
import sys
import time

import cv2
import numpy as np

from lacuna_client.editor.workspace import BRUSH_SIZE
from tests.hosts import bench
from tests.hosts.desktop import Desktop, install
from tests.hosts.editors import Gimp, Krita
from tests.hosts.scenes import hole, photograph
from tests.hosts.window import CANCEL, Window

SIZE = (6000, 4000)
SPOTS = [(2780 + 70 * number, 2000) for number in range(7)]
SETTLE_SECONDS = 0.8  # for the editor to finish drawing, so that one run does not slow the next


def scene():
    photo, _ = photograph()
    picture = np.pad(photo, [(0, SIZE[1] - photo.shape[0]), (0, SIZE[0] - photo.shape[1]), (0, 0)], "symmetric")
    for spot in SPOTS:
        cv2.circle(picture, spot, 10, (0, 255, 0, 255), -1)
    return picture


def timed(runs, *measures):
    """The times of each, after one that warms the caches. They take turns, so that a slow spell falls on all."""
    times = []
    for run in range(runs + 1):
        for measure in measures:
            time.sleep(SETTLE_SECONDS)
            times.append(measure(run))
    return np.reshape(times, (-1, len(measures)))[1:].T


def report(editor, what, alone, total):
    added, ratio = np.median(total - alone), np.median(total / alone)
    times = f"{np.median(total):.2f} s; lacuna.fill {np.median(alone):.2f} s"
    print(f"{editor.name}, {what}: {times}; {added:+.2f} s, {ratio:.2f}×")


def whole_command(editor, picture, shell):
    def in_editor(run):
        if editor.name == "krita":
            editor.start_timed_fill()
            time.sleep(SETTLE_SECONDS)  # polling searches every widget, on a core that the fill needs
            assert editor.finish() is None
            return editor.last_timing()
        began = time.perf_counter()
        assert editor.run() is None
        return time.perf_counter() - began

    mask = hole(1800, 1880, 200, 200, SIZE)
    editor.prepare(mask)
    shell.hold(picture, mask)
    report(editor, "a selection of 200×200", *timed(5, lambda run: shell.seconds_to_fill(), in_editor))


def brush(editor, picture, shell):
    def alone(run):
        shell.hold_spot(SPOTS[run], BRUSH_SIZE // 2)
        return shell.seconds_to_fill()

    shell.hold(picture, hole(size=SIZE))
    window = Window(editor, "Remove Brush")
    window.actual_size()
    times = timed(len(SPOTS) - 1, alone, lambda run: window.seconds_from_lifting_the_pen(*SPOTS[run]))
    report(editor, "from lifting the pen to the new pixels", *times)
    window.discard()


def first_preview(editor, picture, mask, shell):
    editor.close_all()
    editor.open(picture)
    editor.prepare(mask)
    shell.hold(picture, mask)
    window = Window(editor)
    time.sleep(5)
    times = timed(
        4, lambda run: time.sleep(1) or shell.seconds_to_fill(), lambda run: window.seconds_to_another_variation()
    )
    report(editor, "from Try another to its first preview", *times)
    window.press(CANCEL)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=["gimp", "krita"])
    parser.add_argument("--removal", nargs=2, metavar=("PICTURE", "MASK"), help="a large one, for the first preview")
    arguments = parser.parse_args()
    if bench.missing():
        sys.exit(bench.missing())
    install()
    desktop, picture = Desktop(), scene()
    try:
        for editor in (kind(desktop) for kind in (Gimp, Krita) if kind.name in arguments.names):
            editor.forget_settings()
            editor.open(picture)
            whole_command(editor, picture, desktop.shell)
            brush(editor, picture, desktop.shell)
            if arguments.removal:
                large, mask = cv2.imread(arguments.removal[0]), cv2.imread(arguments.removal[1], cv2.IMREAD_GRAYSCALE)
                first_preview(editor, cv2.cvtColor(large, cv2.COLOR_BGR2RGBA), mask, desktop.shell)
            editor.quit()
    finally:
        desktop.close()


if __name__ == "__main__":
    main()
