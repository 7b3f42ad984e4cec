"""The profile, EXIF, XMP, IPTC and the resolution survive."""

import json
import shutil
import struct
import subprocess
from pathlib import Path

import pillow_heif
import pytest
import tifffile
from PIL import Image, ImageOps, IptcImagePlugin, PngImagePlugin

from .samples import HEIGHT, ICC, WIDTH, XMP, assert_filled, camera_exif, load, save, scene

pillow_heif.register_heif_opener()
WITH_RESOLUTION = ("jpg", "png", "tif")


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
    assert (image.info["icc_profile"], image.info["xmp"]) == (ICC, XMP)
    assert (exif[0x010F], exif[0x8298]) == ("Maker", "Somebody")
    assert (exif.get_ifd(0x8769)[0x9003], exif.get_ifd(0x8825)[1]) == ("2020:01:02 03:04:05", "N")
    if target in WITH_RESOLUTION:
        assert tuple(map(float, image.info["dpi"])) == pytest.approx((300, 150), abs=0.02)


@pytest.mark.skipif(not shutil.which("exiftool"), reason="needs exiftool: apt install libimage-exiftool-perl")
@pytest.mark.parametrize("suffix", ["jpg", "png", "tif"])
def test_an_independent_reader_finds_what_it_wrote(lacuna, suffix):
    def exiftool(*words):
        return subprocess.run(["exiftool", *words], check=True, capture_output=True).stdout

    tags = {"EXIF:Artist": "Zoë", "EXIF:LensModel": "Wide", "EXIF:InteropIndex#": "R98", "XMP:Title": "Été"}
    tags |= {"EXIF:GPSLatitude#": 12.5, "EXIF:ExposureTime#": 0.004}
    tags |= {"IPTC:Keywords": "boat"} if suffix != "png" else {}
    path = save(f"in.{suffix}", scene(), icc_profile=ICC)
    exiftool(*(f"-{tag}={value}" for tag, value in tags.items()), path)
    lacuna.fill(path, f"out.{suffix}")
    (found,) = json.loads(exiftool("-json", "-G", "-n", f"out.{suffix}"))
    assert {tag: found.get(tag.rstrip("#")) for tag in tags} == tags
    assert "ExifTool:Warning" not in found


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


def test_thumbnails_go_since_they_show_what_was_removed(lacuna):
    main = struct.pack("<HHHIII", 1, 0x0112, 3, 1, 1, 26)
    thumbnail = struct.pack("<HHHIIHHIII", 2, 0x0201, 4, 1, 56, 0x0202, 4, 1, 6, 0) + b"secret"
    xmp = b"<a><xmp:Thumbnails>secret</xmp:Thumbnails></a>"
    save("in.jpg", scene(), exif=b"Exif\0\0II*\0\x08\0\0\0" + main + thumbnail, xmp=xmp)
    assert Path("in.jpg").read_bytes().count(b"secret") == 2
    lacuna.fill("in.jpg", "out.jpg")
    assert b"secret" not in Path("out.jpg").read_bytes()
    assert dict(Image.open("out.jpg").getexif()) == {0x0112: 1}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("target", ["png", "jpg", "tif", "webp", "avif", "heic"])
@pytest.mark.parametrize("junk", [b"junk", b"II*\0\xff\xff\0\0", camera_exif()[6:40]])
def test_damaged_exif_does_not_stop_a_fill(lacuna, junk, target):
    lacuna.fill(save("in.png", scene(), exif=b"Exif\0\0" + junk), f"out.{target}")
    assert_filled(scene(), load(f"out.{target}"), exact=False)


@pytest.mark.parametrize("suffix", ["avif", "heic", "jxl"])
def test_formats_with_a_rotation_of_their_own_are_turned_once(lacuna, suffix):
    save("in.png", scene().swapaxes(0, 1)[::-1].copy(), exif=camera_exif(6))
    lacuna.fill("in.png", f"out.{suffix}")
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
