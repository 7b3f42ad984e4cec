"""How much work each quality does."""

from typing import NamedTuple


class Effort(NamedTuple):
    starts: int
    rounds: int  # on each coarse level
    last_rounds: int  # at full size
    tries: int  # random sources for each patch in each round
    spacing: tuple[int, int, int]  # the largest holes, on one level, whose patches lie 1, 2 and 3 pixels apart
    guide_area: int  # pixels that the network sees of one hole; with none it is not asked
    correspondence_depth: int = 20  # of the hole, on the level where they are fitted
    asks_model: bool = False  # for the layout, if the user has installed one


EFFORTS = {
    "draft": Effort(1, rounds=4, last_rounds=1, tries=3, spacing=(3000, 12_000, 27_000), guide_area=0),
    "normal": Effort(2, rounds=4, last_rounds=3, tries=4, spacing=(10_000, 600_000, 2_000_000), guide_area=22_000),
    "best": Effort(
        8,
        rounds=5,
        last_rounds=5,
        tries=5,
        spacing=(100_000, 2_000_000, 6_000_000),
        guide_area=160_000,
        correspondence_depth=30,
        asks_model=True,
    ),
}
