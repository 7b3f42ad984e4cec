"""Writes options.md from the options' declaration: `python3 docs/make_options.py`."""

import sys
from collections.abc import Mapping
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "engine"))

from lacuna.cli.parser import flag
from lacuna_client import options
from lacuna_client.option import Option
from lacuna_client.tasks import LIFT, MOVE, TASKS

PAGE = Path(__file__).with_name("options.md")
INTRODUCTION = """\
<!-- Made by docs/make_options.py from engine/lacuna_client/options.py. Edit those, not this. -->
# Options

An option means the same in the editors, in Python and on the command line. One that a method cannot honour is an \
error, and is never ignored. The flags that name files are in [The command line](command-line.md).
"""


def page() -> str:
    tasks = [task for task in TASKS.values() if (task.pages or task in (LIFT, MOVE)) and task.options.declared()]
    sections = {"Every fill": options.FILL} | {task.title: task.options.declared() for task in tasks}
    return INTRODUCTION + "".join(f"\n## {title}\n\n{_table(declared)}" for title, declared in sections.items())


def _table(declared: Mapping[str, Option]) -> str:
    rows = [["In the editors", "Keyword", "Flag", "Values", "Default", "Meaning"], ["---"] * 6]
    rows += map(_row, declared.values())
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _row(option: Option) -> list[str]:
    choices = (f"`{v}`" if word.lower() == v else f"`{v}`: {word}" for v, word in option.choices.items())
    values = "<br>".join(choices) or option.allowed() + (f" ({option.unit})" if option.unit else "")
    default = "none" if option.default is None else f"`{option.default}`"
    only = f" Only with {' or '.join(f'`{method}`' for method in option.methods)}." if option.methods else ""
    return [option.label, f"`{option.name}`", f"`{flag(option)}`", values, default, option.help + only]


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
