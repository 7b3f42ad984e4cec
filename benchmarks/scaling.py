"""How `auto` grows with the picture, the hole and the threads: python -m benchmarks.scaling LARGE_PICTURE"""

import argparse
import statistics
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PIL import Image

import lacuna
from lacuna import threads


def seconds(job: Callable[[], object], repeats: int = 5) -> float:
    job()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def fill_seconds(picture: np.ndarray, side: int, radius: float, repeats: int = 5) -> float:
    """A round hole in the middle of the picture's middle square, less the time to copy that square."""
    top, left = ((length - side) // 2 for length in picture.shape[:2])
    image = picture[top : top + side, left : left + side].copy()
    hole = np.hypot(*(np.indices((side, side)) - side // 2)) < radius
    return seconds(lambda: lacuna.fill(image, hole), repeats) - seconds(lambda: threads.copy(image))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path, help="at least 2400 pixels a side")
    picture = np.array(Image.open(parser.parse_args().picture).convert("RGB"))
    side = min(picture.shape[:2])
    small, large = (fill_seconds(picture, each, 60) for each in (round(side / 10**0.5), side))
    print(f"the same hole in ten times the picture: {large / small:.2f}× the time")
    small, large = (fill_seconds(picture, side, radius) for radius in (110, 110 * 10**0.5))
    print(f"ten times the hole: {large / small:.2f}× the time")
    many, gains = threads.count(), []
    for _ in range(7):  # in turn, so that a machine's slow spell falls on both
        times = []
        for count in (1, many):
            threads.set_count(count)
            times.append(fill_seconds(picture, side, 110 * 10**0.5, repeats=1))
        gains.append(times[0] / times[1])
    print(f"{many} threads on the large hole: {statistics.median(gains):.2f}× as fast as one")


if __name__ == "__main__":
    main()
