"""Compiles every kernel into the cache on disk, so that no fill waits for the compiler."""

import numpy as np

from lacuna_client.options import FILL

from .api import fill


def compile_kernels() -> None:
    """Run every method on small holes that between them reach all of its kernels."""
    rng = np.random.default_rng(0)
    ys, xs = np.mgrid[:200, :200]
    stripes = 100 + 60 * np.sin(xs / 3) * np.cos(ys / 5)
    image = (stripes[..., None] + rng.integers(0, 40, (200, 200, 3))).astype(np.uint8)
    soft = np.clip((32 - np.hypot(ys - 100, xs - 100)) / 4, 0, 1)
    scratch = xs == ys
    for method in FILL["method"].choices:
        fill(image, soft, method)
        fill(image, scratch, method)


if __name__ == "__main__":
    compile_kernels()
