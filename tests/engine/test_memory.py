"""What keeps the memory down, on pictures made small by lowering the limits. benchmarks/memory.py has the peaks."""

import cv2
import numpy as np
import pytest

import lacuna
from lacuna.compute import memory
from lacuna.methods.auto import Auto
from lacuna.pipeline import reducing
from lacuna.tasks import texture

from .pictures import METHODS, bricks, damaged, disc, error, grain, grass, rectangle, redness, rough

SHAPE = (301, 363)
HOLE = rectangle(SHAPE, 90, 101, 131, 150)


@pytest.fixture
def shapes(monkeypatch):
    """Those of the problems that the default method gets."""
    seen, complete = [], Auto.complete
    monkeypatch.setattr(Auto, "complete", lambda self, problem: seen.append(problem.shape) or complete(self, problem))
    return seen


@pytest.fixture
def little_room(monkeypatch):
    for name, value in {"_LEAST_HOLE": 1000, "_MOST_AT_FULL_SIZE": 4e6, "_MOST_REDUCED": 4e6}.items():
        monkeypatch.setattr(reducing, name, value)


def test_a_large_hole_is_filled_smaller_and_gets_the_finest_grain_back(little_room, shapes):
    picture, heard = rough(SHAPE, (60, 140, 50), blur=0), []
    filled = lacuna.fill(damaged(picture, HOLE), HOLE, progress=heard.append)
    assert shapes == [(151, 182)] and heard == sorted(heard) and heard[-1] == 1
    assert np.array_equal(filled[~HOLE], picture[~HOLE]) and np.array_equal(filled, lacuna.fill(picture, HOLE))
    assert grain(filled, HOLE) == pytest.approx(grain(picture, HOLE), rel=0.1)


def test_its_pattern_stays_exact_and_gains_no_colours(little_room):
    filled = lacuna.fill(damaged(bricks(SHAPE), HOLE), HOLE)
    assert error(filled, bricks(SHAPE), HOLE).mean() < 2
    assert len(np.unique(filled.reshape(-1, 3), axis=0)) == 2


@pytest.mark.parametrize("method", METHODS)
def test_every_method_then_still_copies_only_from_the_source(little_room, method):
    picture, source = grass(SHAPE), ~rectangle(SHAPE, 0, 0, 70, 363)
    picture[~source] = rough(SHAPE, (200, 40, 40), 30, blur=0)[~source]
    filled = lacuna.fill(picture[:, :, :3] / 255, HOLE, method, "draft", source=source) * 255
    assert redness(filled)[HOLE].max() < -60


def test_a_large_texture_grows_in_tiles_that_do_not_show(monkeypatch, shapes):
    for name, value in {"_LARGEST_AT_ONCE": 10_000, "_TILE": 120, "_OVERLAP": 24}.items():
        monkeypatch.setattr(texture, name, value)
    sample, heard = rough((80, 80), (60, 140, 50), blur=2), []
    grown = lacuna.texture(sample, 360, 240, progress=heard.append).astype(float)[..., 1]
    assert len(shapes) == 6 and max(map(np.prod, shapes)) < grown.size / 2
    assert heard == sorted(heard) and heard[-1] == 1
    assert np.array_equal(grown[90:150, 150:210], sample[10:70, 10:70, 1])
    for steps in (np.abs(np.diff(grown, axis=0)).mean(axis=1), np.abs(np.diff(grown, axis=1)).mean(axis=0)):
        assert steps.max() < 1.5 * np.median(steps)
    assert grown[:120, :120].std() == pytest.approx(sample[..., 1].std(), rel=0.25)


def test_a_dark_texture_stays_as_light_at_the_edge_where_its_sample_is_laid():
    """Or every tile would end in a dark band."""
    sample = rough((120, 120), (24, 24, 24), 5, blur=5)
    grown = lacuna.texture(sample, 700, 700, quality="draft")
    assert grown[:, -4:].mean() == pytest.approx(sample.mean(), rel=0.15)


def test_what_cannot_fit_is_refused_before_any_work(monkeypatch, shapes, tmp_path):
    (tmp_path / "meminfo").write_text("MemAvailable:  400000 kB\nSwapFree:  100000 kB\n")
    monkeypatch.setattr(memory, "_SYSTEM", tmp_path / "meminfo")
    picture, hole = np.zeros((4000, 6000, 3), np.uint8), rectangle((4000, 6000), 400, 600, 3100, 4600)
    for work in (
        lambda: lacuna.fill(picture, hole),
        lambda: lacuna.texture(grass((64, 64)), 16_000, 16_000),
        lambda: lacuna.extend(grass((64, 64)), left=16_000, top=16_000),
    ):
        with pytest.raises(lacuna.LacunaError, match=r"out of memory.*needs at least 1\.\d GB"):
            work()
    assert not shapes
    lacuna.fill(picture, disc(hole.shape, 500, 500, 20))


def test_a_containers_limit_counts(monkeypatch, tmp_path):
    monkeypatch.setattr(memory, "_SYSTEM", tmp_path / "absent")
    monkeypatch.setattr(memory, "_CONTAINER", tmp_path)
    (tmp_path / "memory.stat").write_text("anon 200000000\nfile 700000000\n")
    (tmp_path / "memory.max").write_text("max\n")
    memory.require(9e8)
    (tmp_path / "memory.max").write_text("1000000000\n")
    memory.require(7e8)
    with pytest.raises(lacuna.LacunaError):
        memory.require(9e8)


def test_opencv_running_out_is_a_plain_error_and_its_other_errors_are_not(monkeypatch):
    def fill_with(side):
        monkeypatch.setattr(Auto, "complete", lambda *_: cv2.resize(np.zeros((2, 2)), (side, side)))
        lacuna.fill(grass(SHAPE), HOLE)

    with pytest.raises(lacuna.LacunaError, match="out of memory") as raised:
        fill_with(2**28)  # more than any address space holds
    assert isinstance(raised.value.__cause__, cv2.error)
    with pytest.raises(cv2.error):
        fill_with(0)
