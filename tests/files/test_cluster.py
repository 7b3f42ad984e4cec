"""A batch on a real Dask scheduler and workers, all on the loopback address."""

import json
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import distributed
import pytest

from .samples import ENVIRONMENT
from .test_batch import QUICKLY, make_folder, start_batch, statuses

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")

# Dask, left to itself, asks which interface leads to a public address. Here it may reach nothing but loopback.
DASK = """
import sys
def loopback_only(event, details):
    if event in ("socket.connect", "socket.bind", "socket.sendto") and details[1][0] != "127.0.0.1":
        raise OSError(f"{details[1]} is not loopback")
sys.addaudithook(loopback_only)
from dask.__main__ import main
main()
"""
PRIVATE = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(lacuna):
    """The address, the scheduler and two workers."""
    started = []

    def start(*words):
        command = [sys.executable, "-c", DASK, *words, *PRIVATE, "--scheduler-file", Path("dask.json").resolve()]
        started.append(subprocess.Popen(command, env=ENVIRONMENT, cwd="dask"))

    try:
        Path("dask").mkdir()
        start("scheduler", "--port", "0")
        for _ in range(2):
            start("worker", "--nthreads", "1", "--no-nanny", "--local-directory", ".")
        deadline = time.monotonic() + 120
        while not (Path("dask.json").exists() and Path("dask.json").stat().st_size):
            assert time.monotonic() < deadline and started[0].poll() is None
            time.sleep(0.1)
        address = json.loads(Path("dask.json").read_text())["address"]
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, *started
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_worker_killed_midway_loses_nothing(lacuna, cluster):
    address, _, worker, _ = cluster
    pictures = make_folder(60)
    Path("in/corrupt.png").touch()
    with start_batch("--scheduler", address) as batch:
        early = "".join(batch.stdout.readline() for _ in range(15))
        worker.kill()
        assert len(os.listdir("out")) < 60
        found = statuses(early + batch.stdout.read())
        assert "corrupt.png: the file is empty" in batch.stderr.read()
    assert found == {path.name: "filled" for path in pictures} | {"corrupt.png": "failed"}
    assert (batch.returncode, sorted(os.listdir("out"))) == (1, [".lacuna", *(path.name for path in pictures)])
    for path in pictures:
        lacuna.fill(path, path.name, *QUICKLY)
        assert Path(path.name).read_bytes() == Path("out", path.name).read_bytes()


def test_a_scheduler_lost_midway_ends_the_batch(lacuna, cluster):
    address, scheduler, *_ = cluster
    make_folder(200)
    with start_batch("--scheduler", address) as batch:
        batch.stdout.readline()
        scheduler.kill()
        try:
            errors = batch.communicate(timeout=90)[1]
        finally:
            batch.kill()
    assert (batch.returncode, errors.count("\n")) == (2, 1), errors
    assert "went away" in errors


def test_no_scheduler_at_the_address(lacuna, monkeypatch):
    monkeypatch.setattr("lacuna.batch.cluster._SECONDS_TO_CONNECT", 0.5)
    make_folder(1)
    Path("out").mkdir()
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert "no Dask scheduler answers" in lacuna.refuses(
            "batch", "in", "mask.png", "-o", "out", "--scheduler", address
        )
