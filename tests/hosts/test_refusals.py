"""What cannot be done gets a plain message, and changes nothing."""

import json

import numpy as np
import pytest

from .desktop import PLUGIN_FOLDERS, outside
from .scenes import HEIGHT, IN_PLACE, WIDTH, hole, painted, photo, same


def refused(editor, words, task="fill", **settings):
    before = editor.state()
    assert words in editor.run(task, **settings)
    assert editor.state() == before
    assert not editor.is_modified()


def test_no_selection(editor):
    editor.open(photo())
    editor.prepare()
    refused(editor, "Nothing is selected: select what")


def test_selection_misses_the_layer(editor):
    editor.open(photo(size=(100, 100)), canvas=(WIDTH, HEIGHT))
    editor.prepare(hole())
    refused(editor, "misses this layer", **IN_PLACE)


def test_everything_selected(editor):
    editor.open(photo())
    editor.prepare(hole(0, 0, WIDTH, HEIGHT))
    refused(editor, "select")


def test_several_layers_selected(editor):
    editor.open(photo())
    editor.add("Other", photo(seed=1))
    editor.prepare(hole(), ["Photo", "Other"])
    refused(editor, "exactly one layer")


@pytest.mark.parametrize("locked", ["Inner", "Group"])
def test_locked_layer(editor, locked):
    editor.open(photo())
    editor.add_special("group", "Group")
    editor.add("Inner", photo(seed=1), parent="Group")
    editor.set_flag(locked, "locked", True)
    editor.prepare(hole(), ["Inner"])
    refused(editor, "is locked", **IN_PLACE)


@pytest.mark.parametrize("kind", ["group", "text"])
def test_a_group_or_text_is_filled_onto_a_new_layer_only(editor, engine, kind):
    editor.open(photo())
    editor.add_special(kind, "Special")
    if kind == "group":
        editor.add("Inner", photo(seed=1), parent="Special")
    mask = hole(60, 40)
    editor.prepare(mask, ["Special"])
    refused(editor, "not a paint layer", **IN_PLACE)
    expected = engine("fill", editor.merged(), mask)
    assert editor.run(sample="below", output="new-layer") is None
    same(editor.merged(), expected)


def test_krita_source_of_a_clone_is_not_swapped(editor):
    editor.open(photo())
    editor.add_special("clone", "Clone")
    editor.prepare(hole())
    refused(editor, "clone layer", **IN_PLACE)


def test_krita_unknown_colour_model(editor):
    editor.open(photo("uint16"), "xyz")
    editor.prepare(hole())
    refused(editor, "Convert Image Color Space")


def test_steering_that_cannot_be_used(editor):
    editor.open(photo())
    editor.add("Empty", np.zeros_like(photo()))
    editor.add("Inside", painted(hole(260, 190, 20, 3)))
    editor.prepare(hole())
    if editor.name == "gimp":  # only a script can name one that is not there
        refused(editor, "no layer “Gone”", guides="Gone")
    refused(editor, "has no marks", guides="Empty")
    refused(editor, "has no marks", copy_from="Empty")
    refused(editor, "guide", guides="Inside")
    refused(editor, "cannot honour rotate", method="offsets", rotate="on")
    editor.prepare(active=["Inside"])
    refused(editor, "pick the picture's layer", guides="Inside", **IN_PLACE)


def test_gimp_script_is_told_of_a_setting_without_effect(editor):
    editor.open(photo())
    editor.prepare(hole())
    refused(editor, "has no effect", band=20)
    refused(editor, "No path is visible", guide_paths=True)


@pytest.mark.parametrize(
    ("record", "words"),
    [
        ("{", "missing or damaged"),
        (json.dumps({"format": 1, "python": "/gone/python"}), "is missing"),
        (json.dumps({"format": 1, "python": "/usr/bin/python3"}), "No module named 'lacuna'"),
    ],
    ids=["damaged", "missing", "broken"],
)
def test_a_broken_engine_is_named_with_its_repair(editor, record, words):
    editor.open(photo())
    editor.prepare(hole())
    path = outside(f"{PLUGIN_FOLDERS[editor.name]}/engine.json")
    good = path.read_bytes()
    editor.desktop.kill_engines()
    try:
        path.write_text(record)
        message = editor.run()
    finally:
        path.write_bytes(good)
    assert words in message
    assert "run install.py again" in message
    assert editor.run() is None


def test_krita_fills_in_the_locale_c_from_a_home_with_accents(editor, engine):
    editor.restart(LANG="C.UTF-8")
    try:
        editor.open(photo())
        editor.prepare(hole())
        assert editor.run() is None
        same(editor.merged(), engine("fill", photo(), hole()))
    finally:
        editor.restart()
