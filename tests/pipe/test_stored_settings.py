"""What each release stored, in tests/released, still opens whole."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

from lacuna_client.editor import controls
from lacuna_client.editor.menu import ENTRIES, FOLLOW, FORMAT

RELEASED = Path(__file__).parents[1] / "released"
GIMPS = {entry.name: entry for entry in (*ENTRIES, FOLLOW)}
KRITAS = {entry.name: replace(entry, usual={"sample": "below", "output": "new-layer"}) for entry in ENTRIES}
# The Sample and Result that differ from that release's defaults. All others become Automatic.
CHOSEN = {("gimp", "follow"): {"sample": "below"}, ("krita", "brush"): {"sample": "layer"}}


def stored_by_gimp(path):
    values = re.findall(r"^\((\S+) (.*)\)$", path.read_text(), re.MULTILINE)
    words = {"yes": "true", "no": "false"}
    return {"format": 1, **{name.replace("-", "_"): json.loads(words.get(text, text)) for name, text in values}}


def stored_by_krita(path):
    return {name: json.loads(text) for name, text in re.findall(r"^(\w+)=(.*)", path.read_text(), re.MULTILINE)}


def last_values():
    for path in sorted(RELEASED.glob("*/*.last")):
        name = path.stem.rpartition("-")[2]
        yield pytest.param("gimp", GIMPS[name], stored_by_gimp(path), id=f"{path.parent.name}-gimp-{name}")
    for path in sorted(RELEASED.glob("*/kritarc_group.ini")):
        for name, stored in stored_by_krita(path).items():
            if name != "workspace":
                yield pytest.param("krita", KRITAS[name], stored, id=f"{path.parent.name}-krita-{name}")


@pytest.mark.parametrize(("editor", "entry", "stored"), list(last_values()))
def test_last_values_open_whole_and_the_old_defaults_become_automatic(editor, entry, stored):
    expected = {name: value for name, value in stored.items() if name not in ("format", "picture")}
    assert len(expected) >= 10
    expected |= dict.fromkeys(expected.keys() & {"sample", "output"}, "auto") | CHOSEN.get((editor, entry.name), {})
    assert entry.remembered(entry.migrated(stored)) == entry.remembered({}) | expected


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*/*.last")), ids=lambda path: path.stem[-14:])
def test_gimps_arguments_keep_their_order(path):
    names = list(stored_by_gimp(path))[1:]
    assert [option.name for option in GIMPS[path.stem.rpartition("-")[2]].arguments][: len(names)] == names


def test_what_is_chosen_after_the_migration_stays():
    entry, chosen = GIMPS["fill"], {"format": FORMAT, "sample": "layer", "output": "in-place"}
    assert entry.migrated(chosen) == chosen


def test_the_dialogs_size_and_brush_open():
    folder = RELEASED / "292d099"
    notes = json.loads((folder / "python-fu-lacuna-notes.json").read_text())
    for stored, brush_size in ((notes, 22), (stored_by_krita(folder / "kritarc_group.ini"), 15)):
        space = type("Space", (), {"brush_size": 30})()
        assert controls.restore(space, stored["workspace"], 1920, 1080) == (1440, 900)
        assert space.brush_size == brush_size


def test_mendings_sensitivity_is_offered_for_its_own_picture_only():
    folder, entry = RELEASED / "292d099", GIMPS["mend"]
    made_for = json.loads((folder / "python-fu-lacuna-notes.json").read_text())["mend"]
    settings = entry.remembered(stored_by_gimp(folder / "GimpProcedureConfigRun-python-fu-lacuna-mend.last"))
    assert entry.offered(settings, made_for, made_for[1:])["sensitivity"] == 100
    assert entry.offered(settings, made_for, ["another"]) == settings | {"sensitivity": 50}
