"""Draws quality against time from the first table of docs/benchmarks.md: python -m benchmarks.plot"""

import re
from pathlib import Path

import matplotlib.pyplot as plt

DOCS = Path(__file__).parents[1] / "docs"


def main() -> None:
    table = re.search(r"(\|.*\n)+", (DOCS / "benchmarks.md").read_text(encoding="utf-8"))
    assert table
    figure, axes = plt.subplots(figsize=(7, 4.2), layout="constrained")
    for row in table.group().splitlines()[2:]:
        name, ratio, *_, median = (cell.strip() for cell in row.split("|")[1:7])
        color = "tab:red" if "auto" in name else "tab:blue" if "`" in name else "gray"
        point, label = (float(median), float(ratio)), name.replace("`", "")
        axes.scatter(*point, color=color)
        gap, side = (6, "left") if "best" in name else (-6, "right")  # `normal` lies close to its left
        axes.annotate(label, point, (gap, 0), textcoords="offset points", size=9, ha=side, va="center")
    axes.set(xscale="log", xlabel="median seconds a fill", ylabel="distance from the hidden pixels (best peer = 1)")
    axes.set_xticks([0.05, 0.1, 0.2, 0.5, 1, 2], ["0.05", "0.1", "0.2", "0.5", "1", "2"])
    axes.margins(0.17)
    axes.grid(alpha=0.3)
    figure.savefig(DOCS / "images/quality_against_time.png", dpi=100)


if __name__ == "__main__":
    main()
