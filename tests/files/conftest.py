from dataclasses import dataclass
from pathlib import Path

import pytest

from lacuna.cli.main import main

from .samples import HOLE, save, scene


@dataclass
class Result:
    code: int
    out: str
    err: str


class Command:
    """Runs `lacuna` in this process."""

    def __init__(self, capture):
        self._capture = capture

    def __call__(self, *words):
        code = main([str(word) for word in words])
        return Result(code, *self._capture.readouterr())

    def succeeds(self, *words):
        """Returns the warnings."""
        result = self(*words)
        assert result.code == 0, result.err
        return result.err

    def refuses(self, *words):
        """Returns the message, which must be one line. No file may have appeared."""
        before = sorted(Path().rglob("*"))
        result = self(*words)
        assert (result.code, result.out, result.err.count("\n")) == (2, "", 1), result
        assert sorted(Path().rglob("*")) == before
        return result.err

    def fill(self, image, output, *flags, mask="mask.png"):
        return self.succeeds("fill", image, mask, "-o", output, *flags)


@pytest.fixture
def lacuna(tmp_path, monkeypatch, capfd):
    """The command, in a folder that holds scene.png and mask.png."""
    monkeypatch.chdir(tmp_path)
    save("scene.png", scene())
    save("mask.png", HOLE)
    return Command(capfd)
