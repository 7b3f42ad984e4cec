"""Lacuna on a Windows Python, from its launcher to its removal. The tests run in this order."""

import json
import os
import shutil
import signal
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import lacuna
from engine import street
from files.samples import HOLE, assert_filled, load, save, scene
from hosts.desktop import wait_for
from hosts.scenes import hole, photo
from lacuna_client.models import SELECTION

from . import bench
from .conftest import CHECKOUT, COMMAND, DATA, PLUGINS, launch

PLUG_IN = Path(__file__).with_name("plug_in.py")
NO_RUNTIME = {"WINEDLLOVERRIDES": bench.OVERRIDES + ";msvcp140=d"}


@pytest.fixture
def folder(installed):
    """Pictures whose names no Western code page can spell."""
    path = bench.HOME / "Картины"
    shutil.rmtree(path, ignore_errors=True)
    (path / "in").mkdir(parents=True)
    save(path / "mask.png", HOLE)
    for seed in range(3):
        save(path / f"in/絵 {seed}.png", scene(seed=seed))
    return path


def running(words):
    """The numbers of the bench's processes that have these words in their command line."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            is_ours = os.fsencode(bench.ROOT / "prefix") in (process / "environ").read_bytes()
            found += [int(process.name)] * (is_ours and words.encode() in (process / "cmdline").read_bytes())
    return found


def test_without_the_visual_cpp_runtime_the_installer_names_it(windows):
    assert "vc_redist.x64.exe" in bench.run(bench.PYTHON, CHECKOUT / "install.py", code=1, **NO_RUNTIME)
    assert not DATA.exists()


def test_nothing_is_installed_under_a_python_from_the_store(windows):
    store = bench.DRIVE / "Program Files/WindowsApps/PythonSoftwareFoundation.Python.3.12_x64"
    if not store.exists():
        shutil.copytree(bench.PYTHON.parent, store, copy_function=os.link)
    assert "Microsoft Store" in bench.run(store / "python.exe", CHECKOUT / "install.py", code=1)
    assert "Nothing was installed" in launch(code=1, WINEPATH=bench.inside(store))
    assert not DATA.exists()


def test_the_launcher_asks_before_pythons_install_manager_installs_anything(windows):
    """The stand-in does what the manager's source does when it has no Python."""
    manager = bench.DRIVE / "Manager"
    shutil.rmtree(manager, ignore_errors=True)
    manager.mkdir()
    lines = [
        "@echo off",
        'if "%PYTHON_MANAGER_AUTOMATIC_INSTALL%"=="false" (set ACT=refused) else (set ACT=installed)',
        r"echo x>C:\Manager\%ACT%",
        "exit /b 1",
    ]
    for name in ("py", "python"):
        (manager / f"{name}.bat").write_text("\n".join(lines), newline="\r\n")
    said = launch(code=1, WINEPATH=bench.inside(manager))
    assert "[y/N]" in said and "Nothing was installed" in said
    assert (manager / "refused").exists() and not (manager / "installed").exists()


def test_the_launcher_passes_on_the_installers_exit_code(windows):
    assert "unrecognized arguments" in launch("--nonsense", code=2)


def test_the_launcher_installs_the_engine_and_both_plugins(installed):
    assert "Lacuna is installed." in installed and "Compiled 50 %" in installed
    assert not np.array_equal(load(DATA / "before.jpg"), load(DATA / "after.jpg"))
    assert "enable_lacuna_krita=true" in (DATA.parent / "kritarc").read_text()
    assert bench.run(COMMAND, "doctor").count("starts engine") == len(PLUGINS)


def test_a_runtime_that_is_removed_later_is_named_too(folder):
    fill = COMMAND, "fill", folder / "in/絵 0.png", folder / "mask.png", "-o", folder / "out.png"
    assert "vc_redist.x64.exe" in bench.run(*fill, code=1, **NO_RUNTIME)
    assert "vc_redist.x64.exe" in bench.run(bench.PYTHON, PLUG_IN, PLUGINS[0], "fill", code=1, **NO_RUNTIME)


@pytest.mark.parametrize(("suffix", "method"), [("png", "auto"), ("tif", "offsets"), ("jpg", "energy")])
def test_fill(folder, suffix, method):
    output = folder / f"絵.{suffix}"
    fill = COMMAND, "fill", folder / "in/絵 0.png", folder / "mask.png", "-o", output, "--method", method
    bench.run(*fill)
    assert_filled(scene(), load(output), exact=suffix != "jpg")
    assert np.abs(load(output) - lacuna.fill(scene(), HOLE, method).astype(int))[HOLE].mean() < 5
    assert "exists" in bench.run(*fill, code=2)
    bench.run(*fill, "--force")


def test_force_replaces_the_input_and_leaves_nothing_hidden(folder):
    picture = folder / "in/絵 0.png"
    (folder / "in/.lacuna-0123456789abcdef.01").write_text("as if a writer had been killed")
    bench.run(COMMAND, "fill", picture, folder / "mask.png", "-o", picture, "--force")
    assert_filled(scene(), load(picture))
    assert len(list(picture.parent.iterdir())) == 3


def test_the_best_quality_asks_the_layout_model(real_model, folder):
    picture, mask = photo(alpha=False), hole(150, 110, 100, 100)
    save(folder / "photo.png", picture)
    save(folder / "hole.png", mask)
    fill = COMMAND, "fill", folder / "photo.png", folder / "hole.png", "--quality", "best", "-o"
    bench.run(*fill, folder / "without.png")
    bench.run(*fill, folder / "with.png", LACUNA_MODELS=bench.inside(real_model.parent))
    here = lacuna.fill(picture, mask, quality="best").astype(int)
    gaps = {name: np.abs(load(folder / f"{name}.png") - here).mean() for name in ("with", "without")}
    assert gaps["with"] < gaps["without"]


def test_a_click_and_people_with_the_real_models(real_models, folder):
    real_models("selection", "people")
    (picture, points), models = street.gallery(), bench.inside(SELECTION.place().parent)
    save(folder / "people.png", picture)
    for words, marked in ((("--at", "{},{}".format(*points[1])), [0, 1, 0]), (("--people",), [0, 1, 1])):
        remove = COMMAND, "remove", folder / "people.png", "-o", folder / "out.png", "--force"
        bench.run(*remove, *words, LACUNA_MODELS=models)
        assert [(load(folder / "out.png")[y, x] != picture[y, x]).any() for x, y in points] == marked


def test_the_next_plug_in_gets_the_engine_that_waits(installed):
    plug_in = [bench.inside(each) for each in (bench.PYTHON, Path(__file__).with_name("plug_in.py"), PLUGINS[0])]
    editor = (
        "import subprocess, sys; [subprocess.run([*sys.argv[1:], act], check=True) for act in ('stay', 'stay', 'fill')]"
    )
    said = bench.run(bench.PYTHON, "-c", editor, *plug_in).split()
    assert [word for word in said if word in ("new", "waiting")] == ["new", "waiting"] and said.count("filled") == 3


def test_a_batch_with_two_jobs(folder):
    (folder / "in/broken.png").write_bytes(b"")
    words = "batch", folder / "in", folder / "mask.png", "-o", folder / "out", "--jobs", "2"
    assert "3 filled, 0 already done, 1 failed" in bench.run(COMMAND, *words, code=1)
    for seed in range(3):
        assert_filled(scene(seed=seed), load(folder / f"out/絵 {seed}.png"))


def test_a_batch_with_more_jobs_than_windows_can_wait_for(folder):
    for number in range(64):
        (folder / f"in/broken {number}.png").write_bytes(b"")
    words = "batch", folder / "in", folder / "mask.png", "-o", folder / "out", "--jobs", "128"
    assert "3 filled, 0 already done, 64 failed" in bench.run(COMMAND, *words, code=1)


@pytest.mark.parametrize(
    ("act", "said"),
    [
        ("fill", ["filled 1024 to 20.0"]),
        ("preview", ["result after outline result sampling_small"]),
        ("cancel", ["cancelled", "filled 1024 to 20.0"]),
    ],
)
def test_a_plugins_exchange_with_the_engine(installed, act, said):
    assert bench.run(bench.PYTHON, PLUG_IN, PLUGINS[1], act).splitlines() == said


@pytest.mark.parametrize("act", ["stop", "wait"])
def test_the_engine_ends_when_it_is_stopped_and_when_its_parent_dies(installed, act):
    with bench.start(bench.PYTHON, PLUG_IN, PLUGINS[0], act) as parent:
        assert parent.stdout.readline().strip() in (b"stopped", b"filling")
        if act == "wait":
            assert running("lacuna.server")
            for number in running(PLUG_IN.name):
                os.kill(number, signal.SIGKILL)
        wait_for(lambda: not running("lacuna.server"), "the engine's end", 10)


def test_an_upgrade_while_an_editor_has_the_old_engine_running(installed):
    def engine():
        return json.loads((PLUGINS[0] / "engine.json").read_text())["python"]

    old = engine()
    assert "up to date" in bench.run(bench.PYTHON, CHECKOUT / "install.py")
    (CHECKOUT / "engine/lacuna/new.py").touch()
    with bench.start(bench.PYTHON, PLUG_IN, PLUGINS[0], "wait") as editor:
        assert editor.stdout.readline().strip() == b"filling"
        assert "Lacuna is installed." in bench.run(bench.PYTHON, CHECKOUT / "install.py")
    assert engine() != old
    assert "All is well" in bench.run(COMMAND, "doctor")


def test_uninstall_leaves_nothing(installed):
    wait_for(lambda: not running("lacuna.server"), "the engines' end", 10)
    assert "Lacuna is uninstalled." in launch("--uninstall")
    assert [path for path in (bench.HOME / "AppData").rglob("*") if "lacuna" in path.name.lower()] == []
    assert not (DATA.parent / "kritarc").exists()
