"""How `auto` grows with the picture, the hole and the threads: python -m benchmarks.scaling LARGE_PICTURE"""

import argparse
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from PIL import Image

import lacuna
from lacuna.compute import threads

_PAIRS = 21


def seconds(job: Callable[[], object], repeats: int = 5) -> float:
    job()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def round_hole(picture: np.ndarray, side: int, radius: float) -> tuple[np.ndarray, np.ndarray]:
    """The picture's middle square, and a hole in the middle of that."""
    top, left = ((length - side) // 2 for length in picture.shape[:2])
    hole = np.hypot(*(np.indices((side, side)) - side // 2)) < radius
    return picture[top : top + side, left : left + side].copy(), hole


def fill_seconds(image: np.ndarray, hole: np.ndarray) -> float:
    """Less the time to copy the picture."""
    return seconds(lambda: lacuna.fill(image, hole), 1) - seconds(lambda: threads.copy(image))


def threaded_seconds(image: np.ndarray, hole: np.ndarray, count: int, at_once: int = 1) -> float:
    """The time for each fill, when several run at once on `count` threads each."""
    threads.set_count(count)
    with ThreadPoolExecutor(at_once) as pool:
        return seconds(lambda: list(pool.map(lambda _: lacuna.fill(image, hole), range(at_once))), 1) / at_once


def report(what: str, ratio: Callable[[], float]) -> None:
    """Both sides of a ratio are timed in turn, so that a machine's slow spell falls on both."""
    low, median, high = statistics.quantiles(ratio() for _ in range(_PAIRS))
    print(f"{what}: {median:.2f}× (quartiles {low:.2f} and {high:.2f})", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path, help="at least 2400 pixels a side")
    picture = np.array(Image.open(parser.parse_args().picture).convert("RGB"))
    side, many = min(picture.shape[:2]), threads.count()
    small, large = (round_hole(picture, each, 60) for each in (round(side / 10**0.5), side))
    report("time for the same hole in ten times the picture", lambda: fill_seconds(*large) / fill_seconds(*small))
    small, large = (round_hole(picture, side, radius) for radius in (110, 110 * 10**0.5))
    report("time for ten times the hole", lambda: fill_seconds(*large) / fill_seconds(*small))
    report(f"speed on {many} threads", lambda: threaded_seconds(*large, 1) / threaded_seconds(*large, many))
    report(
        f"speed of {many} fills at once, the machine's ceiling",
        lambda: threaded_seconds(*large, 1) / threaded_seconds(*large, 1, at_once=many),
    )


if __name__ == "__main__":
    main()
