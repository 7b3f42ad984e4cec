"""What an option is, and how its value is checked."""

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
    kind: str  # "choice", "int", "float", "bool", "point" or "points"
    default: Any
    label: str
    help: str
    choices: Mapping[str, str] = field(default_factory=dict)  # value: an artist's word for it
    low: float = 0
    high: float = 0
    unit: str = ""
    at_zero: str = ""  # what a dialog shows instead of 0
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
            "points": "a list of points, each two numbers, x and y",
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

    def _as_points(self, value: Any) -> tuple[Any, ...] | None:
        try:
            points = tuple(map(self._as_point, value))
        except TypeError:
            return None
        return None if None in points else points


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and -math.inf < float(value) < math.inf


def checked(declared: Mapping[str, Option], given: Mapping[str, Any]) -> dict[str, Any]:
    """Every declared option's value. One that is missing or None takes its default."""
    for name in given:
        if name not in declared:
            raise LacunaError(f"there is no option {name!r}; the options are {', '.join(declared)}")
    return {
        name: option.default if given.get(name) is None else option.check(given[name])
        for name, option in declared.items()
    }
