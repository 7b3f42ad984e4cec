"""What starting adds to `lacuna fill`, beside `gmic` as a whole process: python -m benchmarks.start_up PICTURE MASK"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import lacuna

from .cases import Case
from .rivals import gmic_command
from .scaling import seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path)
    parser.add_argument("mask", type=Path)
    parser.add_argument("--compile", action="store_true", help="also time the warm-up, into an empty cache")
    arguments = parser.parse_args()
    run = partial(subprocess.run, check=True, capture_output=True)
    with tempfile.TemporaryDirectory() as folder:
        files = arguments.picture, arguments.mask, Path(folder, "filled.png")
        commands = {
            "lacuna fill": [sys.executable, "-m", "lacuna", "fill", *files[:2], "--force", "-o", files[2]],
            "gmic": gmic_command(*files),
            "importing numpy, OpenCV and numba": [sys.executable, "-c", "import cv2, numba"],
        }
        times = {"the fill alone": seconds(partial(lacuna.fill, *Case("", *files[:2]).load()))}
        times |= {name: seconds(partial(run, command), 3) for name, command in commands.items()}
        for name, own in times.items():
            print(f"{name}: {own:.2f} s, {own / times['gmic']:.2f} of gmic's")
        if arguments.compile:
            started = time.perf_counter()
            run([sys.executable, "-m", "lacuna.warmup"], env={**os.environ, "NUMBA_CACHE_DIR": folder})
            print(f"compiling: {time.perf_counter() - started:.0f} s")


if __name__ == "__main__":
    main()
