"""How much work each quality does."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    starts: int
    rounds: int  # on each coarse level
    last_rounds: int  # at full size
    tries: int  # random sources for each patch in each round
    patches: int  # on one level, before they are spaced more widely
    thorough: bool  # whether it looks for twins and bridges


EFFORTS = {
    "draft": Effort(starts=1, rounds=4, last_rounds=1, tries=3, patches=3000, thorough=False),
    "normal": Effort(starts=6, rounds=8, last_rounds=2, tries=4, patches=10_000, thorough=True),
    "best": Effort(starts=30, rounds=10, last_rounds=4, tries=5, patches=40_000, thorough=True),
}
