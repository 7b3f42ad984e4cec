"""Each format keeps its depth, channels and the pixels outside the hole."""

import struct
import sys
import zlib
from pathlib import Path

import imagecodecs
import numpy as np
import OpenEXR
import pillow_heif
import pytest
import tifffile
from PIL import Image, JpegImagePlugin

from .samples import HEIGHT, HOLE, WIDTH, assert_filled, load, save, scene


def write_png(pixels, depth, colour_type, *chunks, interlaced=False, size=(WIDTH, HEIGHT)):
    """in.png, written by hand because no library makes every kind."""

    def row_bytes(row):
        if depth >= 8:
            return row.astype(f">u{depth // 8}").tobytes()
        return np.packbits(np.unpackbits(row[:, None], axis=1)[:, -depth:]).tobytes()

    adam7 = [(0, 0, 8, 8), (0, 4, 8, 8), (4, 0, 8, 4), (0, 2, 4, 4), (2, 0, 4, 2), (0, 1, 2, 2), (1, 0, 2, 1)]
    passes = [pixels[y::down, x::across] for y, x, down, across in adam7] if interlaced else [pixels]
    data = zlib.compress(b"".join(b"\0" + row_bytes(row) for part in passes for row in part))
    header = struct.pack(">IIBBxxB", *size, depth, colour_type, interlaced)
    chunks = [b"IHDR" + header, *chunks, b"IDAT" + data, b"IEND"]
    framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    Path("in.png").write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(framed))


def assert_png_kept(lacuna):
    assert lacuna.fill("in.png", "out.png") == ""
    before, after = Path("in.png").read_bytes(), Path("out.png").read_bytes()
    assert after[16:26] == before[16:26]  # the size, the depth and the colour type
    assert_filled(imagecodecs.png_decode(before), imagecodecs.png_decode(after))


@pytest.mark.parametrize("interlaced", [False, True])
@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize(("channels", "colour_type"), [(1, 0), (2, 4), (3, 2), (4, 6)])
def test_png(lacuna, channels, colour_type, depth, interlaced):
    write_png(scene(channels, f"uint{depth}"), depth, colour_type, interlaced=interlaced)
    assert_png_kept(lacuna)


@pytest.mark.parametrize("transparent", [False, True])
@pytest.mark.parametrize("depth", [1, 2, 4, 8])
@pytest.mark.parametrize("on_palette", [False, True])
def test_png_of_few_bits_or_on_a_palette(lacuna, on_palette, depth, transparent):
    numbers, last = scene(1) >> (8 - depth), 2**depth - 1
    numbers[-2:] = last
    levels = np.arange(last + 1) * 255 // last
    chunks = [b"PLTE" + np.column_stack([levels, levels // 2, levels // 3]).astype(np.uint8).tobytes()] * on_palette
    if transparent:
        chunks.append(b"tRNS" + (b"\xff" * last + b"\x40" if on_palette else struct.pack(">H", last)))
    write_png(numbers, depth, 3 * on_palette, *chunks)
    assert_png_kept(lacuna)


@pytest.mark.parametrize("depth", [8, 16])
def test_png_with_a_transparent_colour(lacuna, depth):
    pixels = scene(3, f"uint{depth}")
    pixels[-2:] = (1, 2, 3)
    write_png(pixels, depth, 2, b"tRNS" + struct.pack(">3H", 1, 2, 3))
    assert_png_kept(lacuna)


def test_png_keeps_its_gamma_and_text(lacuna):
    write_png(scene(), 8, 2, b"gAMA" + struct.pack(">I", 100_000), b"tEXtTitle\0A title")
    assert_png_kept(lacuna)
    assert Image.open("out.png").info == {"gamma": 1.0, "Title": "A title"}


RAMP = np.tile(np.arange(256, dtype=np.uint16) * 257, (3, 1))
TIFFS = {
    "8-bit": (scene(), {}),
    "16-bit lzw": (scene(3, "uint16"), {"compression": "lzw", "predictor": True}),
    "16-bit big-endian": (scene(3, "uint16"), {"byteorder": ">"}),
    "32-bit grey": (scene(1, "uint32"), {"compression": "zlib"}),
    "half": (scene(3, "float16"), {"photometric": "rgb"}),
    "float with alpha": (scene(4, "float32"), {"photometric": "rgb", "compression": "zlib", "predictor": True}),
    "hdr double": (scene(1, "float64") * 50, {}),
    "tiled bigtiff": (scene(), {"tile": (16, 16), "bigtiff": True, "compression": "zstd"}),
    "grey with alpha": (scene(2), {"photometric": "minisblack", "extrasamples": [2], "compression": "packbits"}),
    "premultiplied": (scene(4, "uint16"), {"photometric": "rgb", "extrasamples": [1]}),
    "premultiplied float": (scene(4, "float32"), {"photometric": "rgb", "extrasamples": [1]}),
    "cmyk": (scene(4), {"photometric": "separated"}),
    "cmyk with alpha": (np.dstack([scene(), scene(2)]), {"photometric": "separated", "extrasamples": [2]}),
    "lab": (scene(3, "uint16"), {"photometric": "cielab"}),
    "white is zero": (scene(1), {"photometric": "miniswhite"}),
    "1-bit": (HOLE, {"photometric": "miniswhite"}),
    "palette": (scene(1), {"colormap": RAMP, "photometric": "palette"}),
}


@pytest.mark.parametrize("kind", TIFFS)
def test_tiff(lacuna, kind):
    pixels, how = TIFFS[kind]
    tifffile.imwrite("in.tif", pixels, **how)
    assert lacuna.fill("in.tif", "out.tif") == ""
    with tifffile.TiffFile("in.tif") as before, tifffile.TiffFile("out.tif") as after:
        for name in ("photometric", "bitspersample", "extrasamples", "compression", "predictor"):
            assert getattr(after.pages[0], name) == getattr(before.pages[0], name)
        assert_filled(pixels, after.asarray())


def test_tiff_in_planes_with_a_thumbnail(lacuna):
    tifffile.imwrite("in.tif", np.moveaxis(scene(), 2, 0), photometric="rgb", planarconfig="separate", metadata=None)
    tifffile.imwrite("in.tif", scene()[::4, ::4], subfiletype=1, append=True, metadata=None)
    lacuna.fill("in.tif", "out.tif")
    assert_filled(scene(), tifffile.imread("out.tif"))


def test_tiff_with_jpeg_inside_loses_no_more(lacuna):
    tifffile.imwrite("in.tif", scene(), compression="jpeg")
    lacuna.fill("in.tif", "out.tif")
    assert_filled(tifffile.imread("in.tif"), tifffile.imread("out.tif"))


@pytest.mark.parametrize(
    ("mode", "how"),
    [
        ("RGB", {"quality": 60}),
        ("RGB", {"quality": 100, "subsampling": 0, "progressive": True}),
        ("RGB", {"subsampling": 1}),
        ("RGB", {"keep_rgb": True}),
        ("L", {}),
        ("CMYK", {"quality": 90}),
    ],
)
def test_jpeg_keeps_its_own_quantisation_and_subsampling(lacuna, mode, how):
    Image.fromarray(scene()).convert(mode).save("in.jpg", **how)
    assert lacuna.fill("in.jpg", "out.jpg") == ""
    before, after = Image.open("in.jpg"), Image.open("out.jpg")
    assert (after.mode, after.quantization) == (mode, before.quantization)
    assert JpegImagePlugin.get_sampling(after) == JpegImagePlugin.get_sampling(before)
    assert after.info.get("progressive") == before.info.get("progressive")
    assert_filled(load("in.jpg"), load("out.jpg"), exact=False)
    assert np.abs(load("out.jpg").astype(int) - load("in.jpg"))[34:].mean() < 0.5  # the blocks that miss the hole


def test_jpeg_in_ycck_as_photoshop_writes_cmyk(lacuna):
    Path("in.jpg").write_bytes(imagecodecs.jpeg8_encode(scene(4), 70, colorspace="cmyk", outcolorspace="ycck"))
    assert Image.open("in.jpg").info["adobe_transform"] == 2
    lacuna.fill("in.jpg", "out.jpg")
    assert np.abs(load("out.jpg").astype(int) - load("in.jpg"))[34:].mean() < 0.5


@pytest.mark.parametrize(
    ("name", "mode", "how", "exact"),
    [
        ("webp", "RGB", {"lossless": True}, True),
        ("webp", "RGBA", {"lossless": True}, True),
        ("webp", "RGBA", {}, False),
        ("avif", "RGB", {}, False),
        ("avif", "RGBA", {}, False),
        *[("bmp", mode, {}, True) for mode in ("1", "L", "P", "RGB")],
    ],
)
def test_webp_avif_and_bmp(lacuna, name, mode, how, exact):
    Image.fromarray(scene(4 if mode == "RGBA" else 3)).convert(mode, dither=Image.Dither.NONE).save(f"in.{name}", **how)
    assert lacuna.fill(f"in.{name}", f"out.{name}") == ""
    assert Image.open(f"out.{name}").mode == mode
    assert_filled(load(f"in.{name}", "RGBA"), load(f"out.{name}", "RGBA"), exact)


def test_bmp_keeps_alpha(lacuna):
    lacuna.fill(save("in.png", scene(4)), "out.bmp")
    assert_filled(scene(4), load("out.bmp"))


@pytest.mark.skipif(sys.version_info < (3, 11), reason="needs Python 3.11, for a recent imagecodecs")
def test_avif_keeps_ten_bits_and_stays_hdr(lacuna):
    pixels = scene(3, "uint16") >> 6
    Path("in.avif").write_bytes(imagecodecs.avif_encode(pixels, bitspersample=10, primaries=9, transfer=16))
    lacuna.fill("in.avif", "out.avif")
    written = Path("out.avif").read_bytes()
    assert b"colrnclx\0\x09\0\x10" in written
    assert_filled(pixels << 6, imagecodecs.avif_decode(written) << 6, exact=False)


@pytest.mark.parametrize(("mode", "dtype"), [("RGB", "uint8"), ("RGBA", "uint8"), ("RGB;16", "uint16")])
def test_heic(lacuna, mode, dtype):
    pixels = scene(4 if mode == "RGBA" else 3, dtype)
    pillow_heif.encode(mode, (WIDTH, HEIGHT), pixels.tobytes(), "in.heic", quality=95)
    lacuna.fill("in.heic", "out.heic")
    before, after = (pillow_heif.open_heif(name, convert_hdr_to_8bit=False) for name in ("in.heic", "out.heic"))
    assert after.info["bit_depth"] == before.info["bit_depth"]
    assert_filled(np.array(before), np.array(after), exact=False)


@pytest.mark.parametrize(
    ("channels", "dtype", "bits"), [(1, "uint8", 8), (4, "uint16", 16), (3, "uint16", 15), (3, "float32", None)]
)
def test_jpeg_xl(lacuna, channels, dtype, bits):
    pixels = scene(channels, dtype) // 2 if bits == 15 else scene(channels, dtype)
    Path("in.jxl").write_bytes(imagecodecs.jpegxl_encode(pixels, lossless=True, bitspersample=bits))
    assert "colour profile" in lacuna.fill("in.jxl", "out.jxl")
    stretch = 2 if bits == 15 else 1
    assert_filled(pixels * stretch, imagecodecs.jpegxl_decode(Path("out.jxl").read_bytes()) * stretch)


@pytest.mark.parametrize(("layout", "dtype"), [("RGB", "float16"), ("RGBA", "float32"), ("Y", "float32")])
def test_openexr(lacuna, layout, dtype):
    pixels = scene(len(layout), dtype)
    OpenEXR.File({"owner": "Somebody", "compression": OpenEXR.PIZ_COMPRESSION}, {layout: pixels}).write("in.exr")
    assert lacuna.fill("in.exr", "out.exr") == ""
    written = OpenEXR.File("out.exr")
    assert written.header()["owner"] == "Somebody"
    assert_filled(pixels, written.channels()[layout].pixels)


def test_linear_light_is_encoded_for_an_integer_format_and_back(lacuna):
    lacuna.fill("scene.png", "out.exr")
    assert OpenEXR.File("out.exr").channels()["RGB"].pixels[0, 0, 0] < 0.02
    lacuna.fill("out.exr", "back.bmp")
    assert_filled(scene(), load("back.bmp"))


@pytest.mark.parametrize(
    ("kind", "output", "dropped"),
    [
        ("16-bit lzw", "out.jpg", "16-bit depth"),
        ("half", "out.png", "16-bit float depth"),
        ("grey with alpha", "out.jpg", "alpha"),
        ("cmyk", "out.png", "CMYK"),
        ("lab", "out.webp", "Lab"),
    ],
)
def test_what_a_format_cannot_hold_is_named(lacuna, kind, output, dropped):
    tifffile.imwrite("in.tif", TIFFS[kind][0], **TIFFS[kind][1])
    assert dropped in lacuna.fill("in.tif", output)
    assert Image.open(output).size == (WIDTH, HEIGHT)


def test_transparency_turns_white_in_a_jpeg_and_not_black(lacuna):
    pixels = scene(4)
    pixels[32:] = 0
    lacuna.fill(save("in.png", pixels), "out.jpg")
    assert load("out.jpg")[32:].min() > 250


@pytest.mark.parametrize("name", ["a b.png", "été.PNG", "写真.JPG", "x" * 250 + ".tif"])
def test_any_name_works(lacuna, name):
    lacuna.fill(save(name, scene()), "2" + name)
    assert_filled(load(name), load("2" + name), exact=False)


def test_an_extension_that_lies(lacuna):
    lacuna.fill(Path("scene.png").rename("scene.jpg"), "out.png")
    assert_filled(scene(), load("out.png"))
