"""A picture's blocks of metadata, rebuilt for the format that it is written in."""

from __future__ import annotations

from dataclasses import replace

from lacuna.metadata import icc, iptc, photoshop

from .formats import Format
from .picture import Picture


def rebuilt(picture: Picture, target: Format) -> Picture:
    """A copy in which no block is the file's own bytes."""
    losses = list(picture.losses)
    resources = photoshop.parsed(picture.photoshop or b"", losses)
    among_resources = next((each.data for each in resources if each.code == photoshop.IPTC), b"")
    datasets = iptc.parsed(picture.iptc or among_resources, losses)
    resources = [each for each in resources if each.code != photoshop.IPTC]
    if picture.is_reframed and any(each.code in photoshop.PATHS for each in resources):
        resources = [each for each in resources if each.code not in photoshop.PATHS]
        losses.append("the paths, which no longer fit")
    moved = []
    if datasets and "iptc" not in target.metadata and "xmp" in target.metadata:
        moved, datasets = iptc.in_xmp(datasets), []
        losses.append("IPTC (its caption, keywords, date, place and credit are now in XMP)")
    return replace(
        picture,
        icc=picture.icc and icc.trimmed(picture.icc, losses),
        exif=picture.exif and picture.exif.within(target.longest_block, losses),
        xmp=_xmp(picture, moved, target, losses) if picture.xmp or moved else None,
        iptc=iptc.packed(datasets) or None,
        photoshop=photoshop.packed(resources) or None,
        losses=losses,
    )


def _xmp(
    picture: Picture, moved: list[tuple[str, list[str], str | None]], target: Format, losses: list[str]
) -> bytes | None:
    from lacuna.metadata import xmp  # its parser is slow to load

    properties = {name: xmp.property_of(name, values, container) for name, values, container in moved}
    properties |= xmp.parsed(picture.xmp, losses) if picture.xmp else {}
    if picture.exif and picture.exif.orientation:  # some formats turn the pixels, and then correct only the EXIF
        properties.pop("tiff:Orientation", None)
    return xmp.packed(properties, losses, target.longest_block)
