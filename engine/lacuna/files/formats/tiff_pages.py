"""The pages of a TIFF. A film scanner writes three: the picture, a thumbnail, and the infrared that shows the dust."""

from __future__ import annotations

from typing import Any, NamedTuple

import cv2
import numpy as np
import tifffile
from tifffile import FILETYPE, PHOTOMETRIC, TiffPage

from lacuna.pixels.convert import from_unit, to_unit
from lacuna_client.errors import LacunaError

from ..picture import Picture, refuse_several

_DNG = 50706


class Notes(NamedTuple):
    """What it takes to write a scanner's pages as they were: its software finds the infrared by its place."""

    thumbnail: tuple[int, np.dtype] | None  # its width
    photometric: int  # this and the next are the infrared's
    subfiletype: int

    @staticmethod
    def of(thumbnail: TiffPage | None, infrared: TiffPage) -> Notes:
        small = None if thumbnail is None else (thumbnail.imagewidth, thumbnail.dtype or np.dtype(np.uint8))
        return Notes(small, infrared.photometric, infrared.subfiletype)


def sorted_out(tiff: tifffile.TiffFile) -> tuple[TiffPage, TiffPage | None, TiffPage | None]:
    """The picture, a thumbnail and the infrared. Any other file of several pages is refused."""
    pages = [page.aspage() for page in tiff.pages]
    if not pages:
        raise LacunaError("the TIFF file is truncated or damaged: it holds no picture")
    if _DNG in pages[0].tags or (pages[0].is_reduced and pages[0].subifds):
        raise LacunaError("it is a camera's raw file: develop it first, and export it as TIFF")
    first, *others = [page for page in pages if not page.is_reduced] or pages  # thumbnails do not count
    if len(pages) == 3 and pages[1].imagewidth < first.imagewidth and _can_be_infrared(pages[2], first):
        return first, pages[1], pages[2]
    if len(others) == 1 and _can_be_infrared(others[0], first) and (first.samplesperpixel > 2 or others[0].is_mask):
        return first, None, others[0]
    refuse_several((1 + len(others)) * first.imagedepth, "pages")
    return first, None, None


def _can_be_infrared(page: TiffPage, picture: TiffPage) -> bool:
    is_grey = page.photometric in (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.MINISWHITE) and page.bitspersample >= 8
    return page is not picture and is_grey and page.shape == (picture.imagelength, picture.imagewidth)


def write_further(tiff: tifffile.TiffWriter, picture: Picture, notes: Notes, first: dict[str, Any]) -> None:
    """A new thumbnail, since the old one would show what was removed, and the infrared. `first` wrote the picture."""
    assert picture.infrared is not None
    how = {name: first[name] for name in ("compression", "resolution", "resolutionunit")}
    how |= {"metadata": None, "software": False}
    if notes.thumbnail:
        (width, dtype), colours = notes.thumbnail, picture.pixels[..., : 3 if picture.colours > 1 else 1]
        step = max(1, colours.shape[1] // (4 * width))
        size = width, max(1, round(len(colours) * width / colours.shape[1]))
        small = from_unit(cv2.resize(to_unit(colours[::step, ::step]), size, interpolation=cv2.INTER_AREA), dtype)
        photometric = PHOTOMETRIC.RGB if small.ndim == 3 else PHOTOMETRIC.MINISBLACK
        tiff.write(small, photometric=photometric, subfiletype=FILETYPE.REDUCEDIMAGE, **how)
    # tifffile takes a page that is marked as a mask for one of single bits, so that mark is put in afterwards.
    tiff.write(picture.infrared[..., 0], photometric=notes.photometric, subfiletype=FILETYPE.PAGE, **how)


def mark_infrared(file: Any, notes: Notes) -> None:
    file.seek(0)
    with tifffile.TiffFile(file, name="picture") as tiff:
        tiff.pages[-1].aspage().tags["NewSubfileType"].overwrite(int(notes.subfiletype))
