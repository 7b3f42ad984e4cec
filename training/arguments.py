"""The command line that the small networks' scripts share."""

import argparse
from pathlib import Path


def parsed(description: str | None, out: Path, **counts: int) -> argparse.Namespace:
    """`--work`, `--out`, and a flag for each of the counts. These are the defaults."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--work", type=Path, required=True, help="a folder for the packages")
    for name, default in counts.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--out", type=Path, default=out)
    return parser.parse_args()
