"""Draws quality against time from the first table of docs/benchmarks.md: python -m benchmarks.plot"""

import re
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.transforms import Bbox

DOCS = Path(__file__).parents[1] / "docs"


def main() -> None:
    table = re.search(r"(\|.*\n)+", (DOCS / "benchmarks.md").read_text(encoding="utf-8"))
    assert table
    figure, axes = plt.subplots(figsize=(7, 4.2), layout="constrained")
    points = {}
    for row in table.group().splitlines()[2:]:
        name, ratio, *_, median = (cell.strip() for cell in row.split("|")[1:7])
        points[name] = float(median), float(ratio)
        axes.scatter(*points[name], color="tab:red" if "auto" in name else "tab:blue" if "`" in name else "gray")
    axes.set(xscale="log", xlabel="median seconds a fill", ylabel="distance from the hidden pixels (best peer = 1)")
    axes.set_xticks([0.05, 0.1, 0.2, 0.5, 1, 2], ["0.05", "0.1", "0.2", "0.5", "1", "2"])
    axes.margins(0.3, 0.22)
    axes.grid(alpha=0.3)
    figure.draw_without_rendering()
    taken: list[Bbox] = []
    for name, point in sorted(points.items(), key=lambda each: each[1]):
        label = axes.annotate(name.replace("`", ""), point, (-6, 0), textcoords="offset points", size=9, va="center")
        label.set_horizontalalignment("right")
        if label.get_window_extent().count_overlaps(taken):
            label.set(position=(6, 0), horizontalalignment="left")
        taken.append(label.get_window_extent())
    figure.savefig(DOCS / "images/quality_against_time.png", dpi=100)


if __name__ == "__main__":
    main()
