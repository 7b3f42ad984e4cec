import json
import shutil
import sys
from importlib import metadata

import pytest

from installer import engine
from installer.commands import InstallError
from installer.main import PROJECT
from lacuna.cli.main import main

from .conftest import script


@pytest.fixture
def plugin(computer, monkeypatch):
    """An installed plug-in whose engine is this checkout."""
    computer.has("usr/bin/gimp-3.0")
    computer.install()
    monkeypatch.setattr("lacuna_client.installation.Machine", lambda: computer.machine)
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


def test_without_graph_cuts_it_names_what_is_missing(monkeypatch, capsys):
    installed = metadata.distributions
    monkeypatch.setattr(metadata, "distributions", lambda name: () if name == "PyMaxflow" else installed(name=name))
    monkeypatch.setitem(sys.modules, "maxflow", None)
    assert main(["doctor", "--engine-only"]) == 0
    assert "all but offsets and belief: PyMaxflow is not installed" in capsys.readouterr().out


def test_the_installer_refuses_an_engine_that_does_not_fill_over_pipes(tmp_path):
    script(tmp_path / "bin/lacuna", "")
    script(tmp_path / "bin/python", "echo ImportError: no DLL >&2; exit 1")
    with pytest.raises(InstallError, match="no DLL"):
        engine._check(tmp_path)
