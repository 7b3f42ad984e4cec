"""The peak memory of large holes and textures: python -m benchmarks.memory PICTURE [--save FOLDER]

Each job has a process of its own, and the peak is that whole process's. Linux and macOS.
"""

import argparse
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import cv2
import numpy as np

import lacuna

from .peers import peak_megabytes

JOBS = ("hole-10", "hole-15", "hole-20", "hole-60", "texture-2048", "texture-4096", "texture-8192", "tile-8192")
WIDTH, HEIGHT, SAMPLE = 6000, 4000, 512


def measure(job: str, picture: Path, method: str, folder: Path | None) -> tuple[float, float]:
    """Seconds and peak megabytes. A hole's number is its share of 24 megapixels, in percent; a texture's, its side."""
    (kind, number), image = job.split("-"), cv2.resize(cv2.imread(str(picture)), (WIDTH, HEIGHT))
    started = time.perf_counter()
    if kind == "hole":
        rows, columns = (abs(np.linspace(-1, 1, side)) < (int(number) / 100) ** 0.5 for side in (HEIGHT, WIDTH))
        result = lacuna.fill(image, rows[:, None] & columns, method)
    else:
        image = image[-SAMPLE:, :SAMPLE].copy()
        result = lacuna.texture(image, int(number), int(number), tileable=kind == "tile", method=method)
    measured = time.perf_counter() - started, peak_megabytes()
    if folder:
        cv2.imwrite(str(folder / f"{job}.jpg"), result)
    return measured


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path)
    parser.add_argument("--jobs", nargs="+", default=JOBS, help=f"such as {', '.join(JOBS)}")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--save", type=Path, help="a folder for the results")
    arguments = parser.parse_args()
    print(f"{'':14} {'seconds':>8} {'peak MB':>8}")
    for job in arguments.jobs:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            seconds, peak = pool.submit(measure, job, arguments.picture, arguments.method, arguments.save).result()
        print(f"{job:14} {seconds:8.1f} {peak:8.0f}", flush=True)


if __name__ == "__main__":
    main()
