"""The logic that both plug-ins share. The tests in tests/hosts prove it in the editors."""

import ast
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

from lacuna.server.arrays import to_srgb
from lacuna_client.editor import controls
from lacuna_client.editor.document import Layer, by_unique_name
from lacuna_client.editor.edit import Edit
from lacuna_client.editor.menu import ENTRIES
from lacuna_client.editor.plan import Plan
from lacuna_client.editor.route import Router
from lacuna_client.editor.session import Session
from lacuna_client.editor.workspace import Workspace
from lacuna_client.pixels import PixelFormat, Pixels, Rect

PROJECT = Path(__file__).parents[2]
FILL = ENTRIES[0]


@pytest.fixture
def document():
    canvas = Rect(0, 0, 6000, 4000)
    document = mock.Mock()
    document.canvas.return_value = canvas
    document.layer.return_value = Layer("Photo", canvas, canvas, False, False, "")
    document.selection.return_value = Rect(3000, 2000, 200, 200)
    document.read_layer.side_effect = lambda box: Pixels(box, PixelFormat("uint8", "rgb"), b"")
    return document


def test_only_the_surroundings_of_the_hole_are_read(document):
    settings = FILL.remembered({})
    crop = (
        Edit(Plan(document, FILL, settings, (), Router(document, FILL).route(settings, ()), False))
        .request(1, False)
        .pictures["sample"]
        .box
    )
    assert crop.holds(document.selection())
    assert crop.width * crop.height < 1_000_000


def test_a_method_that_cannot_vary_says_so(document, monkeypatch):
    monkeypatch.setattr(controls, "STEADY_METHODS", ("belief",))
    put = mock.Mock()
    shown = Workspace(Session(mock.Mock(), document, FILL), put)
    shown.change(FILL.remembered({"method": "belief"}))
    put.reset_mock()
    controls.varying(shown)[1].press()
    assert "always gives the same fill" in controls.status(shown)
    put.assert_not_called()


def test_the_status_names_settings_on_hidden_tabs(document):
    shown = Workspace(Session(mock.Mock(), document, FILL), mock.Mock())
    shown.change(FILL.remembered({"grow": 3, "mirror": "on", "band": 7}))
    assert controls.status(shown).endswith("Changed under More settings: Grow, Mirror.")


def test_settings_of_any_release_load():
    stored = {"format": 9, "grow": 4, "method": "of the future", "feather": "wide", "new": 1}
    assert FILL.remembered(stored) == FILL.remembered({}) | {"grow": 4}


def test_layers_of_one_name_are_told_apart():
    assert by_unique_name([("A", 1), ("A (2)", 2), ("A", 3), ("", 4)]) == {"A": 1, "A (2)": 2, "A (3)": 3, "Unnamed": 4}


@pytest.mark.parametrize(
    ("values", "layout", "expected"),
    [
        ([65535, 0, 0], PixelFormat("uint16", "rgb"), [255, 0, 0, 255]),
        ([0.2158, 0.5], PixelFormat("float32", "gray", True, True), [128, 128, 128, 128]),
        ([0, 255, 255, 0], PixelFormat("uint8", "cmyk"), [255, 0, 0, 255]),
        ([0, 100, 100, 0], PixelFormat("float32", "cmyk"), [255, 0, 0, 255]),
        ([53.24, 80.09, 67.2], PixelFormat("float32", "lab"), [255, 0, 0, 255]),
        ([255, 128, 128], PixelFormat("uint8", "lab"), [255, 255, 255, 255]),
        ([np.nan, np.inf, -3], PixelFormat("float32", "rgb"), [0, 255, 0, 255]),
    ],
)
def test_marks_of_each_layout_keep_their_colours(values, layout, expected):
    assert to_srgb(np.array([[values]], layout.dtype), layout)[0, 0] == pytest.approx(expected, abs=1)


@pytest.mark.parametrize("folder", ["engine/lacuna_client", "gimp_plugin", "krita_plugin"])
def test_what_runs_in_an_editor_is_python_3_8(folder):
    for path in (PROJECT / folder).rglob("*.py"):
        ast.parse(path.read_text(encoding="utf-8"), feature_version=(3, 8))
