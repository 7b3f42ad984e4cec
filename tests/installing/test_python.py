"""Getting a Python that fits, with stand-ins for the programs that would download one."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest
from packaging.requirements import Requirement

from installer import environment
from installer.commands import InstallError, output, run
from installer.main import PROJECT

from .conftest import script

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-ins are shell scripts: run on Linux or macOS")
REAL = shlex.quote(sys.executable)
# Does what `uv python install` does, with a Python that notes what it is asked.
UV = """
folder="$UV_PYTHON_INSTALL_DIR/cpython-3.13.1-here/bin"
mkdir -p "$folder"
printf '#!/bin/sh\\necho "$@" >> "$0.log"\\n' > "$folder/python3"
chmod +x "$folder/python3"
"""


@pytest.fixture
def programs(tmp_path, monkeypatch):
    """A folder that is all of PATH: a few tools, and no Python."""
    folder = tmp_path / "bin"
    folder.mkdir()
    for name in ("sh", "mkdir", "chmod", "dirname", "uname", "mktemp", "rm", "cp"):
        (folder / name).symlink_to(shutil.which(name))
    monkeypatch.setenv("PATH", str(folder))
    return folder


@pytest.fixture
def too_new(programs, monkeypatch):
    """The installer runs on a Python that fails the probe, and has no pip."""
    monkeypatch.setattr(sys, "executable", str(script(programs / "python3", "exit 1")))


@pytest.mark.parametrize(
    ("pretence", "fits"),
    [
        ("sys.version_info = (3, 14)", False),
        ("sys.version_info = (3, 9)", False),
        ("sys.version_info = (3, 12)", True),
        (r"sys.base_prefix = r'C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12_x64'", False),
    ],
)
def test_the_probe_refuses_a_python_that_will_not_do(pretence, fits):
    probe = f"import sys, sysconfig, venv; {pretence}\n{environment._PROBE}"
    assert bool(output(sys.executable, "-c", probe, *environment.VERSIONS)) == fits


def pretending(folder, version):
    """A Python that fits only if its version is asked for, and notes that it made an environment."""
    return script(
        folder / f"python{version}",
        f'case "$*" in *assert*" {version}"*) echo "$0";; *"-m venv"*) : > "$0.log";; *) exit 1;; esac',
    )


@pytest.mark.parametrize(("others", "chosen"), [([], "3.15"), (["3.14"], "3.14"), (["3.12"], "3.12"), (["uv"], "3")])
def test_a_python_without_graph_cuts_is_the_last_resort(programs, too_new, tmp_path, monkeypatch, others, chosen):
    monkeypatch.setattr("platform.machine", lambda: "x86_64")
    for name in ["3.15", *others]:
        script(programs / "uv", UV) if name == "uv" else pretending(programs, name)
    environment.create(tmp_path / "made", tmp_path / "downloads")
    assert [log.name for log in tmp_path.rglob("*.log")] == [f"python{chosen}.log"]


def test_looking_for_a_python_installs_none(programs, too_new, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHON_MANAGER_AUTOMATIC_INSTALL", "true")
    script(programs / "python3.13", 'echo "$PYTHON_MANAGER_AUTOMATIC_INSTALL" > "$0.log"; exit 1')
    with pytest.raises(InstallError):
        environment.create(tmp_path / "made", tmp_path / "downloads")
    assert (programs / "python3.13.log").read_text() == "false\n"


def test_linux_on_arm_fetches_no_python_for_the_sake_of_graph_cuts(programs, too_new, tmp_path, monkeypatch):
    monkeypatch.setattr("platform.machine", lambda: "aarch64")
    monkeypatch.setattr(sys, "platform", "linux")
    script(programs / "uv", UV)
    pretending(programs, "3.14")
    environment.create(tmp_path / "made", tmp_path / "downloads")
    assert [log.name for log in tmp_path.rglob("*.log")] == ["python3.14.log"]


@pytest.mark.parametrize(
    ("version", "system", "machine", "wanted"),
    [
        ("3.13", "linux", "x86_64", True),
        ("3.10", "darwin", "arm64", True),
        ("3.13", "win32", "AMD64", True),
        ("3.13", "win32", "ARM64", True),  # what an x64 Python says on such a PC
        ("3.14", "linux", "x86_64", False),
        ("3.15", "linux", "x86_64", False),
        ("3.14", "win32", "AMD64", False),
        ("3.12", "linux", "aarch64", False),
    ],
)
def test_pymaxflow_is_required_just_where_it_has_wheels(version, system, machine, wanted):
    (line,) = re.findall(r'"(PyMaxflow.*)"', (PROJECT / "pyproject.toml").read_text(encoding="utf-8"))
    computer = {"python_version": version, "sys_platform": system, "platform_machine": machine}
    assert Requirement(line).marker.evaluate(computer) == wanted


def test_a_long_step_shows_its_progress_and_keeps_the_rest_to_itself(capsys):
    said = run(sys.executable, "-c", "print('Compiled 5 %'); print('chatter')", failure="", shown=("Compiled",))
    assert (capsys.readouterr().out, said) == ("  Compiled 5 %\n", "Compiled 5 %\nchatter")


def test_too_new_a_python_gives_way_to_another(programs, too_new, tmp_path, monkeypatch):
    script(programs / "python3.11", f'exec {REAL} "$@"')
    monkeypatch.setenv("PYTHONHOME", str(tmp_path))
    environment.create(tmp_path / "made", tmp_path / "downloads")
    # In an environment of its own, it does not matter whether the system's Python is externally managed.
    assert str(tmp_path / "made") in output(environment.program(tmp_path / "made"), "-m", "pip", "--version")
    assert not (tmp_path / "downloads").exists()


@pytest.mark.parametrize("self_contained", [False, True])
def test_uv_supplies_a_python_when_none_will_do(programs, request, tmp_path, self_contained):
    if not self_contained:
        request.getfixturevalue("too_new")
    script(programs / "uv", UV)
    environment.create(tmp_path / "made", tmp_path / "downloads", self_contained)
    (log,) = tmp_path.glob("downloads/*/bin/python3.log")
    assert log.read_text() == f"-I -m venv --clear {tmp_path / 'made'}\n"


def test_with_no_way_to_get_one_it_says_which_is_needed(too_new, tmp_path):
    with pytest.raises(InstallError, match=r"3\.10 to 3\.15"):
        environment.create(tmp_path / "made", tmp_path / "downloads")


def test_a_python_without_venv_gets_the_one_command(programs, too_new, tmp_path):
    script(programs / "python3.12", 'case "$*" in *"-m "*) exit 1;; *assert*) echo "$0";; *) echo 3.12;; esac')
    with pytest.raises(InstallError, match=r"sudo apt install python3\.12-venv"):
        environment.create(tmp_path / "made", tmp_path / "downloads")


def launch(tmp_path, answer):
    shutil.copyfile(PROJECT / "install-macos.command", tmp_path / "install-macos.command")
    (tmp_path / "install.py").write_text("import sys; print('installing', *sys.argv[1:])")
    variables = {"PATH": os.environ["PATH"], "HOME": str(tmp_path / "my home")}
    words = ["sh", tmp_path / "install-macos.command", "--uninstall"]
    return subprocess.run(words, input=answer, env=variables, text=True, capture_output=True)


def test_the_mac_launcher_uses_a_python_that_is_there(programs, tmp_path):
    script(programs / "python3", f'exec {REAL} "$@"')
    assert launch(tmp_path, "").stdout == "installing --uninstall\n"


@pytest.mark.parametrize("answer", ["y\n", "n\n", ""])
def test_the_mac_launcher_fetches_a_python_only_after_a_yes(programs, tmp_path, answer):
    get_uv = script(tmp_path / "get-uv", f'cp "{script(tmp_path / "uv", UV)}" "$UV_UNMANAGED_INSTALL"')
    script(programs / "curl", f'cp "{get_uv}" "$4"')
    done = launch(tmp_path, answer)
    logs = [log.read_text().splitlines()[-1] for log in tmp_path.glob("my home/**/python3.log")]
    assert (done.returncode, logs) == ((0, ["install.py --uninstall"]) if answer == "y\n" else (1, []))
