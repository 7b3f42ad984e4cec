"""GIF, TGA and PNM."""

from pathlib import Path

import cv2
import numpy as np
import pytest
from PIL import Image

from .samples import HEIGHT, HOLE, WIDTH, assert_filled, load, save, scene


@pytest.mark.parametrize("channels", [1, 3])
@pytest.mark.parametrize("transparent", [False, True])
def test_a_gif_stays_on_its_palette(lacuna, channels, transparent):
    image = Image.fromarray(scene(channels)).convert("P", palette=Image.Palette.ADAPTIVE if channels == 3 else 0)
    image.paste(255, (50, 40, 64, 48))
    image.save("in.gif", optimize=False, **({"transparency": 255} if transparent else {}))
    assert lacuna.fill("in.gif", "out.gif") == ""
    before, after = load("in.gif", "RGBA"), load("out.gif", "RGBA")
    assert_filled(before, after)
    assert after[..., 3].min() == (0 if transparent else 255)


def test_a_gif_from_another_format_says_what_it_drops(lacuna):
    pixels = scene(4)
    pixels[-4:, :, 3], pixels[..., 2] = 0, np.arange(WIDTH)
    warning = lacuna.fill(save("in.png", pixels), "out.gif")
    assert "all but 255 colours" in warning and "partial transparency" in warning
    after = load("out.gif", "RGBA")
    assert_filled(pixels[..., :3] * (pixels[..., 3:] > 0), after[..., :3] * (after[..., 3:] > 0), exact=False)
    assert np.array_equal(after[..., 3] == 0, pixels[..., 3] == 0)


@pytest.mark.parametrize("how", [{}, {"compression": "tga_rle", "orientation": 1}])
@pytest.mark.parametrize("mode", ["L", "LA", "P", "RGB", "RGBA"])
def test_tga(lacuna, mode, how):
    Image.fromarray(scene(4)).convert(mode.replace("P", "RGB")).convert(mode).save("in.tga", **how)
    assert lacuna.fill("in.tga", "out.tga") == ""
    assert_filled(load("in.tga", "RGBA"), load("out.tga", "RGBA"))
    assert Path("out.tga").read_bytes()[:3] == Path("in.tga").read_bytes()[:3]


@pytest.mark.parametrize("is_binary", [0, 1])
@pytest.mark.parametrize("dtype", ["uint8", "uint16"])
@pytest.mark.parametrize(("suffix", "channels"), [("pgm", 1), ("ppm", 3)])
def test_pnm(lacuna, suffix, channels, dtype, is_binary):
    cv2.imwrite(f"in.{suffix}", scene(channels, dtype), [cv2.IMWRITE_PXM_BINARY, is_binary])
    assert lacuna.fill(f"in.{suffix}", f"out.{suffix}") == ""
    assert_filled(scene(channels, dtype), cv2.imread(f"out.{suffix}", cv2.IMREAD_UNCHANGED))


def test_pnm_keeps_its_greatest_value(lacuna):
    pixels, header = scene(1, "uint16") // 66, b"P5\n%d %d\n1000\n" % (WIDTH, HEIGHT)
    Path("in.pgm").write_bytes(header.replace(b"\n", b" # a remark\n", 1) + pixels.astype(">u2").tobytes())
    lacuna.fill("in.pgm", "out.pgm")
    written = Path("out.pgm").read_bytes().removeprefix(header)
    assert_filled(pixels * 65, np.frombuffer(written, ">u2").reshape(pixels.shape) * np.uint16(65))


@pytest.mark.parametrize("is_binary", [0, 1])
def test_pbm_as_a_picture_and_as_a_mask(lacuna, is_binary):
    cv2.imwrite("in.pbm", HOLE * np.uint8(255), [cv2.IMWRITE_PXM_BINARY, is_binary])
    lacuna.fill("in.pbm", "out.pbm", mask="in.pbm")
    assert load("out.pbm").tolist() == np.zeros_like(HOLE).tolist()


@pytest.mark.parametrize("suffix", ["gif", "tga", "ppm"])
def test_half_a_file_is_refused(lacuna, suffix):
    path = Path(save(f"in.{suffix}", scene()))
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert "truncated" in lacuna.refuses("fill", path, "mask.png", "-o", "out.png")
