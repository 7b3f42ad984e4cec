"""The tools' icons: lines on a grid of 24, in the colour of the theme's text."""

_BRUSH = "M20 4l-8.5 9.5M11.5 13.5c-3-1.5-5 .5-5.5 3-.3 1.5-1 2.5-2.5 3 5 1.5 9.5-1 8-6"
_DASHED = '<path stroke-dasharray="2.4 2.8" d="{}"/>'
_RING = "M12 3.5a8.5 8.5 0 1 0 .01 0"
_ICONS = {
    "pan": "M8 13V6a1.5 1.5 0 0 1 3 0v5-6.5a1.5 1.5 0 0 1 3 0V11 6a1.5 1.5 0 0 1 3 0v6-3a1.5 1.5 0 0 1 3 0v6"
    "c0 4-2.5 6-6.5 6-3 0-4.5-1.5-9-7.5 1-2 2.5-1 3.5.5",
    "remove": _BRUSH,
    "thing": "M10 10l3.5 11 2-4.5 5.5-2.5zM10 3v3M3 10h3M5 5l2 2M15 5l-2 2M5 15l2-2",
    "people": "M9 5a3 3 0 1 0 .01 0M3 20c0-8 12-8 12 0M17 7a2.2 2.2 0 1 0 .01 0M17 14.5c3 0 4.5 2 4.5 5",
    "lift": "M12 8a4 4 0 1 0 .01 0M12 2.5v2M12 19.5v2M2.5 12h2M19.5 12h2M5 5l1.5 1.5M19 5l-1.5 1.5M5 19l1.5-1.5"
    "M19 19l-1.5-1.5",
    "move": "M12 3v18M3 12h18M9 6l3-3 3 3M9 18l3 3 3-3M6 9l-3 3 3 3M18 9l3 3-3 3",
    "patch": "M6 6h12v12H6zM10 3.5v5M14 3.5v5M10 15.5v5M14 15.5v5M3.5 12h5M15.5 12h5",
    "redo": "M4.5 11a7.5 7.5 0 0 1 14-3M19 3.5V8h-4.5M19.5 13a7.5 7.5 0 0 1-14 3M5 20.5V16h4.5",
    "add": ("M12 8v8M8 12h8", _RING),
    "take": ("M8 12h8", _RING),
    "never": f"{_RING}M6 6l12 12",
    "only": "M4 4h16v16H4zM8 12.5l3 3 5.5-7",
    "guide": "M3 19C10 20 8 5 14 6s3 7 7 6",
    "ruler": "M3 16L16 3l5 5L8 21zM7 12l2 2M10 9l2 2M13 6l2 2",
    "sketch": "M4 20l1-5L16 4l4 4L9 19zM13.5 6.5l4 4",
    "pick": "M4 20l1-4 9-9 3 3-9 9zM12 5l7 7M15 8l3-3.5 2 2L16.5 9.5",
    "damage": "M13 2.5l-4 7 5 3-4 9M9 9.5l-5 2M14 12.5l6-3",
    "leave": "M12 3l7.5 3c0 8-2 12-7.5 15C6.5 18 4.5 14 4.5 6z",
    "erase": "M9 20l-5.5-5.5L14 4l6.5 6.5L11 20h10M8 10l6.5 6.5",
    "undo": "M8 4L4 8.5 8 13M4 8.5h10a5.5 5.5 0 0 1 0 11H9",
    "again": "M16 4l4 4.5-4 4.5M20 8.5H10a5.5 5.5 0 0 0 0 11h5",
    "outline": ("", "M5 6c4-4 15-3 15 4s-3 10-9 10S1 10 5 6"),
    "marks": "M2.5 12c5-8 14-8 19 0-5 8-14 8-19 0M12 9a3 3 0 1 0 .01 0",
}
SIDE = 22  # on the screen


def svg(name: str, color: str) -> bytes:
    shape = _ICONS[name]
    solid, dashed = (shape, "") if isinstance(shape, str) else shape
    paths = f'<path d="{solid}"/>' * bool(solid) + _DASHED.format(dashed) * bool(dashed)
    style = f'fill="none" stroke="{color}" stroke-width="1.7" stroke-linecap="round" stroke-linejoin="round"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><g {style}>{paths}</g></svg>'.encode()
