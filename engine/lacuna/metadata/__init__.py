"""Metadata, rebuilt from the fields that are understood and hold no picture.

A preview would show what a fill removed, and makers keep finding new places for one. So nothing is copied as a block:
each module lists what it keeps, and names the rest in a list of what was `left_out`.
"""

from collections.abc import Iterable

# What several formats can hold, by the names that users hear.
THUMBNAIL = "the thumbnail"
GAIN_MAP = "the HDR gain map"
DEPTH_MAP = "the depth map"
VIDEO = "the motion photo's video"
CREDENTIALS = "the content credentials"

_MOST_NAMED = 4


def named(what: str, names: Iterable[str]) -> list[str]:
    """One phrase for all of `names`, or none."""
    names = list(dict.fromkeys(names))
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return [f"{what} {', '.join(name[:40] for name in names[:_MOST_NAMED])}{more}"] if names else []


def in_one_line(left_out: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(left_out))
