"""The plug-ins that install their own engine. The real editors do that in `hosts/test_installing.py`."""

import json
import os
import signal
import time
import zipfile

import pytest

from installer import inside
from lacuna_client.editor import setup

from .conftest import PROJECT


@pytest.fixture
def plugin(computer, tmp_path, monkeypatch):
    monkeypatch.setattr(inside, "_stop_when_input_closes", lambda: None)
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(os, "environ", dict(os.environ))
    computer.install("--package", tmp_path / "dist")
    computer.project = tmp_path / "dist/lacuna-fill/setup"
    return computer.project.parent


def test_kritas_importer_finds_one_plug_in_in_the_package_and_none_in_the_project(plugin):
    names = zipfile.ZipFile(plugin.parent / "lacuna-krita.zip").namelist()
    assert sorted(name for name in names if name.endswith((".desktop", ".action"))) == [
        "lacuna_krita.action",
        "lacuna_krita.desktop",
    ]
    assert {"lacuna_krita/", "lacuna_krita/__init__.py", "lacuna_krita/setup/install.py"} <= set(names)
    assert not [path for folder in PROJECT.glob("[a-z]*") for path in folder.rglob("*.desktop")]
    assert os.access(plugin / "lacuna-fill.py", os.X_OK)


def test_an_engine_is_offered_until_it_is_there_and_again_for_a_newer_plug_in(computer, plugin):
    assert "not installed yet" in setup.offer(plugin) and not setup.can_go_without(plugin)
    computer.install("--for-plug-in", plugin)
    assert setup.offer(plugin) is None
    old = (plugin / "engine.json").read_text()

    (plugin / "setup/edition").write_text("newer")
    (plugin / "setup/engine/lacuna/api.py").write_text("newer")
    assert "older than this plug-in" in setup.offer(plugin)
    computer.build_fails = lambda self_contained: True
    assert "The network is gone." in computer.install("--for-plug-in", plugin, code=1)
    assert (plugin / "engine.json").read_text() == old and setup.can_go_without(plugin)

    computer.build_fails = lambda self_contained: False
    computer.install("--for-plug-in", plugin)
    assert setup.offer(plugin) is None and not os.path.exists(json.loads(old)["python"])


def test_an_engine_that_another_plug_in_uses_stays(computer, plugin):
    computer.has("usr/bin/gimp-3.0")
    computer.project, bundled = PROJECT, computer.project
    computer.install()
    (first,) = computer.machine.data_folder.glob("engine-*")
    (bundled / "engine/lacuna/api.py").write_text("newer")
    computer.project = bundled
    computer.install("--for-plug-in", plugin)
    assert first.exists() and len(list(computer.machine.data_folder.glob("engine-*"))) == 2


def test_a_failure_is_shown_with_the_installers_own_words(plugin):
    (plugin / "setup/install.py").write_text("raise SystemExit('Check the network.')")
    run = setup.Setup(plugin)
    while run.is_running:
        time.sleep(0.02)
    assert not run.has_succeeded and run.text.endswith("Nothing was changed.\n\nCheck the network.")
