"""What the real editors add to a fill, and how soon their previews follow a change.

    sudo python -m benchmarks.editors [gimp] [krita]

The hole is 200×200 in a 24-megapixel picture. Needs the bench of tests/hosts, and installs Lacuna into it.
"""

import sys
import time

import numpy as np

from tests.hosts import bench
from tests.hosts.desktop import Desktop, install
from tests.hosts.editors import Gimp, Krita
from tests.hosts.scenes import hole, photograph
from tests.hosts.window import Window

SIZE = (6000, 4000)
RUNS = 15
SETTLE_SECONDS = 1.5  # for the editor to finish drawing, so that one run does not slow the next


def scene():
    photo, _ = photograph()
    picture = np.pad(photo, [(0, SIZE[1] - photo.shape[0]), (0, SIZE[0] - photo.shape[1]), (0, 0)], "symmetric")
    return picture, hole(2800, 1880, 200, 200, SIZE)


def timed(*measures):
    """RUNS times of each, after one that warms the caches. They take turns, so that a slow spell falls on all."""
    times = []
    for measure in measures * (RUNS + 1):
        time.sleep(SETTLE_SECONDS)
        times.append(measure())
    return np.reshape(times, (-1, len(measures)))[1:].T


def seconds_in(editor):
    if editor.name == "krita":
        editor.start_timed_fill()
        time.sleep(SETTLE_SECONDS)  # polling searches every widget, on a core that the fill needs
        assert editor.finish() is None
        return editor.last_timing()
    began = time.perf_counter()
    assert editor.run() is None
    return time.perf_counter() - began


def measure(editor, picture, mask, shell):
    editor.forget_settings()
    editor.open(picture)
    editor.prepare(mask)
    alone, total = timed(lambda: shell.seconds_to_fill(picture, mask, 2)[1], lambda: seconds_in(editor))
    engine = "cold" if editor.name == "gimp" else "warm"
    print(f"lacuna.fill in a warm process: {np.median(alone):.2f} s")
    print(f"{editor.name}, {engine} engine: {np.median(total):.2f} s, which adds {np.median(total - alone):.2f} s")
    window = Window(editor)
    window.actual_size()
    preview = np.median(timed(window.seconds_to_follow_a_change))
    print(f"{editor.name}, from a change to its first preview: {preview:.2f} s")
    window.press("Escape")


def main(names):
    if bench.missing():
        sys.exit(bench.missing())
    install()
    desktop, (picture, mask) = Desktop(), scene()
    try:
        for kind in (Gimp, Krita):
            if kind.name in names or not names:
                editor = kind(desktop)
                measure(editor, picture, mask, desktop.shell)
                editor.quit()
    finally:
        desktop.close()


if __name__ == "__main__":
    main(sys.argv[1:])
