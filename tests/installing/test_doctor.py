import json
import shutil
import sys

import pytest

from installer.main import PROJECT
from lacuna.cli.main import main

from .conftest import script


@pytest.fixture
def plugin(computer, monkeypatch):
    """An installed plug-in whose engine is this checkout."""
    computer.has("usr/bin/gimp-3.0")
    computer.install()
    monkeypatch.setattr("lacuna.cli.doctor.Machine", lambda: computer.machine)
    folder = computer.home / ".config/GIMP/3.0/plug-ins/lacuna-fill"
    (python,) = computer.machine.data_folder.glob("engine-*/bin/python")
    assert json.loads((folder / "engine.json").read_text())["python"] == str(python)
    script(python, f'PYTHONPATH="{PROJECT / "engine"}" exec "{sys.executable}" -m lacuna.server')
    return folder, python


def test_a_sound_install(plugin, capsys):
    assert main(["doctor"]) == 0
    said = capsys.readouterr().out
    assert f"ok: {plugin[0]} starts engine" in said
    assert [word for word in ("numba", "Threads", "Self-test  ok") if word not in said] == []


DAMAGE = {
    "engine is missing": lambda folder, python: python.unlink(),
    "No module named numba": lambda folder, python: script(python, "echo No module named numba >&2; exit 1"),
    "missing or damaged": lambda folder, python: (folder / "engine.json").write_text("{"),
    "it is gone": lambda folder, python: shutil.rmtree(folder),
}


@pytest.mark.parametrize("cause", DAMAGE)
def test_a_plugin_without_its_engine_is_found(plugin, capsys, cause):
    DAMAGE[cause](*plugin)
    assert main(["doctor"]) == 1
    (line,) = [line for line in capsys.readouterr().out.splitlines() if "FAILED" in line]
    assert cause in line and "install.py" in line and str(plugin[0]) in line


def test_a_missing_library_is_found(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "maxflow", None)
    assert main(["doctor", "--engine-only"]) == 1
    assert "maxflow" in capsys.readouterr().out.partition("FAILED")[2]
