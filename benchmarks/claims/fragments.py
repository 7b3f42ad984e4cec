"""The claims of Drori, Cohen-Or and Yeshurun: python -m benchmarks.claims.fragments FOLDER --every 15"""

from typing import Any

import cv2
import numpy as np

import lacuna
from lacuna.methods.fragments import approximation

from .. import cases
from . import posing, shapes

_SIDE, _LINES, _SEEDS = 512, 100, 5
_TABLE_1 = {4: (197, 0.0690), 3: (260, 0.0582), 2: (739, 0.0497), 1: (1269, 0.0470)}


def random_lines(side: int, count: int) -> np.ndarray:
    """The known pixels of the paper's Figure 4: lines one pixel wide, right across the picture."""
    rng, known = np.random.default_rng(0), np.zeros((side, side), np.uint8)
    for _ in range(count):
        through, angle = rng.uniform(0, side, 2), rng.uniform(0, np.pi)
        along = 2 * side * np.array([np.cos(angle), np.sin(angle)])
        cv2.line(known, (through - along).astype(int).tolist(), (through + along).astype(int).tolist(), 1)
    return known > 0


def approximation_errors(luminance: np.ndarray, known: np.ndarray) -> list[tuple[int, float]]:
    """Iterations and RMSE after 4, 3, 2 and 1 levels, starting from white. `luminance` runs from 0 to 1."""
    colors = np.where(known, luminance, 1).astype(np.float32)[..., None]
    passes = approximation.refine(colors, ~known, levels=4, tolerance=1e-4, most_iterations=2000)
    return [(iterations, float(np.sqrt(np.mean((colors[..., 0] - luminance) ** 2)))) for iterations in passes]


def table_1(found: list[cases.Case]) -> None:
    rows = []
    for case in found:
        grey = cv2.cvtColor(case.load()[0], cv2.COLOR_RGB2GRAY)
        square = cv2.resize(grey[: min(grey.shape), : min(grey.shape)], (_SIDE, _SIDE), interpolation=cv2.INTER_AREA)
        rows.append(approximation_errors(square / 255, random_lines(_SIDE, _LINES)))
    print(
        f"The approximation from {_LINES} lines, mean of {len(rows)} pictures\nlevels iterations   RMSE   the paper's"
    )
    for (levels, paper), (iterations, error) in zip(_TABLE_1.items(), np.mean(rows, axis=0), strict=True):
        print(f"{levels:6} {iterations:10.0f} {error:6.4f}   {paper[0]:4} {paper[1]:.4f}")
    falling = (np.diff(np.array(rows)[..., 1]) < 0).sum(axis=0)
    print("pictures whose error falls at 3, 2 and 1 levels:", *falling)


def generated_shapes() -> None:
    around: dict[str, Any] = {"direction": "around", "point": shapes.CENTRE}
    toward: dict[str, Any] = {"direction": "toward", "point": shapes.VANISHING_POINT}
    shifted = {"mirror": False, "rotate": False, "scale": False}
    print(f"\nRMSE in the hole, of 255, median of {_SEEDS} seeds\n{'':8} shifted only  unscaled  default  with point")
    for make, point in [
        (shapes.rosette, around),
        (shapes.rings, around),
        (shapes.boards, toward),
        (shapes.floor, toward),
    ]:
        scene, errors = make(), []
        for options in (shifted, {"scale": False}, {}, point):
            fills = [lacuna.fill(*scene, "fragments", seed=seed, **options) for seed in range(_SEEDS)]
            errors.append(np.median([shapes.error(scene, filled) for filled in fills]))
        print(f"{make.__name__:10}", *(f"{error:10.1f}" for error in errors), sep="")


if __name__ == "__main__":
    table_1(posing.chosen(posing.parser(__doc__).parse_args()))
    generated_shapes()
