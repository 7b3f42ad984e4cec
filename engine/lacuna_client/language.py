"""Lacuna's words in the editor's language. A plug-in names that in LACUNA_LANGUAGE before it imports anything else."""

import gettext
import os

VARIABLE = "LACUNA_LANGUAGE"  # such as "de" or "pt_BR:pt"; without it, as in Python and in a terminal, all is English
FOLDER = os.path.join(os.path.dirname(__file__), "locale")

_wanted = os.environ.get(VARIABLE, "").replace("-", "_").split(":")
_before_english = [name for n, name in enumerate(_wanted) if not any(each[:2] == "en" for each in _wanted[: n + 1])]
_ = gettext.translation("lacuna", FOLDER, _before_english, fallback=True).gettext
