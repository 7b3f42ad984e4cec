import pytest

from .scenes import photo, soft_hole


@pytest.mark.parametrize(("output", "grow"), [("in-place", 0), ("in-place", 4), ("new-layer", 4)])
def test_undo_restores_everything_and_the_selection_never_changes(editor, output, grow):
    editor.open(photo())
    editor.prepare(soft_hole())
    before, selection = editor.state(), editor.read_selection()
    assert editor.run(sample="below", output=output, grow=grow) is None
    assert editor.read_selection() == selection
    assert editor.active() == [editor.layers()[-1] if editor.name == "gimp" else "Photo"]
    assert editor.is_modified()
    for _ in range(2 if (editor.name, output) == ("krita", "in-place") else 1):
        assert editor.state() != before
        editor.undo()
    assert editor.state() == before
    assert editor.active() == ["Photo"]
