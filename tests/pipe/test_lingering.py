"""An engine that waits for the next plug-in."""

import subprocess
import sys
import time

import psutil
import pytest

PLUG_IN = """
import sys
from lacuna_client import lingering, probe, process
lingering.IDLE_SECONDS = float(sys.argv[3])
engine = process.Engine(sys.argv[1], sys.argv[2])
assert probe._ask(engine.running(), probe._request(), 60).kind == "result"
getattr(engine, sys.argv[4])()
"""
EDITOR = "import subprocess, sys; subprocess.run(sys.argv[1:], check=True)"


@pytest.fixture
def command(engine, python, tmp_path):
    """Runs a plug-in that fills once, and returns the engines that are then there."""
    engine.stop()

    def engines():
        found = psutil.process_iter(["cmdline"])
        return [each for each in found if (each.info["cmdline"] or [])[:4] == [python, "-I", "-m", "lacuna.server"]]

    def run(seconds=60, end="release", editor=()):
        subprocess.run(
            [*editor, python, "-c", PLUG_IN, engine.folder, tmp_path / "note", str(seconds), end], check=True
        )
        return engines()

    yield run
    for each in engines():
        each.kill()


def is_alive(engine):
    """It shows as a zombie before its last thread has ended, and until then its socket is open."""
    try:
        return engine.status() != psutil.STATUS_ZOMBIE or engine.num_threads() > 1
    except psutil.NoSuchProcess:
        return False


def ends(engines):
    deadline = time.monotonic() + 20
    while any(map(is_alive, engines)):
        if time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True


def test_the_next_plug_in_gets_the_same_engine_and_a_killed_one_is_replaced(command):
    first = command()
    assert len(first) == 1 and command() == first
    first[0].kill()
    assert ends(first) and len(second := command()) == 1
    command(end="stop")
    assert ends(second)


def test_it_ends_when_idle(command):
    waiting = command(seconds=3)
    assert waiting and ends(waiting)


def test_it_ends_with_the_editor(command):
    assert ends(command(editor=(sys.executable, "-c", EDITOR)))
