"""No copy of the old picture comes through, wherever it was hidden. What is left out is named in one line."""

import base64
import contextlib
import io
import re
import struct
import zlib
from pathlib import Path

import imagecodecs
import numpy as np
import OpenEXR
import pillow_heif
import pytest
import tifffile
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, PngImagePlugin

import lacuna as engine
from lacuna.files import blocks, formats
from lacuna.files.picture import Picture

from .samples import HOLE, ICC, assert_filled, camera_exif, load, save, scene, xmp_of

PREVIEW = imagecodecs.jpeg8_encode(scene())
IN_BASE64 = base64.encodebytes(PREVIEW).decode()
SIGNS = PREVIEW[-200:-170], PREVIEW[:12].hex().encode(), IN_BASE64[:24].encode()
KEYWORD = b"\x1c\x02\x19\x00\x04boat"
IPTC = KEYWORD + b"\x1c\x02\xca" + struct.pack(">H", len(PREVIEW)) + PREVIEW


def assert_no_preview(path):
    data = Path(path).read_bytes()
    for found in re.finditer(rb"\0\0x[\x01\x5e\x9c\xda]", data):  # PNG's compressed chunks
        with contextlib.suppress(zlib.error):
            data += zlib.decompressobj().decompress(data[found.start() + 2 :])
    assert not [sign for sign in SIGNS if sign in data]


def exif_with(main=(), shot=()):
    exif = Image.Exif()
    exif.update({0x010F: "Maker", 0x8769: {0x9003: "2020:01:02 03:04:05", **dict(shot)}, **dict(main)})
    return exif.tobytes()


def with_thumbnail(start_tag, length_tag):
    main = struct.pack("<HHHIII", 1, 0x0112, 3, 1, 1, 26)
    thumbnail = struct.pack("<HHHIIHHIII", 2, start_tag, 4, 1, 56, length_tag, 4, 1, len(PREVIEW), 0)
    return b"Exif\0\0II*\0\x08\0\0\0" + main + thumbnail + PREVIEW


def segment(number, body):
    return bytes([0xFF, 0xE0 + number]) + struct.pack(">H", len(body) + 2) + body


def resource(code, data):
    return b"8BIM" + struct.pack(">HHI", code, 0, len(data)) + data + bytes(len(data) % 2)


def box(name, body):
    return struct.pack(">I4s", 8 + len(body), name) + body


def raw_profile(name, block):
    return f"Raw profile type {name}", f"\n{name}\n{len(block):8}\n{block.hex(chr(10), -36)}\n"


# Keywords for saving a JPEG, and a word of the warning.
HIDDEN = {
    "thumbnail": ({"exif": with_thumbnail(0x0201, 0x0202)}, "thumbnail"),
    "strips": ({"exif": with_thumbnail(0x0111, 0x0117)}, "thumbnail"),
    "maker note": ({"exif": exif_with(shot={0x927C: PREVIEW})}, "maker's notes"),
    "unknown tag": ({"exif": exif_with(main={0xC7A1: PREVIEW})}, "0xC7A1"),
    "known tag": ({"exif": exif_with(shot={0xA302: PREVIEW})}, "CFAPattern"),
    "user comment": ({"exif": exif_with(shot={0x9286: b"ASCII\0\0\0" + PREVIEW})}, "UserComment"),
    "description": ({"exif": exif_with(main={0x010E: IN_BASE64})}, "ImageDescription"),
    "GImage": ({"xmp": xmp_of(attributes=f'GImage:Data="{IN_BASE64}"')}, "second picture"),
    "PageInfo": ({"xmp": xmp_of(f'<xmp:PageInfo xmpGImg:image="{IN_BASE64}"/>')}, "thumbnail"),
    "Thumbnails": ({"xmp": xmp_of(f'<xmp:Thumbnails xmpGImg:image="{IN_BASE64}"/>')}, "thumbnail"),
    "new namespace": ({"xmp": xmp_of(f"<new:Look>{IN_BASE64}</new:Look>")}, "Look"),
    "new property": ({"xmp": xmp_of(f"<xmp:Look>{IN_BASE64}</xmp:Look>")}, "Look"),
    "IPTC": ({"extra": segment(13, b"Photoshop 3.0\0" + resource(1028, IPTC))}, "thumbnail"),
    "resource": ({"extra": segment(13, b"Photoshop 3.0\0" + resource(1036, PREVIEW))}, "thumbnail"),
    "comment": ({"comment": PREVIEW}, "comment"),
    "after the profile": ({"icc_profile": ICC + PREVIEW}, "after the ICC profile"),
    "after the EXIF": ({"exif": exif_with() + PREVIEW}, "unlisted data"),
    "segment": ({"extra": segment(4, PREVIEW)}, "APP4"),
}


@pytest.mark.parametrize("place", HIDDEN)
def test_in_a_file(lacuna, place):
    how, word = HIDDEN[place]
    save("in.jpg", scene(), **how)
    with pytest.raises(AssertionError):
        assert_no_preview("in.jpg")
    for target in ("jpg", "png", "tif", "webp", "avif", "heic", "jxl"):
        said = lacuna.fill("in.jpg", f"out.{target}")
        assert word in said and said.count("\n") == 1
        assert_no_preview(f"out.{target}")


@pytest.mark.parametrize("place", [place for place in HIDDEN if place != "segment"])
def test_in_a_pillow_image(tmp_path, place):
    image = Image.open(save(tmp_path / "in.jpg", scene(), dpi=(300, 300), **HIDDEN[place][0]))
    with pytest.warns(UserWarning, match=HIDDEN[place][1]):
        info = engine.fill(image, HOLE).info
    left = repr(info)
    assert any(repr(sign)[2:12] in repr(image.info) for sign in (PREVIEW[:11], IN_BASE64.encode()))
    assert not any(repr(sign)[2:12] in left for sign in (PREVIEW[:11], IN_BASE64.encode()))
    assert info["dpi"] == (300, 300)


def test_a_pillow_image_keeps_its_plain_metadata_without_a_word(tmp_path, recwarn):
    how = {"exif": camera_exif(6), "xmp": xmp_of(), "icc_profile": ICC, "comment": "Hello"}
    image = Image.open(save(tmp_path / "in.jpg", scene(), **how))
    filled = engine.fill(image, HOLE)
    assert filled.info.keys() == image.info.keys() and not recwarn.list
    assert (filled.info["icc_profile"], filled.info["comment"]) == (ICC, b"Hello") and b"caption" in filled.info["xmp"]
    assert (filled.getexif()[0x0112], filled.getexif().get_ifd(0x8825)) == (6, {1: "N"})


def test_in_a_pngs_texts(lacuna):
    texts = PngImagePlugin.PngInfo()
    for keyword, words in (
        raw_profile("exif", exif_with(shot={0x927C: PREVIEW})),
        raw_profile("xmp", xmp_of(attributes=f'GImage:Data="{IN_BASE64}"')),
        raw_profile("iptc", IPTC),
        raw_profile("8bim", resource(1036, PREVIEW)),
        raw_profile("app4", PREVIEW),
        ("Comment", IN_BASE64),
        ("exif:MakerNote", ", ".join(map(str, PREVIEW))),
        ("Title", "A title"),
    ):
        texts.add_text(keyword, words, zip=True)
    assert "app4, Comment, exif:MakerNote" in lacuna.fill(save("in.png", scene(), pnginfo=texts), "out.png")
    assert_no_preview("out.png")
    image = Image.open("out.png")
    assert (image.info["Title"], image.getexif()[0x010F]) == ("A title", "Maker") and b"caption" in image.info["xmp"]
    assert image.text.keys() == {"Title", "XML:com.adobe.xmp", "Raw profile type iptc"}
    assert KEYWORD.hex() in image.text["Raw profile type iptc"]
    with pytest.warns(UserWarning, match="maker's notes"):
        assert engine.fill(Image.open("in.png"), HOLE).info.keys() == {"exif", "xmp", "Title"}


def test_in_a_tiff_a_gif_and_an_openexr(lacuna):
    tags = [(33723, 7, None, IPTC), (50_999, 7, None, PREVIEW), (42112, "s", 0, IN_BASE64)]
    tifffile.imwrite("in.tif", scene(), description=IN_BASE64, metadata=None, extratags=tags)
    save("in.gif", scene(), comment=IN_BASE64)
    small = OpenEXR.PreviewImage(np.frombuffer(PREVIEW[-256:], np.uint32).reshape(8, 8).copy())
    OpenEXR.File({"comments": IN_BASE64, "look": small}, {"RGB": scene(3, "float32")}).write("in.exr")
    for suffix, word in (("tif", "0xC737"), ("gif", "comment"), ("exr", "look")):
        assert word in lacuna.fill(f"in.{suffix}", f"out.{suffix}")
        assert_no_preview(f"out.{suffix}")


def test_ultra_hdr_with_a_video_and_credentials_is_named_and_no_longer_declared(lacuna):
    claims = 'hdrgm:Version="1.0" GCamera:MotionPhoto="1" dcterms:provenance="self#jumbf=c2pa"'
    save("in.jpg", scene(), xmp=xmp_of(attributes=claims))
    said = lacuna.fill("in.jpg", "out.jpg")
    assert all(word in said for word in ("gain map", "video", "content credentials"))
    assert not re.search(b"hdrgm|Motion|c2pa", Path("out.jpg").read_bytes())
    assert b"a caption" in Path("out.jpg").read_bytes()


C2PA = bytes.fromhex("d8fec3d61b0e483c92975828877ec481")


@pytest.mark.parametrize(
    ("suffix", "appended", "word"),
    [
        ("jpg", box(b"ftyp", b"mp42") + box(b"moov", b""), "video"),
        ("jpg", PREVIEW, "after the picture"),
        ("png", PREVIEW, "after the picture"),
        ("heic", box(b"mpvd", PREVIEW), "video"),
        ("avif", box(b"uuid", C2PA + PREVIEW), "content credentials"),
        ("jxl", box(b"jumb", PREVIEW), "content credentials"),
        ("webp", b"C2PA" + struct.pack("<I", 4) + b"jumb", "content credentials"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_attached_without_a_word_in_the_xmp_is_named_too(lacuna, suffix, appended, word):
    lacuna.fill("scene.png", f"in.{suffix}")
    with open(f"in.{suffix}", "ab") as file:
        file.write(appended)
    assert word in lacuna.fill(f"in.{suffix}", f"out.{suffix}")
    assert_no_preview(f"out.{suffix}")


def test_a_spatial_photos_primary_picture_is_filled(lacuna):
    views, encoded = pillow_heif.from_pillow(Image.fromarray(scene()[::-1].copy())), io.BytesIO()
    views.add_from_pillow(Image.fromarray(scene()))
    views.save(encoded, primary_index=1, quality=95)
    Path("burst.heic").write_bytes(data := encoded.getvalue())
    assert "multi-page" in lacuna.refuses("fill", "burst.heic", "mask.png", "-o", "out.png")
    # The group goes into a new `meta` at the end, so that no picture's offset moves.
    start = data.index(b"meta") - 4
    meta = data[start + 8 : start + int.from_bytes(data[start : start + 4], "big")]
    pair = box(b"grpl", box(b"ster", struct.pack(">5I", 0, 99, 2, 1, 2)))
    Path("spatial.heic").write_bytes(data.replace(b"meta", b"free", 1) + box(b"meta", meta + pair))
    assert "other views" in lacuna.fill("spatial.heic", "out.png")
    assert_filled(scene(), load("out.png"), exact=False)


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.tuples(st.integers(0, 250), st.sampled_from([0, 1, 2, 3, 5, 7, 10, 12, 16, 28, 129, 255])), max_size=5)
)
def test_spoilt_blocks_are_rebuilt_as_far_as_they_go(changes):
    def spoilt(block):
        data = bytearray(block)
        for place, value in changes:
            data[place % len(data)] = value
        return bytes(data)

    picture = Picture(scene(), xmp=spoilt(xmp_of()), iptc=spoilt(IPTC), photoshop=spoilt(resource(2000, bytes(26))))
    picture.read_exif(spoilt(camera_exif(6)))
    picture = blocks.rebuilt(picture, formats.BY_NAME["TIFF"])
    assert picture.exif is None or picture.exif.block().startswith(b"MM")
    written = io.BytesIO()
    formats.BY_NAME["TIFF"].codec().write(picture, written)
    assert np.array_equal(tifffile.imread(io.BytesIO(written.getvalue())), scene())
