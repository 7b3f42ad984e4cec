"""What the first release stored, in tests/released, still opens whole."""

import json
import re
from pathlib import Path

import pytest

from lacuna_client.editor.menu import ENTRIES

RELEASED = Path(__file__).parents[1] / "released"
each_entry = pytest.mark.parametrize(
    "entry", [e for e in ENTRIES if e.name in ("fill", "uncrop")], ids=lambda e: e.name
)


@each_entry
def test_gimps_arguments_keep_their_order(entry):
    stored = (RELEASED / f"GimpProcedureConfigRun-python-fu-lacuna-{entry.name}.last").read_text()
    names = [name.replace("-", "_") for name in re.findall(r"^\((\S+) ", stored, re.MULTILINE)]
    assert len(names) > 10
    assert [option.name for option in entry.arguments][: len(names)] == names


@each_entry
def test_kritas_settings_load_whole_and_what_they_lack_is_off(entry):
    stored = json.loads(re.search(f"^{entry.name}=(.*)", (RELEASED / "kritarc_group.ini").read_text(), re.MULTILINE)[1])
    settings = entry.remembered(stored)
    assert {"format": 1, **settings}.items() >= stored.items()
    assert not settings.get("cover_fringe") and settings.get("wrap", "none") == "none"
