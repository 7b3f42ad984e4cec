"""The file formats: how each is recognised, and what it can hold.

Each has a module with `read(file, check_size) -> Picture` and `write(picture, file)`, loaded only when needed.
Both see pixels as they are stored, before the EXIF orientation turns them.
"""

from __future__ import annotations

import importlib
import re
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from lacuna_client.errors import LacunaError

_ALL_METADATA = ("icc", "exif", "xmp")
_WITH_RESOURCES = (*_ALL_METADATA, "iptc", "photoshop", "dpi")


@dataclass(frozen=True)
class Format:
    name: str
    module: str
    suffixes: tuple[str, ...]
    signature: bytes  # a pattern for the file's first bytes
    dtypes: tuple[str, ...] = ("uint8",)  # the deepest last
    alpha: bool = True
    grey: bool = True
    color_models: tuple[str, ...] = ("rgb",)
    metadata: tuple[str, ...] = _ALL_METADATA
    longest_side: int = 2**31 - 1
    longest_block: int = 2**31 - 1  # of EXIF or XMP, in bytes
    extra: str = ""  # the optional dependency that it needs

    def codec(self) -> ModuleType:
        try:
            return importlib.import_module(f"{__name__}.{self.module}")
        except ImportError as error:
            if not self.extra:
                raise
            cure = f"run `python3 install.py --with {self.extra}`, or pip-install the extra [{self.extra}]"
            raise LacunaError(f"{self.name} needs an optional package: {cure}") from error


_DEEP = ("uint8", "uint16")
FORMATS = (
    Format("PNG", "png", (".png",), rb"\x89PNG\r\n\x1a\n", _DEEP, metadata=_WITH_RESOURCES),
    Format(
        "JPEG",
        "jpeg",
        (".jpg", ".jpeg", ".jpe", ".jfif"),
        rb"\xff\xd8\xff",
        alpha=False,
        color_models=("rgb", "cmyk"),
        metadata=_WITH_RESOURCES,
        longest_side=65_500,
        longest_block=65_500,
    ),
    Format(
        "TIFF",
        "tiff",
        (".tif", ".tiff"),
        rb"II[*+]\0|MM\0[*+]",
        (*_DEEP, "uint32", "float16", "float32", "float64"),
        color_models=("rgb", "cmyk", "lab"),
        metadata=_WITH_RESOURCES,
    ),
    Format("WebP", "webp", (".webp",), rb"RIFF....WEBP", grey=False, longest_side=16_383),
    Format("BMP", "bmp", (".bmp",), rb"BM.{12}[\x0c-\x7c]\0\0\0", metadata=("dpi",)),
    Format("AVIF", "avif", (".avif",), rb"....ftyp(avi[fs]|m[is]f1.{4}(.{4}){0,4}avi[fs])", _DEEP),
    Format("HEIC", "heic", (".heic", ".heif"), rb"....ftyp(he[iv][cxms]|m[is]f1)", _DEEP, extra="heic"),
    Format(
        "JPEG XL",
        "jxl",
        (".jxl",),
        rb"\xff\x0a|\0\0\0\x0cJXL ",
        (*_DEEP, "float16", "float32"),
        metadata=("exif", "xmp"),
    ),
    Format("OpenEXR", "exr", (".exr",), rb"v/1\x01", ("float16", "float32"), metadata=(), extra="exr"),
    Format("GIF", "gif", (".gif",), rb"GIF8[79]a", metadata=(), longest_side=65_535),
    Format("PNM", "pnm", (".pnm", ".ppm", ".pgm", ".pbm"), rb"P[1-6][\s#]", _DEEP, alpha=False, metadata=()),
    # TGA has no signature, only a header with few possible values, so it comes last.
    Format(
        "TGA",
        "tga",
        (".tga",),
        rb".[\0\1][\1-\3\t-\x0b].{13}[\1\x08\x10\x18\x20][\0-\x3f]",
        metadata=(),
        longest_side=65_535,
    ),
)
BY_SUFFIX = {suffix: known for known in FORMATS for suffix in known.suffixes}
BY_NAME = {known.name: known for known in FORMATS}


def of_content(first_bytes: bytes) -> Format:
    """Extensions lie, so a file is read by what it holds."""
    for known in FORMATS:
        if re.match(known.signature, first_bytes, re.DOTALL):
            return known
    if not first_bytes:
        raise LacunaError("the file is empty")
    raise LacunaError(f"it is not a picture in a format that Lacuna reads ({', '.join(BY_NAME)})")


def of_name(path: Path) -> Format:
    if path.suffix.lower() not in BY_SUFFIX:
        suffixes = ", ".join(known.suffixes[0] for known in FORMATS)
        raise LacunaError(f"cannot tell which format to write {path} in: end its name in one of {suffixes}")
    return BY_SUFFIX[path.suffix.lower()]
