"""Compiles every kernel into the cache on disk, so that no fill waits for the compiler."""

import numpy as np

from lacuna_client.options import FILL

from .api import fill, texture


def compile_kernels() -> None:
    """Run every method on small holes that between them reach all of its kernels."""
    rng = np.random.default_rng(0)
    ys, xs = np.mgrid[:160, :160]
    waves = 100 + 60 * np.sin(xs * xs / 900) * np.cos(ys / 5)
    image = (waves[..., None] + rng.integers(0, 40, (160, 160, 3))).astype(np.uint8)
    soft = np.clip((32 - np.hypot(ys - 80, xs - 80)) / 4, 0, 1)
    for method in FILL["method"].choices:
        fill(image, soft, method, guides=ys == 80)
        fill(image, xs == ys, method, "draft")
        texture(image[:32, :32], 72, 72, method=method, quality="draft")
    fill(image, soft)


if __name__ == "__main__":
    compile_kernels()
