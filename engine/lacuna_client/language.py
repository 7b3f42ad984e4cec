"""Lacuna's words in the editor's language. A plug-in names that in LACUNA_LANGUAGE before it imports anything else."""

from __future__ import annotations

import gettext
import os
from collections.abc import Iterable
from itertools import takewhile

_FOLDER = os.path.join(os.path.dirname(__file__), "locale")
# Such as "de" or "pt_BR:pt". Without it, as in Python and in a terminal, all is English.
_WANTED = os.environ.get("LACUNA_LANGUAGE", "").replace("-", "_").split(":")
_NEAREST = {"pt": "pt_BR", "pt_PT": "pt_BR", "zh": "zh_CN", "zh_Hans": "zh_CN", "zh_Hans_CN": "zh_CN", "zh_SG": "zh_CN"}

_names = [_NEAREST.get(name.partition(".")[0], name) for name in takewhile(lambda name: name[:2] != "en", _WANTED)]
_catalogue = gettext.translation("lacuna", _FOLDER, _names, fallback=True)
_english: dict[str, str] = {}


def _(text: str) -> str:
    words = _catalogue.gettext(text)
    _english[words] = text
    return words


def in_every_language(texts: Iterable[str]) -> set[str]:
    """For texts that `_` has given. A picture may have been retouched in another language."""
    english = {_english[text] for text in texts}
    others = [gettext.translation("lacuna", _FOLDER, [name], fallback=True) for name in os.listdir(_FOLDER)]
    return english | {each.gettext(text) for each in others for text in english}
