"""Compiles every kernel into the cache on disk, so that no fill waits for the compiler."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread

import numpy as np

from lacuna_client.options import FILL

from . import methods
from .api import fill, texture
from .compute import kernels
from .patches import graph_cut


def compile_kernels() -> None:
    """Run every method on small holes that between them reach all of its kernels."""
    rng = np.random.default_rng(0)
    ys, xs = np.mgrid[:160, :160]
    waves = 100 + 60 * np.sin(xs * xs / 900) * np.cos(ys / 5)
    image = (waves[..., None] + rng.integers(0, 40, (160, 160, 3))).astype(np.uint8)
    soft = np.clip((32 - np.hypot(ys - 80, xs - 80)) / 4, 0, 1)
    for method in _usable_methods():
        fill(image, soft, method, guides=ys == 80)
        fill(image, xs == ys, method, "draft")
        texture(image[:32, :32], 72, 72, method=method, quality="draft")
    fill(image, soft)
    fill(
        np.where(abs(ys - 80) < 2, 0, 140 + 60 * np.sin(xs * xs / 900)).astype(np.uint8), soft > 0
    )  # a stroke on stripes
    fill(image, (xs + ys) % 8 < 2)  # a dense net


def _usable_methods() -> list[str]:
    return [name for name in FILL["method"].choices if name not in graph_cut.METHODS or graph_cut.is_available()]


@contextmanager
def _showing_progress() -> Iterator[None]:
    """Print the share of the kernels that is compiled, a line for each twentieth."""
    for name in _usable_methods():
        methods.resolve(name)  # which declares its kernels
    finished = Event()

    def watch() -> None:
        shown = 0
        while not finished.wait(0.5):
            share = 5 * int(20 * kernels.share_compiled())
            if shown < share < 100:
                shown = share
                print(f"Compiled {share} %", flush=True)

    watcher = Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
    print("Compiled 100 %")


if __name__ == "__main__":
    with _showing_progress():
        compile_kernels()
