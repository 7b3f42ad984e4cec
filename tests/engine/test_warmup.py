"""After the warm-up, no fill needs a kernel that is not yet compiled."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
from numba.core.dispatcher import Dispatcher

import lacuna
from lacuna import warmup

from .pictures import METHODS, bricks, disc, grass


def compiled():
    modules = [module for name, module in sys.modules.items() if name.startswith("lacuna.")]
    kernels = [value for module in modules for value in vars(module).values() if isinstance(value, Dispatcher)]
    return {
        (kernel.py_func.__module__, kernel.__name__, signature)
        for kernel in kernels
        if kernel.stats.cache_path
        for signature in kernel.signatures
    }


def print_what_the_warm_up_misses():
    warmup.compile_kernels()
    before, shape = compiled(), (150, 130)
    hole, inks = disc(shape, 70, 60, 30), np.dstack([grass(shape), bricks(shape)])[..., :5].astype(np.float32)
    for method in METHODS:
        lacuna.fill(bricks(shape), hole, method, "best", adapt_color=False)
        lacuna.fill(grass((700, 700)), disc((700, 700), 350, 350, 150), method, "draft")
        lacuna.fill(inks, hole, method, color_model="cmyk", sketch=np.ones((*shape, 4)) / 2)
        lacuna.fill(grass(shape)[::-1, :, 0], disc(shape, 0, 0, 3), method, reference=grass((40, 40)), feather=2)
        lacuna.fill(grass((3, 3)), disc((3, 3), 1, 1, 0), method)
        lacuna.extend(grass((60, 60)), left=20, method=method)
    for method in ("auto", "fragments"):
        lacuna.fill(grass(shape), hole, method, mirror=True, rotate=True, scale=True)
        lacuna.fill(grass(shape), hole, method, direction="around", point=(10, 20))
    for hole in (disc(shape, 70, 60, 30), np.indices(shape).sum(axis=0) % 9 < 3):
        lacuna.fill(np.where(np.arange(130) % 60 < 4, 0, inks.swapaxes(1, 2)).swapaxes(1, 2), hole, color_model="cmyk")
    for missed in compiled() - before:
        print(missed)


def test_the_warm_up_reaches_every_kernel():
    # In a process of its own, where no other test has compiled anything.
    folders = Path(__file__).parents[1], Path(lacuna.__file__).parents[1]
    code = f"from {__name__} import *; print_what_the_warm_up_misses()"
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, folders))}
    run = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (0, ""), run.stderr
