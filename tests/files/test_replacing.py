"""What a replaced file keeps, and what a killed writer leaves."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from .samples import ENVIRONMENT, assert_filled, load, scene

WRITER = """
import sys, pathlib
from lacuna.files import atomic
with atomic.replacing(pathlib.Path(sys.argv[1]), True) as file:
    file.write(b"half"); file.flush(); print(flush=True); input()
"""


@pytest.mark.skipif(not hasattr(os, "setxattr"), reason="needs Linux's extended attributes")
def test_force_keeps_the_owner_the_permissions_and_the_extended_attributes(lacuna):
    try:
        os.setxattr("scene.png", "user.xdg.tags", b"holiday")
    except OSError:
        pytest.skip("the temporary folder has no extended attributes: set TMPDIR")
    owner = (1234, 5678) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    os.chown("scene.png", *owner)
    os.chmod("scene.png", 0o440)
    lacuna.fill("scene.png", "scene.png", "--force")
    status = os.stat("scene.png")
    assert (status.st_uid, status.st_gid, status.st_mode & 0o777) == (*owner, 0o440)
    assert os.getxattr("scene.png", "user.xdg.tags") == b"holiday"
    assert_filled(scene(), load("scene.png"))


@pytest.mark.parametrize("name", ["out.png", "other.png"])
def test_the_next_run_removes_a_killed_writers_file_but_not_a_living_ones(lacuna, name):
    Path(".lacuna-notes.txt").write_text("the user's own")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", WRITER, name], env=ENVIRONMENT, **pipes) as writer:
        writer.stdout.readline()
        lacuna.fill("scene.png", "out.png")
        assert len(list(Path().glob(".*"))) == 2
        writer.kill()
    lacuna.fill("scene.png", "out.png", "--force")
    assert list(Path().glob(".*")) == [Path(".lacuna-notes.txt")]
