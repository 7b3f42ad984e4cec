"""Each catalogue has each message, with its placeholders, and the editors' code has no message outside them."""

import ast
import os
import re
import subprocess
import sys

import pytest

from translations import update

WANTED = [message.id for message in update.template() if message.id]


def marks(text):
    return sorted(re.findall(r"\{\w*\}|&|`[^`]*`", text))


@pytest.mark.parametrize("language", update.LANGUAGES)
def test_a_catalogue_is_whole_and_compiled(language):
    own = update.catalogue(language)
    given = {message.id: message.string for message in own if message.id and message.string and not message.fuzzy}
    assert sorted(given) == sorted(WANTED), "run translations/update.py, and translate what it adds"
    assert [text for text in WANTED if marks(text) != marks(given[text])] == []
    assert update.place(language).read_bytes() == update.compiled(own), "run translations/update.py"
    assert "language model" in own.header_comment


def test_the_editors_raise_no_error_in_english_alone():
    folders = ("engine/lacuna_client/editor", "engine/lacuna/server", "gimp_plugin", "krita_plugin")
    calls = [(path, call) for path, call in update.calls("LacunaError") if path.as_posix().startswith(folders)]
    assert len(calls) > 30
    assert [
        (path, call.lineno) for path, call in calls if isinstance(call.args[0], (ast.Constant, ast.JoinedStr))
    ] == []


def said_in(language, expression):
    script = f"from lacuna_client.editor import help, menu, session, tools; print({expression})"
    variables = {**os.environ, "LACUNA_LANGUAGE": language, "PYTHONUTF8": "1", "PYTHONPATH": os.pathsep.join(sys.path)}
    return subprocess.check_output([sys.executable, "-c", script], env=variables, encoding="utf-8").strip()


def test_all_of_the_help_and_every_choice_is_translated():
    choices = "[word for entry in menu.ENTRIES for each in entry.options.values() for word in each.choices.values()]"
    text = re.sub(r"<.*?>|\(.*?\)", "", said_in("ja_JP.UTF-8", f"*map(help.markup, menu.ENTRIES), {choices}"))
    assert set(re.findall(r"[A-Za-z]{3,}", text)) <= {"Shift", "Alt", "Ctrl", "Space"}


@pytest.mark.parametrize(
    ("asked", "language"), [("de_AT", "de"), ("pt-PT", "pt_BR"), ("nl:fr", "fr"), ("en_GB:de", None), ("zh_TW", None)]
)
def test_the_nearest_language_is_taken(asked, language):
    expected = update.catalogue(language)["Remove Brush"].string if language else "Remove Brush"
    assert said_in(asked, "menu.BRUSH.title") == expected


def test_a_fill_is_known_by_its_name_in_any_language():
    names = said_in("ru", "menu.names_of_fills()")
    assert "Content-Aware Fill" in names and update.catalogue("de")["Remove Brush"].string in names
