"""Peak memory of `lacuna fill` on a 100-megapixel 16-bit TIFF with 1,000 dust specks. Linux and macOS.

python -m benchmarks.large_file [--compression zlib]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import cv2
import numpy as np
import tifffile

SIDE, SPECKS, BAND = 10_000, 1000, 100
PICTURE_BYTES = SIDE * SIDE * 3 * 2
TARGET = 3 * PICTURE_BYTES + 500e6


def make_scan(path: Path, mask: np.ndarray, compression: str | None) -> None:
    """Waves with grain, and white specks. Made in bands, so that our own memory stays below that of the fill."""
    random = np.random.default_rng(0)
    scan = tifffile.memmap(path, shape=(SIDE, SIDE, 3), dtype=np.uint16, photometric="rgb")
    for top in range(0, SIDE, BAND):
        rows, columns = np.ogrid[top : top + BAND, :SIDE]
        waves = (25_000 + 9000 * np.sin(rows / 310) * np.cos(columns / 170)).astype(np.uint16)
        scan[top : top + BAND] = waves[..., None] + random.integers(0, 2000, (BAND, SIDE, 3), np.uint16)
    scan[mask > 0] = 65_535
    if compression:
        tifffile.imwrite(path.with_suffix(".new"), scan, photometric="rgb", compression=compression)
        path.with_suffix(".new").replace(path)


def make_dust(path: Path) -> np.ndarray:
    random, mask = np.random.default_rng(1), np.zeros((SIDE, SIDE), np.uint8)
    for x, y, radius in random.integers([0, 0, 2], [SIDE, SIDE, 12], (SPECKS, 3)).tolist():
        cv2.circle(mask, (x, y), radius, 255, cv2.FILLED)
    cv2.imwrite(str(path), mask)
    return mask


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--compression", help="of the TIFF, such as zlib or lzw")
    with tempfile.TemporaryDirectory() as folder:
        scan, dust, result = (Path(folder, name) for name in ("scan.tif", "dust.png", "result.tif"))
        mask = make_dust(dust)
        make_scan(scan, mask, parser.parse_args().compression)
        started = time.perf_counter()
        process = subprocess.Popen([sys.executable, "-m", "lacuna", "fill", scan, dust, "-o", result])
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        if status:
            sys.exit("the fill failed")
        before, after = tifffile.imread(scan), tifffile.imread(result)
        if after[mask > 0].max() > 45_000 or ((after != before).any(axis=2) != (mask > 0)).any():
            sys.exit("the specks, and only they, should have changed")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"peak {peak / 1e6:.0f} MB: {peak / PICTURE_BYTES:.2f} times the picture's {PICTURE_BYTES / 1e6:.0f} MB")
    print(f"target {TARGET / 1e6:.0f} MB; {seconds:.1f} s")
    sys.exit(peak > TARGET)


if __name__ == "__main__":
    main()
