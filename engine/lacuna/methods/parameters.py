"""Checks for the parameters of a method's class."""

from typing import Any

from lacuna_client.option import Option


def check_numbers(method: Any, kind: str, **ranges: tuple[float, float]) -> None:
    """Raise unless each named parameter is an "int" or a "float" in its range, and store it as a plain one."""
    for name, (low, high) in ranges.items():
        option = Option(f"{method.name}: {name}", kind, None, "", "", low=low, high=high)
        object.__setattr__(method, name, option.check(getattr(method, name)))


def check_switches(method: Any, *names: str) -> None:
    for name in names:
        Option(f"{method.name}: {name}", "bool", None, "", "").check(getattr(method, name))


def check_choice(method: Any, name: str, *choices: str) -> None:
    Option(f"{method.name}: {name}", "choice", None, "", "", dict.fromkeys(choices, "")).check(getattr(method, name))
