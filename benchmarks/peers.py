"""Times Lacuna beside Resynthesizer, PyPatchMatch and G'MIC, in one run: python -m benchmarks.peers FOLDER…"""

import argparse
import multiprocessing
import resource
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import lacuna
from lacuna_client.options import FILL

from . import cases, rivals

_PEAK_UNIT = 1 if sys.platform == "darwin" else 1024


def measure(name: str, case: cases.Case) -> float:
    """The seconds for one fill."""
    if name in rivals.NAMES:
        fill = partial(rivals.fill, name)
    else:
        fill = partial(lacuna.fill, **{"quality" if name in FILL["quality"].choices else "method": name})
    image, hole = case.load()
    image[hole] = 128
    start = time.perf_counter()
    fill(image, hole)
    return time.perf_counter() - start


def in_turn(names: list[str], chosen: list[cases.Case]) -> dict[str, tuple[float, float]]:
    """Each tool's median seconds and peak megabytes. They take turns on each case, since a machine's pace drifts."""
    with ExitStack() as stack:
        # A process each, so that a peak is one tool's alone.
        context = multiprocessing.get_context("spawn")
        pools = {name: stack.enter_context(ProcessPoolExecutor(1, context)) for name in names}

        def seconds(name: str, case: cases.Case) -> float:
            try:
                return pools[name].submit(measure, name, case).result()
            except (ImportError, FileNotFoundError) as error:
                raise SystemExit(f"{name} cannot run ({error}): docs/benchmarks.md says how to install it") from error

        for name in names:
            seconds(name, chosen[0])  # loads libraries and compiled kernels
        times = zip(*([seconds(name, case) for name in names] for case in chosen), strict=True)
        peaks = [pool.submit(peak_megabytes).result() for pool in pools.values()]
    return dict(zip(names, zip(map(statistics.median, times), peaks, strict=True), strict=True))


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
    results = in_turn([*arguments.peers, *arguments.lacuna], chosen)
    fastest = min(results[name][0] for name in arguments.peers)
    for name, (seconds, peak) in results.items():
        print(f"{name:14} {seconds:9.3f} {peak:8.0f}  {fastest / seconds:.1f}×")


if __name__ == "__main__":
    main()
