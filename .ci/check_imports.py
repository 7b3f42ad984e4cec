"""Checks that imports run one way, as docs/architecture.md lays out. Prints each one that does not."""

from __future__ import annotations

import ast
import graphlib
import sys
from collections.abc import Iterator
from pathlib import Path

# The engine's layers, from the top.
LAYERS = (
    {"__main__", "cli", "server"},
    {"batch"},
    {"files", "warmup"},
    {"api"},
    {"tasks"},
    {"pipeline"},
    {"methods", "damage", "things", "light"},
    {"patches", "models"},
    {"problem"},
    {"metadata"},
    {"pixels"},
    {"compute"},
)
FRONT_ENDS, BEHIND_THE_API = {"cli", "server", "batch", "files"}, {"tasks", "pipeline", "methods", "damage"}
# For each package that must run on a bare Python: what it may import besides the standard library and itself.
BARE = {
    "lacuna_client": set(),
    "installer": {"lacuna_client"},
    "gimp_plugin": {"lacuna_client", "lacuna_gimp", "gi"},
    "krita_plugin": {"lacuna_client", "lacuna_krita", "krita", "PyQt5", "PyQt6"},
}


def faults(project: Path) -> list[str]:
    paths = [path for top in ("engine", *BARE) for path in sorted((project / top).rglob("*.py"))]
    modules = {_module_name(path.relative_to(project)): path for path in paths}
    graph = {name: set(_imports(name, path, modules)) for name, path in modules.items()}
    found = [f"{name} imports {other}: {why}" for name in graph for other in graph[name] if (why := _why(name, other))]
    folders = {name.split(".")[1] for name in modules if name.startswith("lacuna.")}
    found += [f"lacuna.{name} is in no layer" for name in folders.difference(*LAYERS)]
    try:
        # The engine's own __init__ loads its names lazily, so it closes no circle.
        graphlib.TopologicalSorter({name: graph[name] - {name, "lacuna"} for name in graph}).prepare()
    except graphlib.CycleError as error:
        found.append("a circle: " + " <- ".join(error.args[1]))
    return sorted(found)


def _why(importer: str, imported: str) -> str | None:
    (top, *inner), (other_top, *other_inner) = importer.split("."), imported.split(".")
    if top == "lacuna_client" and inner[:1] != ["editor"] and imported.startswith("lacuna_client.editor"):
        return "what is shared must not need what only the editors use"
    if top in BARE:
        allowed = other_top in {top, *BARE[top], *sys.stdlib_module_names}
        return None if allowed else f"{top} must run on the standard library alone"
    if imported.startswith("lacuna_client.editor"):
        return "that is for the editors alone"
    if other_top != "lacuna":
        return "the engine knows no editor and no installer" if other_top in set(BARE) - {"lacuna_client"} else None
    if not inner:
        return None
    if _depth(other_inner[0] if other_inner else "api") < _depth(inner[0]):
        return "that is a layer above"
    if inner[0] in FRONT_ENDS and BEHIND_THE_API.intersection(other_inner[:1]):
        return "a front end goes through the API"
    between_methods = inner[0] == "methods" and other_inner[:1] == ["methods"] and inner[1:] and other_inner[1:]
    if between_methods and other_inner[1] not in ("parameters", inner[1]):
        return "no method imports another"
    return None


def _depth(name: str) -> int:
    return next((depth for depth, layer in enumerate(LAYERS) if name in layer), len(LAYERS))


def _module_name(path: Path) -> str:
    return ".".join(path.with_suffix("").parts).removeprefix("engine.").removesuffix(".__init__")


def _imports(name: str, path: Path, modules: dict[str, Path]) -> Iterator[str]:
    package = name.split(".") + (["__init__"] if path.stem == "__init__" else [])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = ".".join([*(package[: -node.level] if node.level else []), *filter(None, [node.module])])
            yield from (f"{base}.{alias.name}" if f"{base}.{alias.name}" in modules else base for alias in node.names)


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(__file__).resolve().parent.parent)) or print("Imports run one way."))
