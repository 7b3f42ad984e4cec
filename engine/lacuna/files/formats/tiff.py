"""TIFF."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np
import tifffile
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, RESUNIT

from lacuna.metadata import THUMBNAIL, text
from lacuna.metadata.exif import RESOLUTION, Exif
from lacuna.pixels import palette
from lacuna_client.errors import LacunaError

from .. import convert, premultiplied
from ..picture import CheckSize, Picture
from . import tiff_exif, tiff_pages

_COLOR_MODELS = {PHOTOMETRIC.SEPARATED: "cmyk", PHOTOMETRIC.CIELAB: "lab", PHOTOMETRIC.ICCLAB: "lab"}
_GREY = (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.MINISWHITE)
_READABLE = (*_GREY, PHOTOMETRIC.RGB, PHOTOMETRIC.PALETTE, *_COLOR_MODELS)
# Any other compression becomes Deflate: a lossy one would change every pixel, and a rare one cannot be written.
_KEPT_COMPRESSIONS = (COMPRESSION.NONE, COMPRESSION.LZW, COMPRESSION.PACKBITS, COMPRESSION.ZSTD, COMPRESSION.LZMA)
_BLOCKS = {"xmp": 700, "iptc": 33723, "photoshop": 34377, "icc": 34675}
_GEOTIFF = (33550, 33922, 34264, 34735, 34736, 34737, 42112, 42113)
_GDAL_NOTES, _LAYERS = 42112, 37724
_INCHES: dict[int, float] = {RESUNIT.INCH: 1.0, RESUNIT.CENTIMETER: 1 / 2.54}


def read(file: BinaryIO, check_size: CheckSize) -> Picture:
    with tifffile.TiffFile(file, name="picture") as tiff:
        page, thumbnail, infrared = tiff_pages.sorted_out(tiff)
        check_size(page.imagewidth, page.imagelength)
        _check_readable(page, tiff.filehandle.size)
        stored = page.asarray(squeeze=False)[:, 0]  # planes × H × W × samples
        picture = _decoded(page, stored[0] if len(stored) == 1 else np.moveaxis(stored[..., 0], 0, -1))
        for name, code in _BLOCKS.items():
            if tag := page.tags.get(code):
                file.seek(tag.valueoffset)
                setattr(picture, name, file.read(min(tag.valuebytecount, tiff.filehandle.size)))
        if "XResolution" in page.tags and page.resolutionunit in _INCHES:
            x, y = (value / _INCHES[page.resolutionunit] for value in page.resolution)
            picture.dpi = (x, y) if x > 0 and y > 0 else None
        handled = {*_BLOCKS.values(), *_GEOTIFF, *RESOLUTION, _LAYERS}
        picture.exif = Exif.of_tiff(file, page.offset, picture.losses, handled)
        picture.encoding.update(_encoding(page, picture))
        if infrared is not None:
            _check_readable(infrared, tiff.filehandle.size)
            picture.infrared = np.atleast_3d(infrared.asarray())
            picture.encoding["pages"] = tiff_pages.Notes.of(thumbnail, infrared)
        picture.losses += [THUMBNAIL] * (len(tiff.pages) > 1 + (thumbnail is not None) + (infrared is not None))
        if _LAYERS in page.tags:
            picture.losses.append("Photoshop's layers")
    return picture


def write(picture: Picture, file: BinaryIO) -> None:
    how: dict[str, Any] = {"compression": COMPRESSION.ADOBE_DEFLATE, "predictor": True}
    how |= {"photometric": _photometric(picture), **picture.encoding}
    pixels = _encoded(picture, how)
    if "resolution" not in how:  # every TIFF has one; without a unit it says only that pixels are square
        how |= {"resolution": picture.dpi or (72, 72), "resolutionunit": RESUNIT.INCH if picture.dpi else RESUNIT.NONE}
    how |= tiff_exif.keywords(picture.exif)
    blocks = [
        (code, 7 if name in ("iptc", "icc") else "B", None, getattr(picture, name), True)
        for name, code in _BLOCKS.items()
    ]
    how["extratags"] += [*_geotiff(picture, how), *(block for block in blocks if block[3])]
    how["planarconfig"], pages = "contig" if pixels.ndim == 3 else None, how.pop("pages", None)
    # Given whole, an uncompressed picture would be copied once more on its way out.
    data = iter(pixels) if how["compression"] == COMPRESSION.NONE and pixels.dtype != bool else pixels
    is_big = pixels.nbytes + (0 if picture.infrared is None else picture.infrared.nbytes) > 3_000_000_000
    with (
        tifffile.FileHandle(file, "wb", name="picture") as handle,
        tifffile.TiffWriter(handle, bigtiff=is_big, byteorder=tiff_exif.byte_order(picture.exif)) as tiff,
    ):
        tiff.write(data, shape=pixels.shape, dtype=pixels.dtype, metadata=None, **how)
        if picture.infrared is not None:
            tiff_pages.write_further(tiff, picture, pages, how)
    if picture.infrared is not None:
        tiff_pages.mark_infrared(file, pages)
    tiff_exif.append(picture.exif, file)


def _encoded(picture: Picture, how: dict[str, Any]) -> np.ndarray:
    """The numbers to store. Our own notes in `how` become tifffile's keywords."""
    pixels, original = picture.pixels, how.pop("premultiplied", None)
    if original is not None:
        pixels = premultiplied.again(pixels, original)
    pixels, stored_tags = _flipped(pixels, how["photometric"]), how.pop("extrasamples", None)
    tags = [EXTRASAMPLE.UNASSALPHA if original is None else EXTRASAMPLE.ASSOCALPHA] * picture.has_alpha
    if picture.extras is not None:
        tags = stored_tags or tags + [EXTRASAMPLE.UNSPECIFIED] * picture.extras.shape[2]
        before, after = np.split(picture.extras, [_alpha_among(tags) or 0], axis=2)
        pixels = np.dstack([pixels[..., : picture.colours], before, pixels[..., picture.colours :], after])
    if tags:
        how["extrasamples"] = tags
    if how["photometric"] == PHOTOMETRIC.PALETTE:
        return palette.nearest(pixels, _colours(how["colormap"]))
    if how.pop("bilevel", False):
        return pixels[..., 0] > 127
    return pixels[..., 0] if pixels.shape[2] == 1 else pixels


def _geotiff(picture: Picture, how: dict[str, Any]) -> list[Any]:
    tags = how.pop("geotiff", [])
    if tags and picture.is_reframed:
        picture.losses.append("the GeoTIFF position, which no longer fits")
        return []
    return tags


def _check_readable(page: tifffile.TiffPage, file_size: int) -> None:
    if any(start + length > file_size for start, length in zip(page.dataoffsets, page.databytecounts, strict=False)):
        raise LacunaError("the TIFF file is truncated")
    jpeg_inside = page.photometric == PHOTOMETRIC.YCBCR and page.compression == COMPRESSION.JPEG
    if not (page.photometric in _READABLE or jpeg_inside) or page.dtype is None or page.dtype.kind not in "buf":
        raise LacunaError("this kind of TIFF cannot be filled: save it as grey, RGB, CMYK or Lab, unsigned or float")
    further = page.samplesperpixel - _colour_count(page)
    is_untagged = further > max(1, len(page.extrasamples))
    if further < 0 or is_untagged or (further and page.photometric == PHOTOMETRIC.PALETTE):
        raise LacunaError(f"it has {page.samplesperpixel} channels: save it with only its colours and one alpha")


def _colour_count(page: tifffile.TiffPage) -> int:
    single = page.photometric in (*_GREY, PHOTOMETRIC.PALETTE)
    return 1 if single else 4 if page.photometric == PHOTOMETRIC.SEPARATED else 3


def _alpha_among(tags: Sequence[int]) -> int | None:
    return next((index for index, tag in enumerate(tags) if tag != EXTRASAMPLE.UNSPECIFIED), None)


def _decoded(page: tifffile.TiffPage, stored: np.ndarray) -> Picture:
    photometric = PHOTOMETRIC.RGB if page.photometric == PHOTOMETRIC.YCBCR else PHOTOMETRIC(page.photometric)
    encoding: dict[str, Any] = {"photometric": photometric}
    if photometric == PHOTOMETRIC.PALETTE:
        assert page.colormap is not None
        stored = _colours(page.colormap)[stored[..., 0].astype(np.uint16)]
        if page.bitspersample > 8:
            encoding = {}
        else:
            encoding["colormap"] = np.pad(page.colormap, ((0, 0), (0, 256 - page.colormap.shape[1])), mode="edge")
    elif stored.dtype == bool:
        stored, encoding["bilevel"] = stored * np.uint8(255), True
    else:
        stored = convert.from_bits(stored, page.bitspersample)
    # One further channel that has no tag at all is alpha.
    count = _colour_count(page)
    tags = list(page.extrasamples or [EXTRASAMPLE.UNASSALPHA])[: page.samplesperpixel - count]
    alpha, extras = _alpha_among(tags), None
    if others := [count + index for index in range(len(tags)) if index != alpha]:
        stored, extras, encoding["extrasamples"] = np.delete(stored, others, axis=2), stored[..., others], tags
    pixels = _flipped(stored, photometric)
    if alpha is not None and tags[alpha] == EXTRASAMPLE.ASSOCALPHA:
        pixels, encoding["premultiplied"] = premultiplied.straightened(pixels), pixels
    lossy = page.compression == COMPRESSION.JPEG
    return Picture(pixels, _COLOR_MODELS.get(photometric, "rgb"), extras=extras, encoding=encoding, lossy=lossy)


def _encoding(page: tifffile.TiffPage, picture: Picture) -> dict[str, Any]:
    compression = page.compression if page.compression in _KEPT_COMPRESSIONS else COMPRESSION.ADOBE_DEFLATE
    predictable = compression not in (COMPRESSION.NONE, COMPRESSION.PACKBITS) and "bilevel" not in picture.encoding
    geotiff = {t.code: (t.code, t.dtype, t.count, t.value, True) for t in page.tags if t.code in _GEOTIFF}
    if _GDAL_NOTES in geotiff and not text.is_plain(str(geotiff[_GDAL_NOTES][3])):
        del geotiff[_GDAL_NOTES]
        picture.losses.append("GDAL's notes")
    picture.unportable += ["the GeoTIFF position"] * bool(geotiff)
    encoding = {
        "compression": compression,
        "predictor": predictable and page.predictor != 1,
        "geotiff": list(geotiff.values()),
    }
    if picture.dpi:
        encoding |= {"resolution": page.resolution, "resolutionunit": page.resolutionunit}
    return encoding


def _photometric(picture: Picture) -> PHOTOMETRIC:
    plain = PHOTOMETRIC.MINISBLACK if picture.colours == 1 else PHOTOMETRIC.RGB
    return {"cmyk": PHOTOMETRIC.SEPARATED, "lab": PHOTOMETRIC.CIELAB}.get(picture.color_model, plain)


def _flipped(pixels: np.ndarray, photometric: PHOTOMETRIC) -> np.ndarray:
    """Between the file's numbers and the engine's, either way: zero may be white, and Lab's a and b signed."""
    if pixels.dtype.kind != "u" or photometric not in (PHOTOMETRIC.MINISWHITE, PHOTOMETRIC.CIELAB):
        return pixels
    full = np.iinfo(pixels.dtype).max
    bits = [full, 0] if photometric == PHOTOMETRIC.MINISWHITE else [0, full // 2 + 1, full // 2 + 1, 0]
    return pixels ^ np.array(bits[: pixels.shape[2]], pixels.dtype)


def _colours(colormap: np.ndarray) -> np.ndarray:
    return (colormap.T >> 8).astype(np.uint8)
