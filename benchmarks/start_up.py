"""`lacuna fill` beside `gmic`, each as a whole process: python -m benchmarks.start_up PICTURE MASK"""

import argparse
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from .rivals import gmic_command
from .scaling import seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path)
    parser.add_argument("mask", type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        files = arguments.picture, arguments.mask, Path(folder, "filled.png")
        commands = [sys.executable, "-m", "lacuna", "fill", *files[:2], "--force", "-o", files[2]], gmic_command(*files)
        ours, theirs = (seconds(partial(subprocess.run, each, check=True, capture_output=True)) for each in commands)
    print(f"lacuna {ours:.2f} s, gmic {theirs:.2f} s: {theirs / ours:.2f}× as fast")


if __name__ == "__main__":
    main()
