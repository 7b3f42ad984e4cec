"""The three ways to install, for real: packages are downloaded and kernels compiled."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from installer import environment
from windows.bench import requirements

from .conftest import copy_project, script

pytestmark = pytest.mark.skipif(
    os.environ.get("LACUNA_TEST_INSTALL") != "1" or sys.platform != "linux",
    reason="real installs take minutes and need the network: on Linux, set LACUNA_TEST_INSTALL=1",
)


def run(*words, code=0, cwd=None, **variables):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "XDG_", "GIMP"))}
    done = subprocess.run(words, env=inherited | variables, cwd=cwd, capture_output=True, text=True, input="")
    assert done.returncode == code, done.stdout + done.stderr
    return done.stdout + done.stderr


def compiled(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*.nb[ci]")}


def test_install_run_again_fail_to_upgrade_and_uninstall(tmp_path):
    home = tmp_path / "Zoë Åberg"
    (home / ".config/GIMP/3.0").mkdir(parents=True)
    data, lacuna = home / ".local/share/lacuna", home / ".local/bin/lacuna"
    # No editor of this machine is on the PATH, nor another program that pip might run.
    variables = {"HOME": str(home), "PATH": str(tmp_path), "cwd": tmp_path}
    checkout = copy_project(tmp_path / "check out")
    install = [sys.executable, checkout / "install.py"]
    said = run(*install, **variables)
    assert str(data / "after.jpg") in said
    assert said.count("Compiled") > 8
    before, after = (np.asarray(Image.open(data / name), float) for name in ("before.jpg", "after.jpg"))
    hole = np.asarray(Image.open(checkout / "engine/lacuna/sample/mask.png").convert("L")) > 127
    assert np.abs(after - before)[hole].mean() > 10 > 1 > np.abs(after - before)[~hole].mean()
    assert "up to date" in run(*install, **variables)

    (checkout / "engine/lacuna/new.py").touch()
    assert "Check the network" in run(*install, code=1, PIP_NO_INDEX="1", **variables)
    assert len(list(data.glob("engine-*"))) == 1
    mask = shutil.copy(checkout / "engine/lacuna/sample/mask.png", tmp_path)
    shutil.rmtree(checkout)
    kernels = compiled(data)
    assert "starts engine" in run(lacuna, "doctor", **variables)
    run(lacuna, "fill", data / "before.jpg", mask, "-o", "out.png", "--feather", "3", **variables)
    assert kernels and compiled(data) == kernels

    copy_project(checkout)
    run(*install, "--uninstall", **variables)
    assert sorted(home.rglob("*")) == [home / ".config", home / ".config/GIMP", home / ".config/GIMP/3.0"]


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    run(sys.executable, "-m", "venv", folder)
    return environment.program(folder)


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_pip_gives_a_working_command(tmp_path, python, way):
    checkout = copy_project(tmp_path / "checkout")
    if way == "wheel":
        run(python, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, checkout)
        (requirement,) = tmp_path.glob("*.whl")
        assert {"lacuna/py.typed", "lacuna_client/py.typed"} < set(zipfile.ZipFile(requirement).namelist())
    else:
        git = ["git", "-C", checkout, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "All"]):
            run(*git, *words)
        requirement = "git+" + checkout.as_uri()
    run(python, "-m", "pip", "uninstall", "--yes", "lacuna-fill")
    run(python, "-m", "pip", "install", requirement)
    shutil.rmtree(checkout)
    (sample,) = Path(python).parent.parent.glob("lib/*/site-packages/lacuna/sample")
    run(python.with_name("lacuna"), "fill", sample / "photo.jpg", sample / "mask.png", "-o", "out.png", cwd=tmp_path)
    assert Image.open(tmp_path / "out.png").tobytes() != Image.open(sample / "photo.jpg").tobytes()


def test_on_the_newest_python_alone_it_installs_without_graph_cuts(tmp_path):
    if not shutil.which("micromamba"):
        pytest.fail("this Python comes from conda-forge: install micromamba")
    create = ["micromamba", "create", "--yes", "--root-prefix", tmp_path / "mamba", "-p", tmp_path / "python"]
    run(*create, "-c", "conda-forge", f"python={environment.LAST_RESORTS[-1]}")
    script(tmp_path / "bin/uv", "exit 1")  # so that no other Python can be fetched
    home, checkout = tmp_path / "home", copy_project(tmp_path / "checkout")
    variables = {"HOME": str(home), "PATH": str(tmp_path / "bin"), "cwd": tmp_path}
    assert "A first fill" in run(tmp_path / "python/bin/python", checkout / "install.py", **variables)
    lacuna, sample = home / ".local/bin/lacuna", checkout / "engine/lacuna/sample"
    assert "PyMaxflow is not installed" in run(lacuna, "doctor", **variables)
    fill = [lacuna, "fill", sample / "photo.jpg", sample / "mask.png", "-o", "out.png"]
    assert "PyMaxflow" in run(*fill, "--method", "offsets", code=2, **variables)


def test_linux_on_arm_has_a_wheel_of_all_else(tmp_path, python):
    names = [name for name in requirements() if not name.startswith("PyMaxflow")]
    platforms = [f"--platform=manylinux{tag}_aarch64" for tag in ("2014", "_2_17", "_2_27", "_2_28")]
    run(python, "-m", "pip", "download", "--only-binary=:all:", *platforms, "--dest", tmp_path, *names)
    assert any(tmp_path.glob("numba-*aarch64.whl"))
