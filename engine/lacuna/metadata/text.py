"""Telling words from a picture that is encoded as text."""

import re

# PNG's own keywords, and those that editors and ImageMagick add.
_KEYWORDS = re.compile(
    "title|author|description|copyright|creation time|software|disclaimer|warning|source|comment|collection|"
    "artist|caption|credit|document|keywords|label|lens|make|model|parameters|(create|modify)-date|date:[a-z]+",
    re.IGNORECASE,
)
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")  # but the escape, with which Japanese text changes its script
_LINKS = re.compile(r"https?://\S{1,500}")
_UNBROKEN = re.compile(r"[!-+\--:<-~]{60,}")  # as a line of base64 or hex is: no space, comma or semicolon
_MOST_UNBROKEN = 256  # characters, which a few checksums take


def is_plain(text: str | bytes) -> bool:
    text = text.decode("latin-1") if isinstance(text, bytes) else text
    if _CONTROLS.search(text) or "data:image/" in text:
        return False
    return sum(map(len, _UNBROKEN.findall(_LINKS.sub(" ", text)))) <= _MOST_UNBROKEN


def is_caption(keyword: str, text: str | bytes) -> bool:
    """Whether free text under this keyword is understood."""
    return bool(_KEYWORDS.fullmatch(keyword)) and is_plain(text)


def raw_profile(text: bytes) -> bytes:
    """The block in a PNG text "Raw profile type …" of ImageMagick's or GIMP's: its name, its length, and hex."""
    return bytes.fromhex(b"".join(re.split(rb"\n *\d+\n", text, maxsplit=1)[-1].split()).decode())
