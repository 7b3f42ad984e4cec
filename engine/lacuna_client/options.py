"""Every option, declared once. Validation, flags, procedure arguments, widgets and the docs come from here."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

from .errors import LacunaError
from .language import _
from .option import Option, checked
from .pixels import Rect

Checked = TypeVar("Checked", bound="Options")


def _declare(kind: str, default: Any, label: str, text: str, **more: Any) -> Any:
    """A field of a class of options."""
    return field(default=default, metadata={"option": Option("", kind, default, label, text, **more)})


def _choice(label: str, text: str, choices: Mapping[str, str], methods: tuple[str, ...] = ()) -> Any:
    """The first choice is the default."""
    return _declare("choice", next(iter(choices)), label, text, choices=choices, methods=methods)


def _switch(label: str, text: str, methods: tuple[str, ...] = ()) -> Any:
    return _choice(label, text, {"auto": _("Automatic"), "on": _("On"), "off": _("Off")}, methods)


def _length(default: float, label: str, text: str, low: int = 0, high: int = 100_000) -> Any:
    return _declare(type(default).__name__, default, label, text, low=low, high=high, unit="px")


@dataclass(frozen=True)
class Options:
    """Checked values. Each field of a subclass declares one option."""

    @classmethod
    def declared(cls) -> dict[str, Option]:
        return {each.name: replace(each.metadata["option"], name=each.name) for each in fields(cls)}

    @classmethod
    def of(cls: type[Checked], given: Mapping[str, Any]) -> Checked:
        return cls(**checked(cls.declared(), given))


_TURNING_METHODS = ("auto", "fragments")
_NOT_FOR_A_PATCH = ("rotate", "scale", "sampling", "direction", "wrap")
STEADY_METHODS: tuple[str, ...] = ("directional",)  # another seed gives these the same fill


@dataclass(frozen=True)
class FillOptions(Options):
    """What every task takes."""

    method: str = _choice(
        _("Method"),
        _("How the hole is filled. Automatic is right for nearly everything."),
        {
            "auto": _("Automatic"),
            "offsets": _("Repeating patterns (offsets)"),
            "energy": _("Soft texture and changing light (energy)"),
            "fragments": _("Symmetric shapes (fragments)"),
            "belief": _("Patchwork (belief)"),
            "directional": _("Edges first (directional)"),
        },
    )
    quality: str = _declare(
        "choice",
        "normal",
        _("Quality"),
        _("Better quality takes longer. The best also asks the layout model, if you have installed it."),
        choices={"draft": _("Draft"), "normal": _("Normal"), "best": _("Best")},
    )
    grow: int = _length(0, _("Grow"), _("Widens what is replaced, to take in an object's halo."), high=1000)
    feather: float = _length(
        0.0, _("Soften edge"), _("Fades the fill into the picture over this distance outside the hole."), high=1000
    )
    seed: int = _declare(
        "int", 0, _("Variation"), _("Each number gives a different fill, and always the same one."), high=2**31 - 1
    )
    mirror: str = _switch(_("Mirror"), _("Also copy mirrored pieces, for symmetric things."), _TURNING_METHODS)
    rotate: str = _switch(_("Rotate"), _("Also copy turned pieces, for curves and round things."), _TURNING_METHODS)
    scale: str = _switch(_("Scale"), _("Also copy larger and smaller pieces, for perspective."), _TURNING_METHODS)
    adapt_color: str = _switch(
        _("Adapt colour"), _("Let the light and colour of copied pieces follow the surroundings.")
    )
    sampling: str = _choice(
        _("Sampling area"),
        _("Where in the picture to copy from."),
        {"auto": _("Automatic"), "band": _("A band round the hole"), "whole": _("The whole picture")},
    )
    band: int = _length(50, _("Band width"), _("The width of the band to copy from."), low=1, high=10_000)
    direction: str = _choice(
        _("Direction"),
        _("Which way from the hole to copy from."),
        {
            "any": _("Any"),
            "horizontal": _("From beside"),
            "vertical": _("From above and below"),
            "around": _("Round a point"),
            "toward": _("Along lines toward a point"),
        },
        _TURNING_METHODS,
    )
    point: tuple[float, float] | None = _declare(
        "point", None, _("Point"), _("The centre, or where the lines meet, from the top left."), unit="px"
    )
    sketch_strength: int = _declare(
        "int", 70, _("Sketch strength"), _("How closely the fill follows the sketch."), low=1, high=100, unit="%"
    )
    cover_fringe: bool = _declare(
        "bool",
        False,
        _("Cover fringe"),
        _("Also replace the soft edge of the object that a tight outline leaves outside."),
    )
    cover_shadow: bool = _declare(
        "bool", False, _("Take its shadow"), _("Also take away the shadow that the thing casts, and its reflection.")
    )
    patch_from: tuple[float, float] | None = _declare(
        "point", None, "Patch from", "Copy one whole piece, from so far to the right and down.", unit="px"
    )
    wrap: str = _choice(
        _("Wrap round"),
        _("Which edges of the picture join, so that a hole across the join is filled as one."),
        {"none": _("No"), "horizontal": _("Left and right (360° panorama)"), "both": _("All edges (tile)")},
    )

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> FillOptions:
        """Also refuses every combination in which an option would be ignored."""
        values = checked(FILL, given)
        method, direction = values["method"], values["direction"]
        for name, option in FILL.items():
            if option.methods and method not in option.methods and values[name] not in (option.default, "off"):
                raise LacunaError(
                    _("the {method} method cannot honour {option}: use one of {others}").format(
                        method=method, option=name, others=", ".join(option.methods)
                    )
                )
        if given.get("band") is not None:
            if values["sampling"] == "whole":
                raise LacunaError("band has no meaning when sampling the whole picture: give only one of them")
            values["sampling"] = "band"
        if direction in ("around", "toward"):
            if values["point"] is None:
                raise LacunaError(f"the direction {direction!r} needs a point: give its x and y")
        elif values["point"] is not None:
            raise LacunaError("a point needs the direction 'around' or 'toward'")
        if values["patch_from"] is not None:
            for name in _NOT_FOR_A_PATCH:
                if values[name] not in (FILL[name].default, "off"):
                    raise LacunaError(f"{name} has no meaning with patch_from: leave one of them out")
        return cls(**values)

    def moved(self, right: int, down: int) -> FillOptions:
        """For a picture in which everything lies so much further from the top left."""
        return replace(self, point=self.point and (self.point[0] + right, self.point[1] + down))


FILL = FillOptions.declared()


@dataclass(frozen=True)
class TaskOptions(Options):
    """What one task takes besides. This class serves those that take nothing."""

    def frame(self, picture: Rect) -> Rect:
        """Where the result lies, for a picture that lies here."""
        return picture


@dataclass(frozen=True)
class Margins(TaskOptions):
    left: int = _length(0, _("Left"), _("How much to add at the left."))
    top: int = _length(0, _("Top"), _("How much to add at the top."))
    right: int = _length(0, _("Right"), _("How much to add at the right."))
    bottom: int = _length(0, _("Bottom"), _("How much to add at the bottom."))

    def frame(self, picture: Rect) -> Rect:
        return picture.padded(self.left, self.top, self.right, self.bottom)


@dataclass(frozen=True)
class TextureShape(TaskOptions):
    width: int = _length(1024, _("Width"), _("The width of the new texture."), low=1)
    height: int = _length(1024, _("Height"), _("The height of the new texture."), low=1)
    tileable: bool = _declare("bool", False, _("Tileable"), _("Make the texture repeat without a seam."))

    def frame(self, picture: Rect) -> Rect:
        return Rect(0, 0, self.width, self.height)


@dataclass(frozen=True)
class DamageOptions(TaskOptions):
    kind: str = _choice(
        _("Damage"),
        _("What to look for. Paint losses need a few examples."),
        {
            "dust": _("Dust, hairs and scratches"),
            "cracks": _("Cracks and creases"),
            "losses": _("Paint losses"),
            "spots": _("Sensor spots"),
            "wires": _("Wires and cables"),
        },
    )
    sensitivity: float = _declare(
        "float", 50.0, _("Sensitivity"), _("Higher finds fainter damage, and more that is none."), high=100
    )
    size: float = _declare(
        "float",
        0.0,
        _("Width of damage"),
        _("How wide the damage is. At 0 it is found from the picture."),
        high=1000,
        unit="px",
        at_zero=_("Automatic"),
    )


@dataclass(frozen=True)
class Pointing(TaskOptions):
    """Which things are meant."""

    at: tuple[tuple[float, float], ...] = _declare("points", (), "At", "A point on the thing.", unit="px")
    not_at: tuple[tuple[float, float], ...] = _declare("points", (), "Not at", "A point that is not on it.", unit="px")
    reading: int = _declare(
        "int", 0, "Reading", "What the first point means: 0 is the whole thing, and 1 and 2 are parts of it.", high=1000
    )
    people: bool = _declare("bool", False, "People", "Everyone but the main subjects.")
    everyone: bool = _declare("bool", False, "Everyone", "All people, the main subjects too.")


@dataclass(frozen=True)
class Removal(Pointing):
    keep_shadow: bool = _declare("bool", False, "Keep its shadow", "Leave the thing's shadow and reflection.")


@dataclass(frozen=True)
class Lifting(TaskOptions):
    strength: int = _declare(
        "int", 100, _("Strength"), _("How much of the shadow or stain is taken away."), high=150, unit="%"
    )


@dataclass(frozen=True)
class Shift(TaskOptions):
    dx: int = _length(0, "To the right", "How far to move it to the right, or below 0 to the left.", -(10**6), 10**6)
    dy: int = _length(0, "Down", "How far to move it down, or below 0 up.", -(10**6), 10**6)
    keep: bool = _declare("bool", False, _("Keep the original"), _("Copy the thing, and leave it where it was too."))
    exact: bool = _declare("bool", False, "Exact", "The selection is the thing itself, with none of its surroundings.")
