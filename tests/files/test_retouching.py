"""The commands that select, remove, lift, move and patch."""

import io

import numpy as np
import pytest
from PIL import Image

import lacuna
from engine import street
from engine.pictures import away_from, error, redness
from lacuna.cli.main import main

PICTURE, THING, SHADOW = street.sunny()
LOOSE = away_from(THING) < 12
same = np.testing.assert_array_equal


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder that holds photo.png and mask.png. Returns what it said."""
    monkeypatch.chdir(tmp_path)
    Image.fromarray(PICTURE).save("photo.png")
    Image.fromarray(LOOSE).save("mask.png")

    def command(words, code=0):
        actual, said = main(words.split()), capsys.readouterr().err
        assert actual == code, said
        return said

    return command


def load(name):
    return np.array(Image.open(name))


def test_a_point_removes_a_thing_with_its_shadow_or_selects_it(run, real_models):
    real_models("selection")
    run("remove photo.png --at 150,135 -o clean.png --save-mask taken.png")
    assert redness(load("clean.png")).max() < 40 and error(load("clean.png"), street.pavement(), SHADOW).mean() < 12
    same(load("clean.png")[load("taken.png") == 0], PICTURE[load("taken.png") == 0])
    run("remove photo.png --at 150,135 --keep-shadow -o kept.png")
    same(load("kept.png")[240:], PICTURE[240:])
    run("select photo.png --at 150,135 --not-at 141,200 -o thing.png")
    same(load("thing.png") > 0, lacuna.select(PICTURE, [(150, 135)], [(141, 200)]))
    assert "no thing was found there" in run("remove photo.png --at 380,30 -o ground.png")
    same(load("ground.png"), PICTURE)
    assert "420,9 is off the picture" in run("remove photo.png --at 420,9 -o off.png", 2)


def test_a_batch_removes_bystanders_and_says_where_there_are_none(run, real_models, tmp_path):
    real_models("selection", "people")
    (tmp_path / "in").mkdir()
    (picture, points), empty = street.gallery(), street.launch_pad()
    Image.fromarray(picture).save("in/people.png")
    Image.fromarray(empty).save("in/empty.png")
    assert "empty.png: nobody was found" in run("batch in --people -o out --jobs 1")
    same(load("out/empty.png"), empty)
    assert [(load("out/people.png")[y, x] != picture[y, x]).any() for x, y in points] == [False, True, True]
    run("select in/people.png --everyone -o all.png")
    assert all(load("all.png")[y, x] for x, y in points)


def test_a_missing_model_is_named_with_its_size_and_offered_at_a_terminal(run, monkeypatch):
    assert "(156 MB): download it with `lacuna model selection`" in run("remove photo.png --people -o out.png", 2)
    typed, downloads = io.StringIO("y\n"), []
    monkeypatch.setattr(typed, "isatty", lambda: True)
    monkeypatch.setattr("sys.stdin", typed)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr("lacuna.models.store.download", lambda model, progress: downloads.append(model.name))
    assert "(156 MB). Download it now?" in run("select photo.png --at 5,5 -o out.png", 2)
    assert downloads == ["selection"]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("lift photo.png mask.png --strength 70", lambda: lacuna.lift(PICTURE, LOOSE, 70)),
        ("move photo.png mask.png --dx 150 --dy -20 --keep", lambda: lacuna.move(PICTURE, LOOSE, 150, -20, True)),
        ("fill photo.png mask.png --patch-from 120,-80", lambda: lacuna.fill(PICTURE, LOOSE, patch_from=(120, -80))),
        ("select photo.png --within mask.png", lambda: lacuna.select(PICTURE, within=LOOSE) * 255),
    ],
    ids=["lift", "move", "patch", "loop"],
)
def test_a_command_gives_what_the_function_does(run, words, expected):
    run(f"{words} -o out.png")
    same(load("out.png"), expected())


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("remove photo.png", "give --at X,Y"),
        ("move photo.png mask.png", "give --dx or --dy"),
        ("move photo.png mask.png --dx 900", "right off the picture"),
        ("fill photo.png mask.png --patch-from 2,2", "inside the hole"),
        ("batch . mask.png --people", "finds what to remove itself"),
    ],
)
def test_what_cannot_be_done_gets_a_plain_message_and_no_file(run, tmp_path, words, cause):
    assert cause in run(f"{words} -o out.png", 2)
    assert not (tmp_path / "out.png").exists()
