"""The workspace's buttons, list of views and lines of text. Each editor makes its own widgets of them."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any, NamedTuple

from lacuna_client.errors import Code, LacunaError
from lacuna_client.language import _
from lacuna_client.models import PEOPLE
from lacuna_client.option import Option
from lacuna_client.options import STEADY_METHODS
from lacuna_client.tasks import Scope

from . import frame
from .finder import Finder
from .menu import ONLY_SELECT, TOOL_OPTIONS
from .tools import POINTING, TOOLS, WITH_A_SIZE
from .workspace import BRUSH_SIZE, BRUSH_SIZES, Workspace

LEAST_PANE, PANEL_WIDTH, TOOL_COLUMNS = (440, 300), 380, 2
_SCREEN_SHARE = 0.9  # that a dialog takes at first
VIEWS_HELP = _("What the preview shows. Hold B to see the picture as it was.")
DISCARD_QUESTION = _("Discard what you have painted here?")
KEEP, DISCARD, HELP, CLOSE, CANCEL = _("&Keep painting"), _("&Discard"), _("&Help"), _("&Close"), _("&Cancel")
SIZE = Option(
    "brush_size",
    "int",
    BRUSH_SIZE,
    _("Brush size"),
    _("The brush's width in the picture's pixels. The keys [ and ] change it too."),
    low=BRUSH_SIZES[0],
    high=BRUSH_SIZES[1],
    unit="px",
)
SLIDER_STEPS = 1000
_SLID = ("brush_size", "grow", "feather", "band", "sketch_strength", "sensitivity", "size", "strength")


class Button(NamedTuple):
    label: str  # & marks the mnemonic
    help: str
    press: Callable[[], None]
    is_enabled: Callable[[], bool] = lambda: True
    is_down: Callable[[], bool] | None = None  # if it is a switch
    is_shown: Callable[[], bool] = lambda: True
    icon: str = ""  # shown instead of the label


def has_slider(option: Option) -> bool:
    return option.name in _SLID


def slid_to(option: Option, position: float) -> int:
    """A slider's value. Lengths have more room for the small ones."""
    return round(option.low + (option.high - option.low) * (position / SLIDER_STEPS) ** _curve(option))


def position_of(option: Option, value: float) -> int:
    return round(SLIDER_STEPS * ((value - option.low) / (option.high - option.low)) ** (1 / _curve(option)))


def _curve(option: Option) -> int:
    return 3 if option.unit == "px" else 1


def kept(space: Workspace, width: int, height: int) -> dict[str, int]:
    """What to store of a dialog of this size, for the next one."""
    return {
        "format": 1,
        "width": width,
        "height": height,
        "brush_size": space.brush_size,
        "settings": int(space.shows_settings),
    }


def restore(space: Workspace, stored: Any, screen_width: int, screen_height: int) -> tuple[int, int]:
    """Take up what was `kept`, whatever has become of it. Returns the dialog's size."""

    def number(name: str, default: float, low: int, high: int) -> int:
        value = stored.get(name) if isinstance(stored, dict) else None
        return min(max(value if isinstance(value, int) else round(default), low), high)

    space.brush_size, space.shows_settings = (
        number("brush_size", space.brush_size, *BRUSH_SIZES),
        bool(number("settings", 0, 0, 1)),
    )
    width = number("width", _SCREEN_SHARE * screen_width, LEAST_PANE[0], screen_width)
    return width, number("height", _SCREEN_SHARE * screen_height, LEAST_PANE[1], screen_height)


def is_shown(space: Workspace, name: str) -> bool:
    """Whether this setting has a row now. A tool's own show only while it is in hand."""
    if name == SIZE.name:
        return space.tool in WITH_A_SIZE or space.shows_variations
    if name == "cover_shadow":
        return not TOOLS[space.tool].task
    return name not in TOOL_OPTIONS or name in TOOLS[space.tool].settings


def heading(space: Workspace) -> tuple[str, str]:
    """The tool in hand, and how to use it."""
    entry = space.work.entry
    if space.shows_variations:
        return _("Variations"), _("Click a variation to take it, or paint in one to take just that part.")
    return (entry.title, entry.help) if space.tool == "pan" else TOOLS[space.tool][1:3]


def zoom(space: Workspace) -> str:
    return f"{space.camera.zoom:.0%}".replace("%", " %")


def views(space: Workspace) -> dict[str, str]:
    entry, named = space.work.entry, {"after": _("After"), "before": _("Before")}
    named.update({} if entry.task.scope is Scope.NEW_PICTURE else {"split": _("Before | After")})
    if entry.task.scope is Scope.DAMAGE:
        return {"found": _("Damage found"), **named}
    return named if entry.is_brush else {**named, "sampling": _("Sampling area")}


def tool_button(name: str, take: Callable[[str], None], in_hand: Callable[[], str], with_key: bool = True) -> Button:
    key, label, text = TOOLS[name][:3]
    tip = f"{label} ({key.upper()})\n{text}" if with_key else f"{label}\n{text}"
    return Button(label, tip, lambda: take(name), is_down=lambda: in_hand() == name, icon=name)


def tools(space: Workspace) -> list[Button]:
    return [tool_button(name, space.take, lambda: space.tool) for name in space.work.entry.tools]


def history(space: Workspace) -> list[Button]:
    strokes = space.history
    undo, redo = _("Take back the last stroke (Ctrl+Z)."), _("Bring it back (Ctrl+Shift+Z).")
    return [
        Button(undo, undo, lambda: space.edit_history(strokes.undo), lambda: bool(strokes.done), icon="undo"),
        Button(redo, redo, lambda: space.edit_history(strokes.redo), lambda: bool(strokes.undone), icon="again"),
    ]


def looking(space: Workspace) -> list[Button]:
    camera, outline, marks = space.camera, _("Draw a line round what is replaced (O)."), _("Show what you painted (V).")
    return [
        _switch(space, "shows_outline", outline, outline)._replace(icon="outline"),
        _switch(space, "shows_marks", marks, marks)._replace(icon="marks", is_enabled=lambda: bool(space.history.done)),
        Button(
            _("Zoom to &fill"),
            _("Show what is being changed."),
            camera.fit,
            is_shown=lambda: camera.subject != camera.world,
        ),
        Button(_("&Whole picture"), _("Show the whole picture."), camera.show_all),
        Button("&1:1", _("Show the picture's own pixels."), lambda: camera.zoom_to(1)),
    ]


def varying(space: Workspace) -> list[Button]:
    work = space.work
    if work.entry.task.scope is Scope.DAMAGE:
        return []

    def vary(step: int) -> None:
        if work.settings["method"] in STEADY_METHODS:
            space.notice = _("This method always gives the same fill: choose another under More settings.")
        else:
            space.put({"seed": work.settings["seed"] + step})

    def has_fill() -> bool:
        is_filling = space.tool not in ("lift", "patch") and (space.history.done or not work.entry.is_brush)
        return space.shows_variations or bool(is_filling and work.settings.get("output") != ONLY_SELECT)

    buttons = [
        Button(_("&Back"), _("Return to the variation before."), lambda: vary(-1), lambda: work.settings["seed"] > 0),
        Button(_("Try &another"), _("Fill the same hole differently."), lambda: vary(1)),
        _switch(space, "shows_variations", _("&Variations"), _("Show four fills side by side.")),
    ]
    return [each._replace(is_shown=has_fill) for each in buttons]


def more(space: Workspace) -> Button:
    return _switch(space, "shows_settings", _("&More settings"), _("Show the settings that few fills need."))


def offers(space: Workspace) -> list[Button]:
    """The cures for an empty layer, and for a missing model."""

    def is_empty() -> bool:
        return space.work.code is Code.EMPTY_THERE and space.work.settings["sample"] != "all"

    label, text = _("Sample what is v&isible"), _("Copy from all visible layers.")
    download = downloading(space.picking.finder, space.download, lambda: _needs_finder(space))
    return [Button(label, text, lambda: space.put({"sample": "all"}), is_shown=is_empty), download]


def downloading(finder: Finder, press: Callable[[], None], is_wanted: Callable[[], bool]) -> Button:
    text = _("Get the model from its makers' page. No picture leaves this computer.")
    return Button(_("&Download the model"), text, press, is_shown=lambda: bool(finder.missing) and is_wanted())


def finding(finder: Finder) -> str:
    """What the tools that point at things have to say."""
    kind = finder.questions[0].kind if finder.questions else ""
    if kind == "download":
        return _("Downloading the model…")
    if finder.missing and not (finder.error or kind):
        return _("This needs a model of {size} MB, which has to be downloaded once.").format(
            size=finder.missing.megabytes
        )
    if finder.error and not kind:
        return finder.error
    return _("Looking at the picture…") if kind or not finder.is_ready else ""


def progress(space: Workspace) -> float:
    return space.picking.finder.progress if space.picking.finder.questions else space.work.progress


def status(space: Workspace) -> str:
    work, parts = space.work, []
    if work.entry.task.scope is Scope.MARGINS:
        parts.append(_("New size: {width} × {height}.").format(width=space.frame.width, height=space.frame.height))
        if work.settings["aspect"] != "free":
            text = _(
                "The margins come to {left} at the left, {top} at the top, "
                "{right} at the right and {bottom} at the bottom."
            )
            parts.append(text.format(**frame.margins(work.settings, space.canvas)))
    pointing = finding(space.picking.finder) if _needs_finder(space) else ""
    if trouble := work.error or space.notice or pointing or work.remark:
        return " ".join([*parts, trouble])
    if work.entry.is_brush and not (space.history.done or work.replies() or work.is_busy):
        return ""
    for share in filter(None, (reply.fields.get("share") for reply in work.replies())):
        parts.append(_("Found {share} % of the picture.").format(share=f"{100 * share:.2f}"))
    parts.append(_("Working…") if work.is_busy else _("Ready. OK applies exactly this."))
    with contextlib.suppress(LacunaError):  # the picture is gone, which the work is about to say
        parts += filter(None, [work.route.note])
    # Settings are remembered, and one that is out of sight is easily forgotten.
    hidden = [
        option
        for page in work.entry.tabs.values()
        for option in page.values()
        if option.name not in ("seed", "cover_fringe")
    ]
    if labels := [
        each.label for each in hidden if space.is_used(each.name) and work.settings[each.name] != each.default
    ]:
        parts.append(_("Changed under More settings: {names}.").format(names=", ".join(labels)))
    return " ".join(parts)


def _needs_finder(space: Workspace) -> bool:
    finder = space.picking.finder
    return bool(finder.questions) or space.tool in (("people",) if finder.missing is PEOPLE else POINTING)


def _switch(space: Workspace, name: str, label: str, text: str) -> Button:
    return Button(
        label, text, lambda: setattr(space, name, not getattr(space, name)), is_down=lambda: getattr(space, name)
    )
