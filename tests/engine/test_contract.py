"""What every method promises, for every dtype and layout."""

import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lacuna
from lacuna.compute import threads
from lacuna.pixels.convert import nominal_white
from lacuna_client import options, reach

from .pictures import METHODS, bricks, disc, grass, noise, rectangle, redness

DTYPES = ["uint8", "uint16", "uint32", "float16", "float32", "float64"]
LAYOUTS = [(None, "rgb"), *((n, "rgb") for n in (1, 2, 3, 4)), (4, "cmyk"), (5, "cmyk"), (3, "lab"), (4, "lab")]

every_method = pytest.mark.parametrize("method", METHODS)


def picture(size, channels, dtype, seed):
    values = np.clip(0.5 + 0.1 * noise((*size, channels or 1), seed), 0, 1) * nominal_white(np.dtype(dtype))
    return values.astype(dtype).reshape(*size, *([channels] if channels else []))


@st.composite
def cases(draw):
    size = draw(st.integers(2, 70)), draw(st.integers(2, 70))
    (channels, model), dtype = draw(st.sampled_from(LAYOUTS)), draw(st.sampled_from(DTYPES))
    mask = np.zeros(size)
    for amount in [draw(st.sampled_from([0.3, 1])), 1]:
        corner = [draw(st.integers(0, side - 1)) for side in size]
        mask[rectangle(size, *corner, draw(st.integers(1, 24)), draw(st.integers(1, 24)))] = amount
    mask[0, 0] = 0
    keywords = {"color_model": model, "linear": draw(st.booleans()), "quality": "draft"}
    return picture(size, channels, dtype, draw(st.integers(0, 99))), mask, keywords


@every_method
@settings(max_examples=20, deadline=None, derandomize=True, database=None)
@given(case=cases())
def test_only_the_hole_changes_and_its_past_has_no_influence(method, case):
    image, mask, keywords = case
    other = image.copy()
    other[mask == 1] = np.nan if image.dtype.kind == "f" else 1
    image.flags.writeable = False
    filled = lacuna.fill(image, mask, method, **keywords)
    assert (filled.shape, filled.dtype) == (image.shape, image.dtype)
    assert np.isfinite(filled).all()
    assert filled[mask == 0].tobytes() == image[mask == 0].tobytes()
    assert lacuna.fill(np.asfortranarray(other), mask, method, **keywords).tobytes() == filled.tobytes()


@every_method
@pytest.mark.parametrize(("dtype", "layout"), list(zip(DTYPES + DTYPES[:3], LAYOUTS, strict=True)))
def test_the_fill_looks_like_its_surroundings_in_every_layout(method, dtype, layout):
    image, hole = picture((64, 64), layout[0], dtype, 0), disc((64, 64), 30, 30, 9)
    image[hole] = 0
    filled = lacuna.fill(image, hole, method, "draft", color_model=layout[1])
    assert filled[hole].astype(float).mean(axis=0) / nominal_white(image.dtype) == pytest.approx(0.5, abs=0.12)


def on_one_thread_and_two(*arguments):
    fills, before = [], threads.count()
    try:
        for count in (1, 2):
            threads.set_count(count)
            fills.append(lacuna.fill(*arguments, seed=5))
    finally:
        threads.set_count(before)
    return fills


@every_method
@pytest.mark.parametrize("quality", ["draft", "normal", "best"])
def test_the_bytes_do_not_depend_on_the_threads(method, quality):
    assert np.array_equal(*on_one_thread_and_two(grass((150, 170)), disc((150, 170), 70, 80, 42), method, quality))


@every_method
def test_nor_do_they_when_the_rows_and_the_multigrid_are_split(method, monkeypatch):
    split, each = set(), threads.each

    def watched(job, items):
        items = list(items)
        if len(items) > 1:
            split.add(sys._getframe(1).f_globals["__name__"] + "." + sys._getframe(1).f_code.co_name)
        return each(job, items)

    monkeypatch.setattr(threads, "each", watched)
    assert np.array_equal(*on_one_thread_and_two(grass((640, 640)), disc((640, 640), 320, 320, 225), method, "draft"))
    assert "lacuna.compute.threads.by_rows" in split
    assert any(name.startswith("lacuna.compute.multigrid") for name in split)


@every_method
def test_progress_rises_to_one(method):
    seen = []
    lacuna.fill(grass((120, 120)), disc((120, 120), 60, 60, 25), method, "draft", progress=seen.append)
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)
    assert len(set(seen)) > 3


@every_method
def test_an_exception_in_progress_cancels(method):
    def cancel(fraction):
        if 0 < fraction < 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        lacuna.fill(grass((120, 120)), disc((120, 120), 60, 60, 25), method, "draft", progress=cancel)


@every_method
def test_nothing_comes_from_outside_the_source(method):
    shape = (160, 200)
    source = rectangle(shape, 0, 0, 160, 100)
    holes = rectangle(shape, 20, 70, 36, 30) | rectangle(shape, 100, 70, 36, 30)
    filled = lacuna.fill(np.where(source[..., None], grass(shape), bricks(shape)), holes, method, source=source)
    assert redness(filled[holes]).max() < -40


def test_a_plug_ins_crop_gives_the_same_pixels():
    image, hole = grass((500, 600)), disc((500, 600), 250, 300, 20)
    margin = reach.margin(41, 41, options.FillOptions(grow=3, feather=4))
    crop = np.s_[230 - margin : 271 + margin, 280 - margin : 321 + margin]
    whole = lacuna.fill(image, hole, grow=3, feather=4)
    assert np.array_equal(lacuna.fill(image[crop], hole[crop], grow=3, feather=4), whole[crop])
