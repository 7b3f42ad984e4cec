import os
import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from installer import engine, environment, kritarc
from installer.commands import InstallError
from installer.main import PROJECT, main
from lacuna_client.installation import Machine


def copy_project(target):
    """As a ZIP file gives it: no history, nothing compiled, and no run bits."""
    ignored = shutil.ignore_patterns(".*", "__pycache__", "tests", "docs", "benchmarks")
    return Path(shutil.copytree(PROJECT, target, ignore=ignored, copy_function=shutil.copyfile))


def snapshot(folder):
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("#!/bin/sh\n" + text)
    path.chmod(0o755)
    return path


@dataclass
class Computer:
    """A made-up computer. The installer runs on it as it is, except that an engine is two empty files."""

    machine: Machine
    project: Path
    capture: pytest.CaptureFixture
    built: list = field(default_factory=list)  # (folder, self-contained or not, requirement)
    build_fails: object = staticmethod(lambda self_contained: False)

    @property
    def home(self):
        return self.machine.home

    def has(self, *paths):
        """Makes files, or folders where the name ends in a slash. `~/` is the home folder."""
        for name in paths:
            path = self.home / name[2:] if name.startswith("~/") else self.machine.root / name
            (path if name.endswith("/") else path.parent).mkdir(parents=True, exist_ok=True)
            path.touch()
        return path

    def runs(self, system):
        self.machine = replace(self.machine, system=system)

    def at_the_prompt(self, monkeypatch, action):
        """Someone at a terminal does `action`, then presses Enter."""
        monkeypatch.setattr("sys.stdin", SimpleNamespace(isatty=lambda: True, readline=lambda: action() or "\n"))

    def install(self, *words, code=0):
        """Returns all that the installer said."""
        actual = main([str(word) for word in words], self.machine, self.project)
        said = "".join(self.capture.readouterr())
        assert actual == code, said
        return said

    def plugins(self):
        return {path.parent.relative_to(self.home).as_posix() for path in self.home.rglob("engine.json")}

    def build(self, requirement, folder, self_contained):
        self.built.append((folder.parent, self_contained, requirement))
        for name in ("python", "lacuna"):
            script(environment.program(folder, name), "")
        if self.build_fails(self_contained):
            raise InstallError("The network is gone.")
        (folder / "finished").touch()


@pytest.fixture
def computer(tmp_path, monkeypatch, capsys):
    if os.name == "nt":
        pytest.skip("the made-up computers need links and shell scripts: run on Linux or macOS")
    home, root = tmp_path / "home" / "Zoë Åberg", tmp_path / "root"
    home.mkdir(parents=True)
    machine = Machine("linux", home, {"PATH": str(root / "usr/bin")}, root)
    computer = Computer(machine, copy_project(tmp_path / "checkout"), capsys)
    monkeypatch.setattr(engine, "_build", computer.build)
    monkeypatch.setattr(engine, "probe", lambda python: "")
    monkeypatch.setattr(engine, "fill_sample", lambda project, built, folder: (folder / "before", folder / "after"))
    monkeypatch.setattr(kritarc, "output", lambda *command: None)  # no real process list
    return computer
