"""How much work each quality does."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    starts: int
    rounds: int  # on each coarse level
    last_rounds: int  # at full size
    tries: int  # random sources for each patch in each round
    spacing: tuple[int, int, int]  # the largest holes, on one level, whose patches lie 1, 2 and 3 pixels apart
    thorough: bool  # whether it looks for twins and bridges, and balances the detail
    echo_depth: int = 20  # of the hole, on the level where echoes are fitted
    most_parts: int = 0  # so many holes that lie apart are filled one by one; the others share one job
    asks_model: bool = False  # for the layout, if the user has installed one


EFFORTS = {
    "draft": Effort(starts=1, rounds=4, last_rounds=1, tries=3, spacing=(3000, 12_000, 27_000), thorough=False),
    "normal": Effort(starts=4, rounds=4, last_rounds=3, tries=4, spacing=(10_000, 600_000, 2_000_000), thorough=True),
    "best": Effort(
        starts=8,
        rounds=5,
        last_rounds=5,
        tries=5,
        spacing=(100_000, 2_000_000, 6_000_000),
        thorough=True,
        echo_depth=30,
        most_parts=16,
        asks_model=True,
    ),
}
