"""`lacuna mend` on a 16-bit TIFF with cracks all over, at 10 and at 100 megapixels, as a whole process.

python -m benchmarks.large_file PICTURE [--compression zlib]        Linux and macOS
"""

import argparse
import multiprocessing
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import cv2
import numpy as np
import tifffile

from .peers import peak_megabytes
from .scans import cracks

WIDTH, BAND = 10_000, 1000


def make_scan(path: Path, picture: Path, bands: int, compression: str | None) -> None:
    """Every band is the picture, mirrored out to the width, under dark cracks."""
    band = cv2.imread(str(picture))[:BAND, :WIDTH, ::-1]
    band = np.pad(band, [(0, BAND - band.shape[0]), (0, WIDTH - band.shape[1]), (0, 0)], "symmetric")
    shade = 1 - 0.7 * cv2.GaussianBlur(cracks(BAND, WIDTH).astype(np.float32), (0, 0), 0.6)
    scan = np.tile((band * shade[..., None] * 257).astype(np.uint16), (bands, 1, 1))
    tifffile.imwrite(path, scan, photometric="rgb", compression=compression)


def mend(scan: Path) -> tuple[float, float]:
    started = time.perf_counter()
    command = ["mend", str(scan), "--kind", "cracks", "--force", "-o", str(scan.with_name("mended.tif"))]
    subprocess.run([sys.executable, "-m", "lacuna", *command], check=True)
    return time.perf_counter() - started, peak_megabytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path)
    parser.add_argument("--compression", help="of the TIFF, such as zlib or lzw")
    arguments, times = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as folder:
        scan = Path(folder, "scan.tif")
        for bands in (1, 10):
            # Neither step's memory may count toward another's peak.
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                pool.submit(make_scan, scan, arguments.picture, bands, arguments.compression).result()
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                seconds, peak = pool.submit(mend, scan).result()
            times.append(seconds)
            print(f"{10 * bands} megapixels ({60 * bands} MB): {seconds:.1f} s, peak {peak:.0f} MB", flush=True)
    print(f"ten times the pixels take {times[1] / times[0]:.1f} times as long")


if __name__ == "__main__":
    main()
