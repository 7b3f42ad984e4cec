"""What a method notes on its way, for `--explain` to draw."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

Kind = Literal["picture", "map", "origins", "curve"]


@dataclass
class Trace:
    """Titled panels, in order.

    picture: H×W×C working pixels. map: H×W numbers, NaN for none. origins: H×W flat indices of where each pixel
    came from, −1 for none. curve: a number for each step.
    """

    panels: list[tuple[Kind, str, np.ndarray]] = field(default_factory=list)

    def add(self, kind: Kind, title: str, values: np.ndarray | list[float]) -> None:
        self.panels.append((kind, title, np.array(values)))
