"""TIFFs with further channels and pages, as film scanners write them."""

import numpy as np
import pytest
import tifffile

from .samples import HOLE, assert_filled, scene

RGB = scene(3, "uint16")
PLANES = np.dstack([scene(1, "uint16", seed) for seed in (1, 2)])
UNSPECIFIED, ALPHA = 0, 2


def first_page(path):
    with tifffile.TiffFile(path) as tiff:
        return tiff.pages[0].asarray(), tiff.pages[0].extrasamples


@pytest.mark.parametrize(
    "tags", [(UNSPECIFIED,), (UNSPECIFIED, UNSPECIFIED), (UNSPECIFIED, ALPHA), (ALPHA, UNSPECIFIED)]
)
@pytest.mark.parametrize("photometric", ["rgb", "minisblack"])
def test_further_channels_keep_their_tags_and_are_filled_too(lacuna, tags, photometric):
    colours = RGB if photometric == "rgb" else RGB[..., :1]
    further = np.where(np.array(tags) == ALPHA, np.uint16(65535), PLANES[..., : len(tags)])
    stored = np.dstack([colours, further])
    tifffile.imwrite("in.tif", stored, photometric=photometric, extrasamples=tags, planarconfig="contig")
    assert lacuna.fill("in.tif", "out.tif") == ""
    written, written_tags = first_page("out.tif")
    assert_filled(colours, written[..., : -len(tags)])
    assert written_tags == tags
    for index in np.flatnonzero(np.array(tags) == UNSPECIFIED):
        assert_filled(further[..., index], written[..., index - len(tags)])


@pytest.mark.parametrize("flags", [("--cover-fringe",), ("--grow", 2), ("--reference", "scene.png")])
def test_they_change_just_where_the_colours_may(lacuna, flags):
    tifffile.imwrite("in.tif", np.dstack([RGB, PLANES[..., 0]]), photometric="rgb", extrasamples=[UNSPECIFIED])
    lacuna.fill("in.tif", "out.tif", *flags)
    written = first_page("out.tif")[0]
    changed = written[..., 3] != PLANES[..., 0]
    assert written[HOLE, 3].max() < 30_000 and not (changed & (written[..., :3] == RGB).all(axis=2)).any()


def test_they_are_filled_behind_what_is_transparent(lacuna):
    stored = np.dstack([RGB, ~HOLE * np.uint16(65535), PLANES[..., 0]])
    tifffile.imwrite("in.tif", stored, photometric="rgb", extrasamples=[ALPHA, UNSPECIFIED])
    lacuna.succeeds("fill", "in.tif", "--transparent", "-o", "out.tif")
    assert_filled(PLANES[..., 0], first_page("out.tif")[0][..., 4])


def test_another_format_drops_them_with_a_warning(lacuna):
    tifffile.imwrite("in.tif", np.dstack([RGB, PLANES[..., 0]]), photometric="rgb", extrasamples=[UNSPECIFIED])
    assert "further channels" in lacuna.fill("in.tif", "out.png")


def test_extend_keeps_them_in_place(lacuna):
    tifffile.imwrite("in.tif", np.dstack([RGB, PLANES[..., 0]]), photometric="rgb", extrasamples=[UNSPECIFIED])
    lacuna.succeeds("extend", "in.tif", "-o", "out.tif", "--left", 5, "--bottom", 3)
    assert np.array_equal(first_page("out.tif")[0][:-3, 5:, 3], PLANES[..., 0])
    assert "further channels" in lacuna.succeeds("texture", "in.tif", "-o", "t.tif", "--width", 64, "--height", 48)


@pytest.mark.parametrize("is_tagged", [False, True])
def test_a_fourth_channel_is_alpha_without_a_tag_or_when_transparency_is_asked_for(lacuna, is_tagged):
    rgba = np.dstack([RGB, ~HOLE * np.uint16(65535)])
    tifffile.imwrite("in.tif", rgba, photometric="rgb", extrasamples=[UNSPECIFIED])
    if not is_tagged:
        with tifffile.TiffFile("in.tif") as tiff, open("in.tif", "r+b") as file:
            file.seek(tiff.pages[0].tags["ExtraSamples"].offset)
            file.write((337).to_bytes(2, "little"))  # a tag that means nothing here
    lacuna.succeeds("fill", "in.tif", "--transparent" if is_tagged else "mask.png", "-o", "out.tif")
    written, tags = first_page("out.tif")
    assert (tags, written[..., 3].min()) == ((ALPHA,), 65535)


@pytest.mark.parametrize(("thumbnail_type", "infrared_type"), [(1, 4), (1, 0), (0, 0)])
def test_a_scanners_three_pages(lacuna, thumbnail_type, infrared_type):
    with tifffile.TiffWriter("in.tif") as tiff:
        tiff.write(RGB, photometric="rgb", metadata=None)
        tiff.write(scene()[::2, ::2], photometric="rgb", subfiletype=thumbnail_type, metadata=None)
        tiff.write(PLANES[..., 0], subfiletype=2, metadata=None)
    with tifffile.TiffFile("in.tif", mode="r+b") as tiff:
        tiff.pages[2].tags["NewSubfileType"].overwrite(infrared_type)
    assert lacuna.fill("in.tif", "out.tif") == ""
    with tifffile.TiffFile("out.tif") as tiff:
        picture, thumbnail, infrared = (page.asarray() for page in tiff.pages)
        assert tiff.pages[2].subfiletype == infrared_type
    assert_filled(RGB, picture)
    assert_filled(PLANES[..., 0], infrared)
    assert thumbnail.shape == (24, 32, 3)
    assert np.abs(thumbnail - picture[::2, ::2] / 257).max() < 20  # and so no longer shows what was removed
