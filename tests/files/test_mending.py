"""`lacuna mend`, `lacuna find`, and mending in a batch."""

import json
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image

import lacuna as engine
from engine.damage_scenes import SHAPE, damaged, error, laid, sky, specks
from engine.pictures import disc, noise
from lacuna.batch import local
from lacuna.tasks import mend


def read(name):
    return np.array(Image.open(name))


def test_mend_says_how_much_and_saves_the_mask_that_find_writes(lacuna):
    picture = damaged("cracks")[0]
    Image.fromarray(picture).save("old.png")
    said = lacuna.succeeds("mend", "old.png", "--kind", "cracks", "-o", "new.png", "--save-mask", "saved.png")
    found = engine.find_damage(picture, "cracks")
    changed = (read("new.png") != picture).any(axis=2).mean()
    assert f"mended {found.sum():,} pixels of damage, which changed {100 * changed:.2g} % of the picture" in said
    assert np.array_equal(read("new.png"), engine.mend(picture, "cracks"))
    assert "found" in lacuna.succeeds("find", "old.png", "--kind", "cracks", "-o", "found.png")
    assert np.array_equal(read("found.png"), found * 255) and np.array_equal(read("saved.png"), found * 255)


def test_examples_and_where_to_look_come_from_files(lacuna):
    picture, _, options = damaged("losses")
    options["within"] = disc(SHAPE, 150, 200, 140)
    for name, pixels in {"old": picture, **options}.items():
        Image.fromarray(pixels).save(f"{name}.png")
    lacuna.succeeds(
        "mend", "old.png", "--kind", "losses", "--like", "like.png", "--within", "within.png", "-o", "new.png"
    )
    assert np.array_equal(read("new.png"), engine.mend(picture, "losses", **options))


def test_a_sound_picture_is_said_to_be(lacuna):
    Image.fromarray(sky()).save("sky.png")
    assert "found no damage" in lacuna.succeeds("mend", "sky.png", "-o", "same.png")
    assert np.array_equal(read("same.png"), sky())


@pytest.mark.parametrize("as_page", [False, True])
def test_infrared_tells_dust_from_stars(lacuna, as_page):
    dust, sound = specks(seed=1), laid(sky(), specks(seed=2), (250, 250, 250))
    picture = laid(sound, dust, (250, 250, 250)).astype(np.uint16) * 257
    infrared = np.uint16((46000 + 20.0 * sound[..., 0] + 200 * noise(SHAPE)) * (1 - 0.7 * dust))
    if as_page:
        with tifffile.TiffWriter("scan.tif") as tiff:
            tiff.write(picture, photometric="rgb")
            tiff.write(infrared, photometric="minisblack")
    else:
        tifffile.imwrite("scan.tif", np.dstack([picture, infrared]), photometric="rgb", extrasamples=["unspecified"])
    lacuna.succeeds("mend", "scan.tif", "--kind", "dust", "-o", "clean.tif")
    mended = tifffile.imread("clean.tif", key=0)
    assert error(mended[..., :3] / 257, sound) < error(picture / 257, sound) / 4
    assert np.array_equal(tifffile.imread("clean.tif", key=1) if as_page else mended[..., 3], infrared)


def test_infrared_that_shows_the_picture_is_not_trusted(lacuna):
    """As with silver film."""
    picture = np.uint8(damaged("dust")[0] * np.linspace(0.3, 1, SHAPE[1])[:, None])
    tifffile.imwrite("scan.tif", np.dstack([picture, picture[..., 1]]), photometric="rgb", extrasamples=["unspecified"])
    lacuna.succeeds("find", "scan.tif", "-o", "found.png")
    assert np.array_equal(read("found.png") > 0, engine.find_damage(picture))


def test_a_batch_mends_without_masks(lacuna):
    Path("in").mkdir()
    for name, pixels in (("a", damaged("dust")[0]), ("b", sky())):
        Image.fromarray(pixels).save(f"in/{name}.png")
    result = lacuna("batch", "in", "--kind", "dust", "-o", "out", "--jobs", 1, "--json")
    a, b = map(json.loads, result.out.splitlines())
    assert (result.code, b["mended"], b["changed"]) == (0, 0, 0) and a["mended"] > 0
    assert np.array_equal(read("out/a.png"), engine.mend(damaged("dust")[0]))
    assert a["changed"] == pytest.approx((read("out/a.png") != read("in/a.png")).any(axis=2).mean())
    said = lacuna.succeeds("batch", "in", "--kind", "dust", "-o", "again", "--jobs", 1)
    assert f"a.png: mending changed {100 * a['changed']:.2g} %" in said and "b.png: mending changed 0 %" in said


def test_a_tasks_notice_reaches_the_user_everywhere(lacuna, monkeypatch):
    run = mend.run
    monkeypatch.setattr(mend, "run", lambda *given: run(*given)._replace(notices=("they were left",)))
    monkeypatch.setattr(local, "run", lambda jobs, at_once: (job.run() for job in jobs))  # in this process
    Path("in").mkdir()
    for name in "ab":
        Image.fromarray(sky()).save(f"in/{name}.png")
    with pytest.warns(UserWarning, match="they were left") as raised:
        engine.mend(sky())
    assert raised[0].filename == __file__
    said = lacuna.succeeds("mend", "in/a.png", "-o", "new.png")
    assert "warning: they were left" in said and "no damage" not in said
    result = lacuna("batch", "in", "--kind", "dust", "-o", "out", "--json")
    for name, line in zip("ab", map(json.loads, result.out.splitlines()), strict=True):
        assert line["warnings"] == [f"{Path(f'in/{name}.png').absolute()}: they were left"]
        assert line["warnings"][0] in result.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("mend scene.png --kind mould -o new.png", "one of dust"),
        ("mend scene.png --kind losses -o new.png", "--like"),
        ("mend scene.png -o new.png --save-mask new.png", "name of its own"),
        ("mend scene.png -o new.png --save-mask mask.png", "--force"),
        ("find scene.png -o scene.png --force", "would replace the picture"),
        ("find scene.png -o new.png --grow 2", "--grow"),
        ("batch . mask.png --kind dust -o out", "leave out the mask"),
        ("batch . mask.png --sensitivity 3 -o out", "--kind"),
    ],
)
def test_refusals(lacuna, words, message):
    assert message in lacuna.refuses(*words.split())
