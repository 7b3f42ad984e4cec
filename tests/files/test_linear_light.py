"""Pixels and their profile agree, whatever the curve of the input and the output."""

import io
import struct

import numpy as np
import OpenEXR
import pytest
import tifffile
from PIL import Image, ImageCms

from lacuna.metadata import icc
from lacuna.pixels.convert import from_unit

from .samples import HOLE, ICC

GREY, LIGHT = 0.5, 0.214  # the same shade, with sRGB's curve and without


def linear_profile():
    """sRGB's, with its curve made a plain power of 1."""
    start = ICC.index(b"para")
    return ICC[:start] + struct.pack(">4s4xH2xI", b"para", 0, 65536) + ICC[start + 16 :]


def write_tiff(value, dtype, profile=None):
    pixels = from_unit(np.full((*HOLE.shape, 3), value), np.dtype(dtype))
    tifffile.imwrite("in.tif", pixels, photometric="rgb", iccprofile=profile)


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
@pytest.mark.parametrize("suffix", ["jpg", "png", "webp"])
@pytest.mark.parametrize("flags", [["--linear"], []])
def test_a_linear_tiff_looks_the_same_in_another_format(lacuna, dtype, suffix, flags):
    write_tiff(LIGHT, dtype, linear_profile())
    lacuna.fill("in.tif", f"out.{suffix}", *flags)
    with Image.open(f"out.{suffix}") as image:
        shown = ImageCms.profileToProfile(image, io.BytesIO(image.info["icc_profile"]), io.BytesIO(ICC))
    assert shown.getpixel((0, 0)) == pytest.approx([255 * GREY] * 3, abs=3)


def test_a_profile_whose_curve_cannot_be_changed_is_dropped_with_a_warning(lacuna):
    write_tiff(LIGHT, "uint16", linear_profile().replace(b"chrm", b"A2B0", 1))
    assert "ICC profile" in lacuna.fill("in.tif", "out.jpg", "--linear")
    with Image.open("out.jpg") as image:
        assert "icc_profile" not in image.info


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float16", "float32", "float64"])
@pytest.mark.parametrize("is_linear", ["no", "by flag", "by profile"])
def test_exr_is_made_linear_unless_it_is_already(lacuna, dtype, is_linear):
    write_tiff(GREY if is_linear == "no" else LIGHT, dtype, linear_profile() if is_linear == "by profile" else ICC)
    lacuna.fill("in.tif", "out.exr", *["--linear"] * (is_linear == "by flag"))
    written = OpenEXR.File("out.exr").channels()["RGB"].pixels
    assert written.dtype == ("float16" if dtype == "float16" else "float32")
    assert written[0, 0] == pytest.approx([LIGHT] * 3, abs=0.004)


@pytest.mark.parametrize("profile", [b"", ICC[:140], ICC[:300], bytes(128) + b"\xff" * 40])
def test_a_damaged_profile_has_no_curves(profile):
    assert (icc.is_linear(profile), icc.with_curve(profile, False)) == (False, None)
