"""The parameters of `Fragments`."""

from dataclasses import dataclass

from lacuna.methods import parameters
from lacuna_client.errors import LacunaError
from lacuna_client.option import Option


@dataclass(frozen=True)
class Settings:
    radii: tuple[int, ...] = (2, 4, 8, 16, 32)
    """The radii that a fragment may have."""
    detail: float = 3000
    """A fragment takes the largest radius that, times its contrast in levels of 255, is at most this."""
    scales: tuple[float, ...] = (0.75, 0.875, 1.0, 1.125, 1.25)
    """The factors by which a source may be scaled. 1 is always among them."""
    neighbors: int = 5
    """k: the most frequent of this many best matches is taken."""
    epsilon: float = 0.05
    """ε: the search ends when the hole's mean confidence reaches 1 − ε."""
    fine_weight: float = 0.5
    """λ: the weight of a scale's own approximation and confidence beside the coarser scale's result."""
    approximation_levels: int = 3
    """L: the levels of the approximation's pyramid."""
    bands: int = 3
    """The levels of the Laplacian pyramid in which the largest fragments are composited."""
    handicap: float = 0.1
    """The share that a mirrored, rotated or scaled match costs extra, unless that was asked for. The paper has 0."""
    proximity: float = 0.03
    """The share that a match costs extra for each depth of the hole that it lies away. The paper has 0."""
    exhaustive: bool = False
    """Whether to try every position in every pose, as the paper does. For small pictures only."""

    def __post_init__(self) -> None:
        self._check_several("radii", "int", 1, 128)
        self._check_several("scales", "float", 0.25, 4)
        parameters.check_numbers(self, "int", neighbors=(1, 100), approximation_levels=(1, 8), bands=(1, 6))
        parameters.check_numbers(
            self, "float", detail=(0, 1e9), epsilon=(0, 1), fine_weight=(0, 1), handicap=(0, 10), proximity=(0, 10)
        )
        parameters.check_switches(self, "exhaustive")

    def _check_several(self, name: str, kind: str, low: float, high: float) -> None:
        values = getattr(self, name)
        if not isinstance(values, tuple | list) or not values:
            raise LacunaError(f"fragments: {name} must be a tuple of one or more numbers, not {values!r}")
        option = Option(f"fragments: each of {name}", kind, None, "", "", low=low, high=high)
        object.__setattr__(self, name, tuple(sorted({option.check(value) for value in values})))
