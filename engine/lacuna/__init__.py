"""Content-aware fill: `lacuna.fill(image, mask)` replaces the masked pixels with ones that fit the rest."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lacuna_client import __version__ as __version__
from lacuna_client.errors import LacunaError as LacunaError

if TYPE_CHECKING:
    from .api import extend as extend
    from .api import fill as fill
    from .api import find_damage as find_damage
    from .api import find_people as find_people
    from .api import heal_transparency as heal_transparency
    from .api import lift as lift
    from .api import mend as mend
    from .api import move as move
    from .api import select as select
    from .api import texture as texture
    from .methods.belief import Belief as Belief
    from .methods.directional import Directional as Directional
    from .methods.energy import Energy as Energy
    from .methods.fragments import Fragments as Fragments
    from .methods.offsets import Offsets as Offsets

# Names load on first use, so that `lacuna --version` does not wait for numba.
_HOMES = {
    "fill": ".api",
    "extend": ".api",
    "heal_transparency": ".api",
    "texture": ".api",
    "find_damage": ".api",
    "mend": ".api",
    "select": ".api",
    "find_people": ".api",
    "lift": ".api",
    "move": ".api",
    "Offsets": ".methods.offsets",
    "Energy": ".methods.energy",
    "Belief": ".methods.belief",
    "Fragments": ".methods.fragments",
    "Directional": ".methods.directional",
}

__all__ = ["LacunaError", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
