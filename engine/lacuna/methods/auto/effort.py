"""How much work each quality does."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Effort:
    """For one whole fill."""

    starts: int = 4
    rounds: int = 4  # on each coarse level
    last_rounds: int = 3  # at full size
    tries: int = 4  # random sources for each patch in each round
    spacing: tuple[int, ...] = (10_000, 600_000, 2_000_000)  # the largest holes whose patches lie 1, 2 and 3 apart
    thorough: bool = True  # whether it looks for twins and bridges
    balances: bool = True  # whether the detail is brought nearer to the rim's
    carries: bool = True  # whether the rim's flow and strata are hints
    pull: float = 0.0  # how far each coarse round draws the colours toward the smooth guess
    remote_factor: float = 1.5  # how much more a source costs for each reach that it lies away


# Other seeds alone give much the same layout, so the further fills of `best` differ in temper.
_RIVAL = Effort(starts=2)
EFFORTS = {
    "draft": (Effort(1, last_rounds=1, tries=3, spacing=(3000, 12_000, 27_000), thorough=False, balances=False),),
    "normal": (Effort(),),
    "best": (
        Effort(rounds=5, tries=5, spacing=(10_000, 2_000_000, 6_000_000)),
        replace(_RIVAL, pull=0.5, carries=False),
        replace(_RIVAL, pull=0.3, remote_factor=4.0),
        replace(_RIVAL, carries=False, remote_factor=4.0),
        replace(_RIVAL, pull=0.5, remote_factor=0.6),
        replace(_RIVAL, starts=1, pull=0.7, carries=False, remote_factor=4.0),
        replace(_RIVAL, starts=1, pull=0.3),
    ),
}
