"""Throughput of `lacuna batch`, start-up included, beside a warm loop that reads, fills and writes the same files.

python -m benchmarks.batch [--pictures 200]
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

import lacuna

SAMPLE = Path(lacuna.__file__).parent / "sample/photo.jpg"
SIZE, STAMP = (900, 600), np.s_[540:570, 720:860]  # a date stamp in the corner


def make_pictures(folder: Path, count: int) -> None:
    """Different views of the sample photograph."""
    folder.mkdir()
    photo, random = Image.open(SAMPLE), np.random.default_rng(0)
    for number in range(count):
        left, top = random.random(2) * 0.2
        box = (left * photo.width, top * photo.height, (left + 0.8) * photo.width, (top + 0.8) * photo.height)
        photo.resize(SIZE, box=box).save(folder / f"{number:04}.jpg", quality=92)


def warm_loop(pictures: Path, hole: np.ndarray, output: Path) -> float:
    output.mkdir()
    paths = sorted(pictures.iterdir())
    lacuna.fill(np.asarray(Image.open(paths[0])), hole)
    started = time.perf_counter()
    for path in paths:
        Image.fromarray(lacuna.fill(np.asarray(Image.open(path)), hole)).save(output / path.name, quality=92)
    return time.perf_counter() - started


def batch(pictures: Path, mask: Path, output: Path) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "lacuna", "batch", pictures, mask, "-o", output], check=True)
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pictures", type=int, default=200)
    count = parser.parse_args().pictures
    hole = np.zeros(SIZE[::-1], bool)
    hole[STAMP] = True
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        make_pictures(folder / "in", count)
        Image.fromarray(hole).save(folder / "mask.png")
        loop_seconds = warm_loop(folder / "in", hole, folder / "loop")
        batch_seconds = batch(folder / "in", folder / "mask.png", folder / "batch")
    print(f"warm loop {count / loop_seconds:.1f} pictures a second, batch {count / batch_seconds:.1f}")
    print(f"ratio {loop_seconds / batch_seconds:.2f} (target: 1 or more)")
    sys.exit(batch_seconds > loop_seconds)


if __name__ == "__main__":
    main()
