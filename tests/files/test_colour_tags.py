"""Colours that a file states by numbers look the same in another format."""

import io
import struct
import sys
from pathlib import Path

import imagecodecs
import numpy as np
import OpenEXR
import pillow_heif
import pytest
from PIL import Image, ImageCms, PngImagePlugin

from lacuna.pixels.convert import to_gamma

from .samples import HEIGHT, WIDTH, save, scene

PQ, GREY, RED = bytes([9, 16, 0, 1]), 100, (150, 90, 80)
P3_CORNERS = (0.68, 0.32, 0.265, 0.69, 0.15, 0.06)
P3_TO_SRGB = np.array([[1.2249, -0.2249, 0], [-0.0421, 1.0421, 0], [-0.0196, -0.0786, 1.0983]])


def png_with(pixels, **chunks):
    info = PngImagePlugin.PngInfo()
    for name, body in chunks.items():
        info.add(name.encode(), body)
    return save("in.png", pixels, pnginfo=info)


def flat(colour):
    return np.full((HEIGHT, WIDTH, np.size(colour)), colour, np.uint8).squeeze()


def shown(path):
    """The first pixel in sRGB, by Little CMS."""
    image = Image.open(path)
    profile = io.BytesIO(image.info["icc_profile"])
    return ImageCms.profileToProfile(image, profile, ImageCms.createProfile("sRGB"), outputMode="RGB").getpixel((0, 0))


def in_srgb(light):
    return pytest.approx(tuple(255 * to_gamma(np.broadcast_to(light, 3).astype(float))), abs=2)


@pytest.mark.parametrize("power", [1.0, 1.8])
@pytest.mark.parametrize(("colour", "target"), [(GREY, "tif"), (RED, "tif"), (RED, "jpg"), (RED, "webp")])
def test_a_gamma(lacuna, power, colour, target):
    assert lacuna.fill(png_with(flat(colour), gAMA=struct.pack(">I", round(100_000 / power))), f"out.{target}") == ""
    assert shown(f"out.{target}") == in_srgb((np.array(colour) / 255) ** power)


def test_primaries(lacuna):
    corners = struct.pack(">8I", *(round(100_000 * each) for each in (0.3127, 0.329, *P3_CORNERS)))
    lacuna.fill(png_with(flat(RED), gAMA=struct.pack(">I", 100_000), cHRM=corners), "out.tif")
    assert shown("out.tif") == in_srgb(P3_TO_SRGB @ RED / 255)
    light = np.float32(flat(RED) / 255)
    OpenEXR.File({"chromaticities": (*P3_CORNERS, 0.3127, 0.329)}, {"RGB": light}).write("in.exr")
    lacuna.fill("in.exr", "out.webp")
    assert shown("out.webp") == in_srgb(P3_TO_SRGB @ RED / 255)


@pytest.mark.parametrize(("codes", "value", "candelas"), [(PQ, 130, 101.7), (bytes([9, 18, 0, 1]), 128, 51.1)])
def test_hdr_is_shown_with_paper_white_at_203_candelas(lacuna, codes, value, candelas):
    assert lacuna.fill(png_with(flat([value] * 3), cICP=codes), "out.tif") == ""
    assert shown("out.tif") == in_srgb(candelas / 203)


@pytest.mark.skipif(sys.version_info < (3, 11), reason="needs Python 3.11, for a recent imagecodecs")
def test_hdr_stays_hdr_from_format_to_format(lacuna):
    deep = scene(3, "uint16") >> 6
    Path("0.avif").write_bytes(imagecodecs.avif_encode(deep, bitspersample=10, primaries=9, transfer=16))
    lacuna.fill("0.avif", "1.tif")
    lacuna.fill("1.tif", "2.png")
    lacuna.fill("2.png", "3.heic")
    lacuna.fill("3.heic", "4.avif")
    assert b"cICP" + PQ in Path("2.png").read_bytes()
    assert all(b"colrnclx\0\x09\0\x10" in Path(name).read_bytes() for name in ("3.heic", "4.avif"))


def test_a_heics_codes(lacuna):
    how = {"color_primaries": 12, "transfer_characteristics": 8, "quality": 100}
    pillow_heif.encode("RGB", (WIDTH, HEIGHT), flat(RED).tobytes(), "in.heic", **how)
    lacuna.fill("in.heic", "out.tif")
    assert shown("out.tif") == in_srgb(P3_TO_SRGB @ RED / 255)


def test_the_usual_gamma_needs_no_profile_and_a_format_without_one_says_so(lacuna):
    assert lacuna.fill(png_with(scene(), gAMA=struct.pack(">I", 45_455)), "out.tif") == ""
    assert "icc_profile" not in Image.open("out.tif").info
    assert "ICC profile" in lacuna.fill(png_with(scene(), cICP=PQ), "out.bmp")
