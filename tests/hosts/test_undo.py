import time

import pytest

from .scenes import photo, soft_hole


@pytest.mark.parametrize(("output", "grow"), [("in-place", 0), ("in-place", 4), ("new-layer", 4)])
def test_one_undo_restores_everything_and_the_artists_layer_stays_active(editor, output, grow):
    editor.open(photo())
    editor.add("Above", photo(size=(24, 24)))
    editor.prepare(soft_hole())
    before, selection = editor.state(), editor.read_selection()
    assert editor.run(sample="below", output=output, grow=grow) is None
    assert editor.read_selection() == selection
    assert editor.is_modified()
    after = editor.state()
    for step, state in ((None, after), (editor.undo, before), (editor.redo, after), (editor.undo, before)):
        if step:
            step()
        time.sleep(0.4)  # Krita picks the active layer late
        assert editor.state() == state
        assert editor.active() == ["Photo"]
    assert editor.run() is None
