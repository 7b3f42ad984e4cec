"""What Canon's and Nikon's cameras long said only in their own notes, as the standard's fields."""

from typing import Any, BinaryIO

from PIL.ExifTags import Base as Tag
from PIL.TiffImagePlugin import IFDRational
from PIL.TiffTags import ASCII, RATIONAL, SHORT

from . import text

_LONGEST_NAME = 100


def standard_fields(file: BinaryIO, make: object) -> dict[int, tuple[int, Any]]:
    """Types and values by tag. `file` is a TIFF, or a block of EXIF."""
    if not (isinstance(make, bytes) and make.lower().startswith((b"canon", b"nikon"))):
        return {}
    import exifread

    try:
        tags = exifread.process_file(file, extract_thumbnail=False)
        return _fields({name.removeprefix("MakerNote "): tag.values for name, tag in tags.items()})
    except Exception:  # no standard says what is in them, and editors break them
        return {}


def _fields(notes: dict[str, Any]) -> dict[int, tuple[int, Any]]:
    fields: dict[int, tuple[int, Any]] = {}
    if (name := notes.get("LensModel")) and isinstance(name, str) and text.is_plain(name):
        fields[Tag.LensModel] = ASCII, name[:_LONGEST_NAME].encode()
    if len(lens := notes.get("LensMinMaxFocalMaxAperture", ())) == 4 and all(float(each) > 0 for each in lens):
        fields[Tag.LensSpecification] = RATIONAL, tuple(IFDRational(each.numerator, each.denominator) for each in lens)
    if len(speed := notes.get("ISOSetting", ())) == 2 and 0 < speed[1] < 2**16:
        fields[Tag.ISOSpeedRatings] = SHORT, (int(speed[1]),)
    return fields
