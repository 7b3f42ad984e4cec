"""The layers of GIMP 3.2, which the bench's GIMP does not have, as its manual describes them."""

import importlib
import sys
from pathlib import Path
from unittest import mock

import pytest

from lacuna_client.editor.document import NOT_PAINT

KINDS = ("text", "link", "vector")


@pytest.mark.parametrize("kind", [*KINDS, "paint"])
def test_a_layer_that_gimp_draws_is_not_filled_in_place(monkeypatch, kind):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "gimp_plugin/lacuna-fill")
    with mock.patch.dict(sys.modules, {"gi": mock.Mock(), "gi.repository": mock.Mock()}):
        module = importlib.import_module("lacuna_gimp.document")
    answers = {f"is_{each}_layer": each == kind for each in KINDS} | {"get_offsets": (True, 0, 0), "get_parent": None}
    answers |= dict.fromkeys(("is_group", "is_layer_mask", "get_lock_content"), False)
    layer = mock.Mock(**{f"{name}.return_value": value for name, value in answers.items()})
    image = mock.Mock(get_floating_sel=lambda: None, get_layers=lambda: [layer], get_channels=list)
    assert module.GimpDocument(image, [layer], False).layer().unwritable == ("" if kind == "paint" else NOT_PAINT)
