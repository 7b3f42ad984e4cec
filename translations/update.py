"""Brings the catalogues up to date with the source, and compiles them: `python translations/update.py`."""

import ast
import io
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, mofile, pofile

HERE = Path(__file__).resolve().parent
SOURCES = ("engine", "gimp_plugin", "krita_plugin", "installer")
LANGUAGES = ("de", "es", "fr", "ja", "pt_BR", "ru", "zh_CN")


def calls(name: str) -> Iterator[tuple[Path, ast.Call]]:
    for path in sorted(path for folder in SOURCES for path in (HERE.parent / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id == name:
                yield path.relative_to(HERE.parent), node


def template() -> Catalog:
    found = Catalog()
    for path, call in sorted(calls("_"), key=lambda each: (each[0], each[1].lineno, each[1].col_offset)):
        found.add(ast.literal_eval(call.args[0]), locations=[(path.as_posix(), 0)])
    return found


def catalogue(language: str) -> Catalog:
    with (HERE / f"{language}.po").open("rb") as file:
        return pofile.read_po(file, language)


def compiled(own: Catalog) -> bytes:
    mofile.write_mo(file := io.BytesIO(), own)
    return file.getvalue()


def place(language: str) -> Path:
    return HERE.parent / "engine/lacuna_client/locale" / language / "LC_MESSAGES/lacuna.mo"


def main() -> None:
    wanted = template()
    for language in LANGUAGES:
        own = catalogue(language)
        own.update(wanted, update_creation_date=False)
        with (HERE / f"{language}.po").open("wb") as file:
            pofile.write_po(file, own, width=0, ignore_obsolete=True, no_location=True)
        place(language).parent.mkdir(parents=True, exist_ok=True)
        place(language).write_bytes(compiled(own))


if __name__ == "__main__":
    main()
