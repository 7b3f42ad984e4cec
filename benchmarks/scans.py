"""Damage all over a large picture, beside OpenCV's smooth fill: python -m benchmarks.scans PICTURE DIRT_MASK

Each job has a process of its own, so that the peak is its alone. `pause` is the longest time without progress.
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

KINDS = ("dust", "cracks", "spots", "wires", "losses")
_CELL, _BAND = 28, 400


def cracks(height: int, width: int) -> np.ndarray:
    """A net of lines about 3 pixels wide, over a fifth of the picture."""
    rng, net = np.random.default_rng(0), np.zeros((height, width), np.uint8)
    for top in range(0, height, _BAND):  # in bands, so that making it does not set the peak
        band = net[top : top + _BAND]
        points = np.ones_like(band)
        points[tuple(rng.integers(0, band.shape, (band.size // _CELL**2, 2)).T)] = 0
        cells = cv2.distanceTransformWithLabels(points, cv2.DIST_L2, 5)[1]
        band[1:] |= cells[1:] != cells[:-1]
        band[:, 1:] |= cells[:, 1:] != cells[:, :-1]
    return cv2.dilate(net, cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))).view(bool)


def measure(job: str, picture: Path, dirt: Path, method: str) -> tuple[float, float, float]:
    """Seconds, the longest pause, and peak megabytes."""
    image, heard = cv2.imread(str(picture))[..., ::-1].copy(), list[float]()
    hole = cracks(*image.shape[:2])
    if job.endswith("dirt"):
        hole = cv2.resize(cv2.imread(str(dirt), cv2.IMREAD_GRAYSCALE), image.shape[1::-1], interpolation=0) > 127

    def progress(done: float) -> None:
        heard.append(time.perf_counter())

    def run(part: tuple[slice, slice], margin: int) -> None:
        if job.startswith("opencv"):
            cv2.inpaint(image[part], hole[part].view(np.uint8), 3, cv2.INPAINT_NS)
        elif job == "extend":
            lacuna.extend(image[part], 5 * margin, 3 * margin, 5 * margin, 3 * margin, method=method, progress=progress)
        elif job.startswith("find"):
            like = hole[part] & (np.arange(hole[part].shape[1]) < 100) if job.endswith("losses") else None
            lacuna.find_damage(image[part], job.removeprefix("find "), like=like, progress=progress)
        else:
            lacuna.fill(image[part], hole[part], method, progress=progress)

    run(np.s_[:200, :200] if job == "extend" else np.s_[:1250, :1250], 10)  # loads the compiled kernels
    heard[:] = [time.perf_counter()]
    run(np.s_[:, :], 100)
    progress(1)
    return heard[-1] - heard[0], float(np.diff(heard).max()), peak_megabytes()


def main() -> None:
    peers = {"fill cracks": "opencv cracks", "fill dirt": "opencv dirt", "extend": ""}
    peers |= {f"find {kind}": "opencv cracks" for kind in KINDS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path)
    parser.add_argument("dirt", type=Path, help="a mask of any size, white where there is dirt")
    parser.add_argument("--jobs", nargs="+", choices=peers, default=list(peers))
    parser.add_argument("--method", default="auto")
    arguments, seconds = parser.parse_args(), dict[str, float]()
    print(f"{'':14} {'seconds':>8} {'pause':>6} {'peak MB':>8}  time against OpenCV's")
    for job in dict.fromkeys(name for own in arguments.jobs for name in (peers[own], own) if name):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            seconds[job], pause, peak = pool.submit(
                measure, job, arguments.picture, arguments.dirt, arguments.method
            ).result()
        ratio = f"{seconds[job] / seconds[peers[job]]:.2f}×" if peers.get(job) else ""
        print(f"{job:14} {seconds[job]:8.2f} {pause:6.2f} {peak:8.0f}  {ratio}", flush=True)


if __name__ == "__main__":
    main()
