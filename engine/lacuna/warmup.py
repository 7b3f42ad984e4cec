"""Compiles every kernel into the cache on disk, so that no fill waits for the compiler."""

import multiprocessing
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor, wait

import numpy as np

from lacuna_client.options import FILL

from . import methods
from .api import fill, texture
from .compute import kernels, threads
from .patches import graph_cut

# Each part has a process of its own, the longest first. Those that share many kernels stay together.
_PARTS = (("auto",), ("offsets", "energy", "belief"), ("fragments",), ("directional",))


def compile_kernels(names: Sequence[str] = tuple(FILL["method"].choices)) -> None:
    """Run these methods on small holes that between them reach all of their kernels."""
    rng = np.random.default_rng(0)
    ys, xs = np.mgrid[:160, :160]
    waves = 100 + 60 * np.sin(xs * xs / 900) * np.cos(ys / 5)
    image = (waves[..., None] + rng.integers(0, 40, (160, 160, 3))).astype(np.uint8)
    soft = np.clip((32 - np.hypot(ys - 80, xs - 80)) / 4, 0, 1)
    for method in _usable(names):
        fill(image, soft, method, guides=ys == 80)
        fill(image, xs == ys, method, "draft")
        texture(image[:32, :32], 72, 72, method=method, quality="draft")
    if "auto" in names:
        stroke_on_stripes = np.where(abs(ys - 80) < 2, 0, 140 + 60 * np.sin(xs * xs / 900)).astype(np.uint8)
        for picture, hole in ((image, soft), (stroke_on_stripes, soft > 0), (image, (xs + ys) % 8 < 2)):
            fill(picture, hole)


def main() -> None:
    """Prints the share of the kernels that is compiled, a line for each twentieth."""
    for name in _usable(tuple(FILL["method"].choices)):
        methods.resolve(name)  # which declares its kernels
    shown = 0
    with ProcessPoolExecutor(min(threads.count(), len(_PARTS)), multiprocessing.get_context("spawn")) as pool:
        jobs = [pool.submit(compile_kernels, part) for part in _PARTS]
        while wait(jobs, 0.5).not_done:
            if shown < (share := 5 * int(20 * kernels.share_compiled())) < 100:
                shown = share
                print(f"Compiled {share} %", flush=True)
        for job in jobs:
            job.result()
    print("Compiled 100 %")


def _usable(names: Sequence[str]) -> list[str]:
    return [name for name in names if name not in graph_cut.METHODS or graph_cut.is_available()]


if __name__ == "__main__":
    main()
