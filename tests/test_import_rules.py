"""The check that CI runs on imports does find each kind of fault."""

import runpy
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parent.parent
faults = runpy.run_path(str(PROJECT / ".ci/check_imports.py"))["faults"]


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        ({"engine/lacuna_client/a.py": "import numpy"}, "standard library"),
        ({"installer/a.py": "from lacuna import fill"}, "standard library"),
        ({"krita_plugin/lacuna_krita/a.py": "def f():\n import lacuna"}, "standard library"),
        ({"engine/lacuna/pixels/a.py": "from lacuna.methods import resolve"}, "a layer above"),
        ({"engine/lacuna/methods/a/__init__.py": "from ...api import fill"}, "a layer above"),
        ({"engine/lacuna/methods/a.py": "from . import b", "engine/lacuna/methods/b.py": ""}, "no method imports"),
        ({"engine/lacuna/pixels/a.py": "from . import b", "engine/lacuna/pixels/b.py": "from .a import x"}, "a circle"),
        ({"engine/lacuna/loose.py": ""}, "in no layer"),
        ({"engine/lacuna/server/a.py": "from lacuna.pipeline import completion"}, "through the API"),
        ({"engine/lacuna/server/a.py": "from lacuna_client.editor import menu"}, "editors alone"),
        ({"engine/lacuna_client/a.py": "from .editor import menu"}, "only the editors use"),
    ],
)
def test_a_fault_is_found(tmp_path, files, fault):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    (found,) = faults(tmp_path)
    assert fault in found
