"""Finding damage. Each finder gives evidence, from which any sensitivity picks without searching again."""

from collections.abc import Iterator

from . import infrared, learned, losses, spots
from .evidence import Evidence
from .search import Search


def evidence_of(search: Search) -> Iterator[Evidence]:
    if search.kind == "dust" and infrared.is_usable(search):
        return infrared.find(search)
    return {"losses": losses.find, "spots": spots.find}.get(search.kind, learned.find)(search)
