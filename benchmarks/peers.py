"""Times Lacuna beside Resynthesizer, PyPatchMatch and G'MIC, in one run: python -m benchmarks.peers FOLDER…"""

import argparse
import multiprocessing
import resource
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import lacuna
from lacuna_client.options import FILL

from . import cases, rivals

_PEAK_UNIT = 1 if sys.platform == "darwin" else 1024


def measure(name: str, chosen: list[cases.Case]) -> tuple[float, float]:
    """The median seconds, and the peak megabytes."""
    if name in rivals.NAMES:
        fill = partial(rivals.fill, name)
    else:
        fill = partial(lacuna.fill, **{"quality" if name in FILL["quality"].choices else "method": name})
        fill(*chosen[0].load())  # loads the compiled kernels
    seconds = []
    for case in chosen:
        image, hole = case.load()
        image[hole] = 128
        start = time.perf_counter()
        fill(image, hole)
        seconds.append(time.perf_counter() - start)
        del image, hole  # or they would count toward the next one's peak
    return statistics.median(seconds), peak_megabytes()


def peak_megabytes() -> float:
    """Of this process, or of its largest child."""
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return peak * _PEAK_UNIT / 1e6


def main() -> None:
    ours = [*FILL["quality"].choices, *(name for name in FILL["method"].choices if name != "auto")]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="with pictures, and masks named after them")
    parser.add_argument("--lacuna", nargs="+", choices=ours, default=ours, help="qualities of auto, or methods")
    parser.add_argument("--peers", nargs="+", choices=rivals.NAMES, default=rivals.NAMES)
    parser.add_argument("--every", type=int, default=1, help="take every Nth case")
    arguments = parser.parse_args()
    chosen = cases.find(arguments.folders)[:: arguments.every]

    print(f"{len(chosen)} cases\n{'':14} {'median s':>9} {'peak MB':>8}  speed against the fastest peer")
    fastest = float("inf")
    for name in (*arguments.peers, *arguments.lacuna):
        # A process of its own, so that the peak is this tool's alone.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            try:
                seconds, peak = pool.submit(measure, name, chosen).result()
            except (ImportError, FileNotFoundError) as error:
                raise SystemExit(f"{name} cannot run ({error}): docs/benchmarks.md says how to install it") from error
        if name in rivals.NAMES:
            fastest = min(fastest, seconds)
        ratio = "" if name in rivals.NAMES else f"{fastest / seconds:.1f}×"
        print(f"{name:14} {seconds:9.3f} {peak:8.0f}  {ratio}", flush=True)


if __name__ == "__main__":
    main()
