"""Every option, declared once. Validation, flags, procedure arguments, widgets and the docs come from here."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .errors import LacunaError


@dataclass(frozen=True)
class Option:
    name: str
    kind: str  # "choice", "int", "float", "bool" or "point"
    default: Any
    label: str
    help: str
    choices: Mapping[str, str] = field(default_factory=dict)  # value: an artist's word for it
    low: float = 0
    high: float = 0
    unit: str = ""
    methods: tuple[str, ...] = ()  # if given, the only methods that can honour it

    def check(self, value: Any) -> Any:
        """Return `value` in its plain form, or raise an error that says what is allowed."""
        plain = getattr(self, f"_as_{self.kind}")(value.item() if getattr(value, "ndim", None) == 0 else value)
        if plain is None:
            raise LacunaError(f"{self.name} must be {self.allowed()}, not {value!r}")
        return plain

    def allowed(self) -> str:
        span = f"from {self.low:.10g} to {self.high:.10g}"
        return {
            "choice": "one of " + ", ".join(self.choices),
            "int": f"a whole number {span}",
            "float": f"a number {span}",
            "bool": "true or false",
            "point": "two numbers, x and y",
        }[self.kind]

    def _as_choice(self, value: Any) -> str | None:
        if isinstance(value, bool):
            value = "on" if value else "off"
        return value if isinstance(value, str) and value in self.choices else None

    def _as_float(self, value: Any) -> float | None:
        return float(value) if _is_number(value) and self.low <= value <= self.high else None

    def _as_int(self, value: Any) -> int | None:
        return int(value) if self._as_float(value) is not None and value == int(value) else None

    def _as_bool(self, value: Any) -> bool | None:
        return value if isinstance(value, bool) else None

    def _as_point(self, value: Any) -> tuple[float, float] | None:
        try:
            x, y = value
        except (TypeError, ValueError):
            return None
        return (float(x), float(y)) if all(_is_number(v) and abs(v) < 1e9 for v in (x, y)) else None


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and -math.inf < float(value) < math.inf


def _switch(name: str, label: str, text: str, methods: tuple[str, ...] = ()) -> Option:
    choices = {"auto": "Automatic", "on": "On", "off": "Off"}
    return Option(name, "choice", "auto", label, text, choices, methods=methods)


def _margin(side: str) -> Option:
    return Option(side, "int", 0, side.title(), f"How much to add at the {side}.", high=100_000, unit="px")


def _by_name(*options: Option) -> dict[str, Option]:
    return {option.name: option for option in options}


_TURNING_METHODS = ("auto", "fragments")

FILL = _by_name(
    Option(
        "method",
        "choice",
        "auto",
        "Method",
        "How the hole is filled. Automatic is right for nearly everything.",
        {
            "auto": "Automatic",
            "offsets": "Repeating patterns (offsets)",
            "energy": "Soft texture and changing light (energy)",
            "fragments": "Symmetric shapes (fragments)",
            "belief": "Patchwork (belief)",
            "directional": "Edges first (directional)",
        },
    ),
    Option(
        "quality",
        "choice",
        "normal",
        "Quality",
        "Better quality takes longer.",
        {"draft": "Draft", "normal": "Normal", "best": "Best"},
    ),
    Option(
        "grow",
        "int",
        0,
        "Grow selection",
        "Widens the selection first, to take in an object's halo.",
        high=1000,
        unit="px",
    ),
    Option(
        "feather",
        "float",
        0.0,
        "Soften edge",
        "Fades the fill into the picture over this distance outside the selection.",
        high=1000,
        unit="px",
    ),
    Option("seed", "int", 0, "Variation", "Another number gives another fill; the same, the same.", high=2**31 - 1),
    _switch("mirror", "Mirror", "Also copy mirrored pieces, for symmetric things.", _TURNING_METHODS),
    _switch("rotate", "Rotate", "Also copy turned pieces, for curves and round things.", _TURNING_METHODS),
    _switch("scale", "Scale", "Also copy larger and smaller pieces, for perspective.", _TURNING_METHODS),
    _switch("adapt_color", "Adapt colour", "Let the light and colour of copied pieces follow the surroundings."),
    Option(
        "sampling",
        "choice",
        "auto",
        "Sampling area",
        "Where in the picture to copy from.",
        {"auto": "Automatic", "band": "A band round the selection", "whole": "The whole picture"},
    ),
    Option("band", "int", 50, "Band width", "The width of the band to copy from.", low=1, high=10_000, unit="px"),
    Option(
        "direction",
        "choice",
        "any",
        "Direction",
        "Which way from the hole to copy from.",
        {
            "any": "Any",
            "horizontal": "From beside",
            "vertical": "From above and below",
            "around": "Round a point",
            "toward": "Along lines toward a point",
        },
        methods=_TURNING_METHODS,
    ),
    Option("point", "point", None, "Point", "The centre, or where the lines meet, from the top left.", unit="px"),
    Option(
        "sketch_strength",
        "int",
        70,
        "Sketch strength",
        "How closely the fill follows the sketch.",
        low=1,
        high=100,
        unit="%",
    ),
)

EXTEND = _by_name(*map(_margin, ("left", "top", "right", "bottom")))

TEXTURE = _by_name(
    Option("width", "int", 1024, "Width", "The width of the new texture.", low=1, high=100_000, unit="px"),
    Option("height", "int", 1024, "Height", "The height of the new texture.", low=1, high=100_000, unit="px"),
    Option("tileable", "bool", False, "Tileable", "Make the texture repeat without a seam."),
)

# Another seed gives these the same fill.
STEADY_METHODS: tuple[str, ...] = ("directional",)


def checked(declared: Mapping[str, Option], given: Mapping[str, Any]) -> dict[str, Any]:
    """Every declared option's value. One that is missing or None takes its default."""
    for name in given:
        if name not in declared:
            raise LacunaError(f"there is no option {name!r}; the options are {', '.join(declared)}")
    return {
        name: option.default if given.get(name) is None else option.check(given[name])
        for name, option in declared.items()
    }


def checked_for_fill(given: Mapping[str, Any]) -> dict[str, Any]:
    """As `checked`, and refuses every combination in which an option would be ignored."""
    values = checked(FILL, given)
    method, direction = values["method"], values["direction"]
    for name, option in FILL.items():
        if option.methods and method not in option.methods and values[name] not in (option.default, "off"):
            raise LacunaError(f"the {method} method cannot honour {name}: use {' or '.join(option.methods)}")
    if given.get("band") is not None:
        if values["sampling"] == "whole":
            raise LacunaError("band has no meaning when sampling the whole picture: give only one of them")
        values["sampling"] = "band"
    if direction in ("around", "toward"):
        if values["point"] is None:
            raise LacunaError(f"the direction {direction!r} needs a point: give its x and y")
    elif values["point"] is not None:
        raise LacunaError("a point needs the direction 'around' or 'toward'")
    return values
