"""The workspace's buttons, list of views and status line. Each editor makes its own widgets of them."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any, NamedTuple

from lacuna_client.errors import Code, LacunaError
from lacuna_client.options import STEADY_METHODS
from lacuna_client.tasks import Scope

from .tools import TOOLS
from .workspace import BRUSH_SIZES, Workspace

LEAST_PANE = (440, 300)
_SCREEN_SHARE = 0.9  # that a dialog takes at first
VIEWS_HELP = "What the preview shows. Hold B to see the picture as it was."
SIZE_HELP = "The brush's width in the picture's pixels. The keys [ and ] change it too."
DISCARD_QUESTION = "Discard what you have painted here?"
KEEP, DISCARD = "&Keep painting", "&Discard"


class Button(NamedTuple):
    label: str  # & marks the mnemonic
    help: str
    press: Callable[[], None]
    is_enabled: Callable[[], bool] = lambda: True
    is_down: Callable[[], bool] | None = None  # if it is a switch
    is_shown: Callable[[], bool] = lambda: True


def kept(space: Workspace, width: int, height: int) -> dict[str, int]:
    """What to store of a dialog of this size, for the next one."""
    return {"format": 1, "width": width, "height": height, "brush_size": space.brush_size}


def restore(space: Workspace, stored: Any, screen_width: int, screen_height: int) -> tuple[int, int]:
    """Take up what was `kept`, whatever has become of it. Returns the dialog's size."""

    def number(name: str, default: float, low: int, high: int) -> int:
        value = stored.get(name) if isinstance(stored, dict) else None
        return min(max(value if isinstance(value, int) else round(default), low), high)

    space.brush_size = number("brush_size", space.brush_size, *BRUSH_SIZES)
    width = number("width", _SCREEN_SHARE * screen_width, LEAST_PANE[0], screen_width)
    return width, number("height", _SCREEN_SHARE * screen_height, LEAST_PANE[1], screen_height)


def size_label(space: Workspace) -> str:
    return f"Brush size: {space.brush_size}"


def views(space: Workspace) -> dict[str, str]:
    if space.work.entry.task.scope is Scope.DAMAGE:
        return {"found": "Damage found", "after": "After", "before": "Before"}
    return {
        "after": "After",
        "before": "Before",
        **({} if space.work.entry.is_brush else {"sampling": "Sampling area"}),
    }


def tools(space: Workspace) -> list[Button]:
    """None, if there is only the one."""

    def of(name: str) -> Button:
        return Button(*TOOLS[name][:2], lambda: setattr(space, "tool", name), is_down=lambda: space.tool == name)

    return [of(name) for name in space.work.entry.tools] if len(space.work.entry.tools) > 1 else []


def history(space: Workspace) -> list[Button]:
    strokes = space.history
    return [
        Button(
            "Undo",
            "Take back the last stroke (Ctrl+Z).",
            lambda: space.edit_history(strokes.undo),
            lambda: bool(strokes.strokes),
        ),
        Button(
            "Redo",
            "Paint it again (Ctrl+Shift+Z).",
            lambda: space.edit_history(strokes.redo),
            lambda: bool(strokes.undone),
        ),
    ]


def looking(space: Workspace) -> list[Button]:
    camera = space.camera
    return [
        Button("&Fit", "Show what is being changed.", camera.fit),
        Button("&Whole", "Show the whole picture.", camera.show_all),
        Button("&100 %", "Show the picture's own pixels.", lambda: camera.zoom_to(1)),
        _switch(space, "shows_outline", "Out&line", "Draw a line round what is replaced."),
        _switch(space, "shows_marks", "&Marks", "Show what you painted.")._replace(
            is_enabled=lambda: bool(space.history.strokes)
        ),
    ]


def varying(space: Workspace) -> list[Button]:
    if space.work.entry.task.scope is Scope.DAMAGE:
        return []

    def vary(step: int) -> None:
        if space.work.settings["method"] in STEADY_METHODS:
            space.notice = "This method always gives the same fill: choose another on the Method tab."
        else:
            space.put({"seed": space.work.settings["seed"] + step})

    return [
        Button("&Back", "Return to the variation before.", lambda: vary(-1), lambda: space.work.settings["seed"] > 0),
        Button("Try &another", "Fill the same hole differently.", lambda: vary(1)),
        _switch(space, "shows_variations", "&Variations", "Show four fills side by side. Click one to take it."),
    ]


def offer(space: Workspace) -> Button:
    """The cure for an empty layer."""

    def applies() -> bool:
        return space.work.code is Code.EMPTY_THERE and space.work.settings["sample"] != "all"

    text = "Copy from all visible layers."
    return Button("Sample what is v&isible", text, lambda: space.put({"sample": "all"}), is_shown=applies)


def status(space: Workspace) -> str:
    work, parts = space.work, []
    if work.entry.task.scope is Scope.MARGINS:
        parts.append(f"New size: {space.frame.width} × {space.frame.height}.")
    if trouble := work.error or space.notice or work.remark:
        return " ".join([*parts, trouble])
    if work.entry.is_brush and not space.history.strokes:
        return TOOLS["remove"].help
    parts += [f"Found {share:.2%} of the picture." for reply in work.replies() if (share := reply.fields.get("share"))]
    parts.append("Working…" if work.is_busy else "Ready. OK applies exactly this.")
    with contextlib.suppress(LacunaError):  # the picture is gone, which the work is about to say
        parts += filter(None, [work.route.note])
    # Settings are remembered, and one on a hidden tab is easily forgotten.
    hidden = [
        option for page in list(work.entry.pages.values())[1:] for option in page.values() if option.name != "seed"
    ]
    if labels := [
        each.label for each in hidden if space.is_used(each.name) and work.settings[each.name] != each.default
    ]:
        parts.append(f"Set on other tabs: {', '.join(labels)}.")
    return " ".join(parts)


def _switch(space: Workspace, name: str, label: str, text: str) -> Button:
    return Button(
        label, text, lambda: setattr(space, name, not getattr(space, name)), is_down=lambda: getattr(space, name)
    )
