"""What a dialog's Help button shows. It needs no network, and no manual installed."""

from __future__ import annotations

from lacuna_client.language import _

from .menu import Entry
from .tools import TOOLS

_PREVIEW = {
    _("Zoom"): _("Turn the wheel."),
    _("Pan"): _("Drag with the middle button, or hold Space and drag."),
    _("Before"): _("Hold B."),
    "OK": _("Applies exactly what the preview shows. If the fill is not finished, it waits for it."),
    _("Cancel"): _("Leaves the picture and its undo history as they were."),
}


def title(entry: Entry) -> str:
    return _("Lacuna Help: {title}").format(title=entry.title)


def _sections(entry: Entry) -> dict[str, dict[str, str]]:
    """By each heading: terms, and what they mean."""
    return {
        entry.title: {"": entry.help},
        _("The preview"): _PREVIEW,
        _("Tools"): {f"{TOOLS[name].label} ({TOOLS[name].key.upper()})": TOOLS[name].help for name in entry.tools},
        **{name: {option.label: option.help for option in page.values()} for name, page in entry.pages.items()},
    }


def markup(entry: Entry) -> str:
    """With the tags that both GTK and Qt know, and plain ends of lines."""
    return "\n\n".join(
        "\n".join(
            [f"<big><b>{heading}</b></big>", *(f"<b>{term}:</b> " * bool(term) + text for term, text in terms.items())]
        )
        for heading, terms in _sections(entry).items()
    )
