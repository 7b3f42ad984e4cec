"""The profile, EXIF, XMP, IPTC and the resolution survive."""

import json
import struct
from itertools import pairwise
from pathlib import Path

import numpy as np
import pillow_heif
import pytest
import tifffile
from PIL import Image, ImageOps, IptcImagePlugin, PngImagePlugin

from .samples import HEIGHT, ICC, WIDTH, assert_filled, camera_exif, exiftool, load, save, scene, xmp_of

pillow_heif.register_heif_opener()
WITH_RESOLUTION = ("jpg", "png", "tif")
XMP = xmp_of()


def save_with_metadata(suffix):
    text = PngImagePlugin.PngInfo()
    text.add_itxt("XML:com.adobe.xmp", XMP.decode(), zip=True)
    exif = Image.Exif()
    exif.load(camera_exif())
    if suffix == "tif":
        exif[700] = XMP
    return save(f"in.{suffix}", scene(), icc_profile=ICC, exif=exif, xmp=XMP, dpi=(300, 150), pnginfo=text)


@pytest.mark.parametrize(
    ("source", "target"),
    [(suffix, suffix) for suffix in (*WITH_RESOLUTION, "webp", "avif", "heic")]
    + [("jpg", "tif"), ("tif", "png"), ("png", "jpg")],
)
def test_metadata_survives(lacuna, source, target):
    assert lacuna.fill(save_with_metadata(source), f"out.{target}") == ""
    image = Image.open(f"out.{target}")
    exif = image.getexif()
    assert image.info["icc_profile"] == ICC and b"<dc:source>a caption</dc:source>" in image.info["xmp"]
    assert (exif[0x010F], exif[0x8298]) == ("Maker", "Somebody")
    assert (exif.get_ifd(0x8769)[0x9003], exif.get_ifd(0x8825)[1]) == ("2020:01:02 03:04:05", "N")
    if target in WITH_RESOLUTION:
        assert tuple(map(float, image.info["dpi"])) == pytest.approx((300, 150), abs=0.02)


TAGS = {
    **{"EXIF:Make": "Maker", "EXIF:Artist": "Zoë", "EXIF:Copyright": "© Zoë", "EXIF:InteropIndex#": "R03"},
    **{"EXIF:LensModel": "Wide", "EXIF:LensInfo#": "18 55 undef undef", "EXIF:ISO": 200, "EXIF:Gamma": 2.2},
    **{"EXIF:ExposureTime#": 0.004, "EXIF:ExposureCompensation#": -0.5, "EXIF:WhitePoint": "0.313 0.329"},
    **{"EXIF:DateTimeOriginal": "2020:01:02 03:04:05", "EXIF:GPSLatitude#": 12.5, "EXIF:GPSAltitudeRef#": 1},
    **{"EXIF:UserComment": "海の写真 " * 20 + "!", "EXIF:XPKeywords": ";".join(f"boat{n}" for n in range(80))},
    **{
        "XMP:Title": "Été & <co>",
        "XMP:Title-de": "Sommer",
        "XMP:Subject": "sea",
        "XMP:CreatorWorkEmail": "z@x.invalid",
    },
    **{"XMP:HierarchicalSubject": "Places|Coast", "XMP:Rating": 4, "XMP:ProjectionType": "equirectangular"},
}
OLD_TAGS = {"IPTC:Keywords": "boat", "IPTC:By-line": "Zoë", "IPTC:City": "Brest", "IPTC:DateCreated": "2020:01:02"}


def tagged(path, tags, *flags):
    exiftool(*flags, *(f"-{tag}={value}" for tag, value in tags.items()), path)
    return path


def found_in(path, tags):
    (found,) = json.loads(exiftool("-json", "-G", "-n", path))
    assert "ExifTool:Warning" not in found
    return {tag: found.get(tag.rstrip("#")) for tag in tags}


@pytest.mark.parametrize(("source", "order"), [("jpg", "MM"), ("png", "II"), ("tif", "II")])
def test_an_independent_reader_finds_what_it_wrote(lacuna, source, order):
    path = tagged(
        save(f"in.{source}", scene(), icc_profile=ICC), TAGS | OLD_TAGS, f"-ExifByteOrder={order}", "-Orientation#=1"
    )
    for target in WITH_RESOLUTION:
        assert lacuna.fill(path, f"out.{target}") == ""
        assert found_in(f"out.{target}", TAGS | OLD_TAGS) == TAGS | OLD_TAGS
    moved = {"XMP:Creator": "Zoë", "XMP:City": "Brest", "XMP:DateCreated": "2020:01:02"}
    for target in ("webp", "avif", "heic", "jxl"):
        assert "now in XMP" in lacuna.fill(path, f"out.{target}")
        assert found_in(f"out.{target}", TAGS | moved) == TAGS | moved


@pytest.mark.parametrize("order", ["<", ">"])
def test_exif_is_read_from_a_bigtiff(lacuna, order):
    tifffile.imwrite("in.tif", scene(), bigtiff=True, byteorder=order, extratags=[(315, "s", 0, "Somebody")])
    assert lacuna.fill("in.tif", "out.jpg") == ""
    assert Image.open("out.jpg").getexif()[315] == "Somebody"


def test_a_credit_in_the_type_that_exif_3_added(lacuna):
    name = "Zoë Åberg".encode() + b"\0"
    save("in.jpg", scene(), exif=b"Exif\0\0II*\0" + struct.pack("<IHHHIII", 8, 1, 315, 129, len(name), 26, 0) + name)
    assert lacuna.fill("in.jpg", "out.jpg") == ""
    assert name in Path("out.jpg").read_bytes()


@pytest.mark.parametrize("make", ["Canon", "NIKON CORPORATION"])
def test_a_lens_that_only_the_makers_note_names(lacuna, make):
    def block(note):
        exif = Image.Exif()
        exif.update({0x010F: make, 0x8769: {0x927C: note}})
        return exif.tobytes()

    if make == "Canon":  # its offsets count from the start of the EXIF, and Nikon's from a header in the note
        start = block(b"?" * 28).index(b"????") - 6
        note = struct.pack(">HHHIII", 1, 0x95, 2, 10, start + 18, 0) + b"EF50mm II\0"
    else:
        lens = struct.pack(">HHHIII8I", 1, 0x84, 5, 4, 26, 0, 18, 1, 70, 1, 35, 10, 45, 10)
        note = b"Nikon\0\2\x10\0\0MM\0*\0\0\0\x08" + lens
    assert "maker's notes" in lacuna.fill(save("in.jpg", scene(), exif=block(note)), "out.jpg")
    expected = {0xA434: "EF50mm II"} if make == "Canon" else {0xA432: (18, 70, 3.5, 4.5)}
    assert Image.open("out.jpg").getexif().get_ifd(0x8769) == expected


def clipping_path(knots):
    """With a thumbnail among the resources."""
    path = struct.pack(">HH22x", 0, knots) + b"".join(struct.pack(">H6I", 2, *[n << 8] * 6) for n in range(knots))
    outline = b"8BIM\x07\xd0\x07Outline" + struct.pack(">I", len(path)) + path
    return outline + b"8BIM\x0b\xb7\0\0\0\0\0\x0e\x07Outline" + bytes(6), b"8BIM\x04\x0c\0\0\0\0\0\x06secret"


@pytest.mark.parametrize("knots", [3, 4000])  # the longer takes two of JPEG's segments
def test_a_clipping_path_is_kept_while_it_fits(lacuna, knots):
    path, thumbnail = clipping_path(knots)
    tifffile.imwrite("0.tif", scene(), extratags=[(34377, "B", None, thumbnail + path)])
    assert "thumbnail" in lacuna.fill("0.tif", "1.tif")
    for before, after in pairwise(["1.tif", "2.jpg", "3.jpg", "4.png", "5.tif"]):
        assert lacuna.fill(before, after) == ""
    assert Image.open("5.tif").tag_v2[34377] == path
    assert "paths, which no longer fit" in lacuna.succeeds("extend", "3.jpg", "--left", 4, "-o", "wider.jpg")
    assert b"Outline" not in Path("wider.jpg").read_bytes()
    assert exiftool("-s3", "-ClippingPathName", "3.jpg").strip() == b"Outline"


def test_only_what_is_too_long_for_a_jpeg_is_dropped_and_it_stays_upright(lacuna):
    exif, text = Image.Exif(), PngImagePlugin.PngInfo()
    exif.load(camera_exif(6))
    exif[0x010E] = "many words " * 7000
    text.add_itxt("XML:com.adobe.xmp", xmp_of(f"<dc:coverage>{'many words ' * 7000}</dc:coverage>").decode())
    said = lacuna.fill(save("in.png", scene().swapaxes(0, 1)[::-1].copy(), exif=exif, pnginfo=text), "out.jpg")
    assert "ImageDescription" in said and "dc:coverage" in said
    shown = ImageOps.exif_transpose(Image.open("out.jpg"))
    assert shown.getexif()[0x010F] == "Maker" and b"a caption" in shown.info["xmp"]
    assert_filled(scene(), np.array(shown), exact=False)


def test_a_format_without_metadata_says_so(lacuna):
    assert "drops the ICC profile; EXIF; XMP" in lacuna.fill(save_with_metadata("jpg"), "out.bmp")
    assert Image.open("out.bmp").info["dpi"] == pytest.approx((300, 150), abs=0.02)


def test_iptc_goes_from_tiff_to_jpeg(lacuna):
    tifffile.imwrite("in.tif", scene(), extratags=[(33723, 7, None, b"\x1c\x02\x19\x00\x04boat")])
    lacuna.fill("in.tif", "out.jpg")
    assert IptcImagePlugin.getiptcinfo(Image.open("out.jpg"))[2, 25] in (b"boat", [b"boat"])


def test_a_geotiff_keeps_its_position_while_that_is_true(lacuna):
    tifffile.imwrite("in.tif", scene(), extratags=[(33550, "d", 3, (2.0, 2.0, 0.0)), (34737, "s", 0, "WGS 84|")])
    lacuna.fill("in.tif", "out.tif")
    tags = Image.open("out.tif").tag_v2
    assert (tags[33550], tags[34737]) == ((2, 2, 0), "WGS 84|")
    assert "GeoTIFF" in lacuna.succeeds("extend", "in.tif", "--left", 4, "-o", "wider.tif")


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("target", ["png", "jpg", "tif", "webp", "avif", "heic"])
@pytest.mark.parametrize("junk", [b"junk", b"II*\0\xff\xff\0\0", camera_exif()[6:40]])
def test_damaged_exif_does_not_stop_a_fill(lacuna, junk, target):
    lacuna.fill(save("in.png", scene(), exif=b"Exif\0\0" + junk), f"out.{target}")
    assert_filled(scene(), load(f"out.{target}"), exact=False)


@pytest.mark.parametrize("suffix", ["avif", "heic", "jxl"])
def test_formats_with_a_rotation_of_their_own_are_turned_once(lacuna, suffix):
    turned, xmp = scene().swapaxes(0, 1)[::-1].copy(), xmp_of(attributes='tiff:Orientation="6"')
    lacuna.fill(save("in.webp", turned, lossless=True, exif=camera_exif(6), xmp=xmp), f"out.{suffix}")
    lacuna.fill(f"out.{suffix}", f"again.{suffix}")
    lacuna.fill(f"again.{suffix}", "back.png")
    shown = ImageOps.exif_transpose(Image.open("back.png"))
    assert shown.getexif()[0x010F] == "Maker"
    shown.save("shown.bmp")
    assert_filled(scene(), load("shown.bmp"), exact=False)


def test_exif_follows_a_new_size(lacuna):
    lacuna.succeeds("extend", save_with_metadata("jpg"), "--left", 6, "-o", "out.jpg")
    sizes = Image.open("out.jpg").getexif().get_ifd(0x8769)
    assert (sizes[0xA002], sizes[0xA003]) == (WIDTH + 6, HEIGHT)
