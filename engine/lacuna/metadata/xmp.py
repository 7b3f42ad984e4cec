"""XMP. A property is kept if all of it lies in known namespaces, and is plain text."""

from __future__ import annotations

from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from . import CREDENTIALS, DEPTH_MAP, GAIN_MAP, THUMBNAIL, VIDEO, named, text

_ADOBE, _TYPES, _WORKING_GROUP = (
    "http://ns.adobe.com/",
    "xap/1.0/sType/",
    "http://www.metadataworkinggroup.com/schemas/",
)
_NAMESPACES = {
    "xml": "http://www.w3.org/XML/1998/namespace",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcterms": "http://purl.org/dc/terms/",
    "cc": "http://creativecommons.org/ns#",
    "plus": "http://ns.useplus.org/ldf/xmp/1.0/",
    "Iptc4xmpCore": "http://iptc.org/std/Iptc4xmpCore/1.0/xmlns/",
    "Iptc4xmpExt": "http://iptc.org/std/Iptc4xmpExt/2008-02-29/",
    "xmp": _ADOBE + "xap/1.0/",
    "xmpRights": _ADOBE + "xap/1.0/rights/",
    "xmpMM": _ADOBE + "xap/1.0/mm/",
    "xmpidq": _ADOBE + "xmp/Identifier/qual/1.0/",
    "xmpDM": _ADOBE + "xmp/1.0/DynamicMedia/",
    "stEvt": _ADOBE + _TYPES + "ResourceEvent#",
    "stRef": _ADOBE + _TYPES + "ResourceRef#",
    "stDim": _ADOBE + _TYPES + "Dimensions#",
    "stArea": _ADOBE + "xmp/sType/Area#",
    "pdf": _ADOBE + "pdf/1.3/",
    "photoshop": _ADOBE + "photoshop/1.0/",
    "lr": _ADOBE + "lightroom/1.0/",
    "crs": _ADOBE + "camera-raw-settings/1.0/",
    "tiff": _ADOBE + "tiff/1.0/",
    "exif": _ADOBE + "exif/1.0/",
    "aux": _ADOBE + "exif/1.0/aux/",
    "exifEX": "http://cipa.jp/exif/1.0/",
    "mwg-rs": _WORKING_GROUP + "regions/",
    "mwg-kw": _WORKING_GROUP + "keywords/",
    "mwg-coll": _WORKING_GROUP + "collections/",
    "apple-fi": "http://ns.apple.com/faceinfo/1.0/",
    "MicrosoftPhoto": "http://ns.microsoft.com/photo/1.0/",
    "digiKam": "http://www.digikam.org/ns/1.0/",
    "acdsee": "http://ns.acdsee.com/iptc/1.0/",
    "photomechanic": "http://ns.camerabits.com/photomechanic/1.0/",
    "GIMP": "http://www.gimp.org/xmp/",
    "GPano": "http://ns.google.com/photos/1.0/panorama/",
    "drone-dji": "http://www.dji.com/drone-dji/1.0/",
    "dwc": "http://rs.tdwg.org/dwc/index.htm",
}
_PREFIXES = {address.rstrip("/"): prefix for prefix, address in _NAMESPACES.items()}  # writers differ in the slash
# Properties of those namespaces that hold or declare what is no longer there.
_BARRED = {
    "xmp:Thumbnails": THUMBNAIL,
    "xmp:PageInfo": THUMBNAIL,
    "dcterms:provenance": CREDENTIALS,
    "photoshop:TextLayers": "the words of Photoshop's text layers",
    "exif:MakerNote": "the camera maker's notes",
}
# What other namespaces tell of, by a part of a property's full name.
_TITLES = {
    "hdr-gain-map": GAIN_MAP,
    "HDRGainMap": GAIN_MAP,
    "}MotionPhoto": VIDEO,
    "}MicroVideo": VIDEO,
    "/depthmap/": DEPTH_MAP,
    "photos/1.0/image/": "the second picture",
    "photos/1.0/container/": "the list of attached files",
    "}HasExtendedXMP": "the extended XMP",
}
_RDF = f"{{{_NAMESPACES['rdf']}}}"
_DEEPEST = 40

Properties = dict[str, Element]  # by names with the prefixes above


def parsed(packet: bytes, left_out: list[str]) -> Properties:
    try:
        root = ElementTree.fromstring(packet.strip(b"\0 \r\n\t"))
    except (ElementTree.ParseError, LookupError, ValueError):
        root = Element("")
    if (rdf := next(root.iter(_RDF + "RDF"), None)) is None:
        left_out.append("the damaged XMP")
        return {}
    properties, unknown = {}, []
    for found in _properties_in(rdf):
        title = _BARRED.get(_prefixed(found.tag) or "") or next((t for p, t in _TITLES.items() if p in found.tag), None)
        if title:
            left_out.append(title)
        elif (copy := _understood(found)) is None:
            unknown.append(found.tag.rpartition("}")[2])
        else:
            properties[copy.tag] = copy
    left_out += named("the XMP properties", unknown)
    return properties


def property_of(name: str, values: list[str], container: str | None) -> Element:
    """The container is Bag, Seq or Alt."""
    element = Element(name)
    if container is None:
        element.text = values[0]
        return element
    items = SubElement(element, f"rdf:{container}")
    for value in values[: 1 if container == "Alt" else None]:
        SubElement(items, "rdf:li", {"xml:lang": "x-default"} if container == "Alt" else {}).text = value
    return element


def packed(properties: Properties, left_out: list[str], longest: float = float("inf")) -> bytes | None:
    """The packet, without as many of the longest properties as do not fit."""
    bodies = {name: ElementTree.tostring(element, "unicode").encode() for name, element in properties.items()}
    names = {name for element in properties.values() for part in element.iter() for name in (part.tag, *part.attrib)}
    prefixes = sorted({name.partition(":")[0] for name in names} - {"xml", "rdf"})
    declarations = "".join(f' xmlns:{prefix}="{_NAMESPACES[prefix]}"' for prefix in prefixes)
    head = (
        '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>\n<x:xmpmeta xmlns:x="adobe:ns:meta/">'
        f'<rdf:RDF xmlns:rdf="{_NAMESPACES["rdf"]}"><rdf:Description rdf:about=""{declarations}>'
    ).encode()
    tail, dropped = b'</rdf:Description></rdf:RDF></x:xmpmeta>\n<?xpacket end="w"?>', []
    while len(head) + sum(map(len, bodies.values())) + len(tail) > longest:
        dropped.append(max(bodies, key=lambda name: len(bodies[name])))
        del bodies[dropped[-1]]
    left_out += named("the overlong XMP properties", dropped)
    return head + b"".join(bodies.values()) + tail if bodies else None


def _properties_in(rdf: Element) -> Iterator[Element]:
    for description in rdf:
        for name, value in description.attrib.items():
            if name.startswith("{") and not name.startswith((_RDF, f"{{{_NAMESPACES['xml']}}}")):
                element = Element(name)
                element.text = value
                yield element
        yield from description


def _prefixed(name: str) -> str | None:
    address, _, local = name[1:].rpartition("}")
    return f"{prefix}:{local}" if (prefix := _PREFIXES.get(address.rstrip("/"))) else None


def _understood(element: Element, depth: int = 0) -> Element | None:
    """A new element with prefixed names, unless any part of it is unknown."""
    tag, attributes = _prefixed(element.tag), {_prefixed(name) or "": value for name, value in element.attrib.items()}
    if not tag or depth > _DEEPEST or "" in attributes or _BARRED.keys() & {tag, *attributes}:
        return None
    copy = Element(tag, attributes)
    copy.text = None if len(element) else element.text
    for child in element:
        if (understood := _understood(child, depth + 1)) is None:
            return None
        copy.append(understood)
    return copy if all(map(text.is_plain, [copy.text or "", *attributes.values()])) else None
