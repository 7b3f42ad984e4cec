"""Whole folders, on this machine."""

import errno
import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import psutil
import pytest
from PIL import Image

import lacuna as engine
from lacuna.batch import local
from lacuna.batch.receipt import Receipt
from lacuna.cli.main import main
from lacuna.files import atomic

from .samples import COMMAND, ENVIRONMENT, HOLE, load, save, scene

QUICKLY = ("--quality", "draft")
posix_only = pytest.mark.skipif(os.name == "nt", reason="needs POSIX names and signals")


def make_folder(count, suffixes=("png",)):
    Path("in").mkdir()
    return [save(Path(f"in/{n:03}.{suffixes[n % len(suffixes)]}"), scene(seed=n)) for n in range(count)]


def start_batch(*flags):
    def heed_ctrl_c():  # a shell's background jobs ignore it
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    words = [*COMMAND, "batch", "in", "mask.png", "-o", "out", "--json", *QUICKLY, *flags]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(words, env=ENVIRONMENT, text=True, start_new_session=True, preexec_fn=heed_ctrl_c, **pipes)


def workers_of(batch):
    return [child for child in psutil.Process(batch.pid).children() if "spawn_main" in " ".join(child.cmdline())]


def statuses(output):
    return {Path(line["input"]).name: line["status"] for line in map(json.loads, output.splitlines())}


@posix_only
def test_200_pictures_killed_halfway_and_run_again(lacuna):
    pictures = make_folder(198, ("png", "jpg", "tif"))
    Path("in/050-corrupt.png").write_bytes(pictures[0].read_bytes()[:500])
    save("in/150-square.png", scene()[:, :48])
    with start_batch() as batch:
        for _ in range(100):
            assert batch.stdout.readline()
        batch.kill()
        batch.communicate(timeout=60)  # the pipes close only once its workers have ended too
    done = {path.name: path.stat().st_mtime_ns for path in Path("out").glob("[0-9]*")}
    assert 98 <= len(done) < 198
    Path("out", atomic._stem(pictures[-1]) + ".0123").write_text("as if it had been killed while writing")

    result = lacuna("batch", "in", "mask.png", "-o", "out", *QUICKLY)
    corrupt, square, summary = result.err.splitlines()
    assert result.code == 1
    assert "050-corrupt.png" in corrupt and "truncated" in corrupt
    assert "150-square.png" in square and "48×48" in square
    assert summary == f"lacuna: {198 - len(done)} filled, {len(done)} already done, 2 failed"
    assert sorted(os.listdir("out")) == [".lacuna", *(path.name for path in pictures)]
    assert done == {name: Path("out", name).stat().st_mtime_ns for name in done}
    for path in pictures:
        lacuna.fill(path, path.name, *QUICKLY)
        assert Path(path.name).read_bytes() == Path("out", path.name).read_bytes()


@posix_only
def test_a_killed_worker_costs_one_picture(lacuna):
    make_folder(60)
    with start_batch("--jobs", "1") as batch:
        first = batch.stdout.readline()
        (worker,) = workers_of(batch)
        assert worker.environ()["NUMBA_NUM_THREADS"] == os.environ.get("NUMBA_NUM_THREADS", str(psutil.cpu_count()))
        worker.kill()
        found = list(statuses(first + batch.stdout.read()).values())
        assert "was killed" in batch.stderr.read()
    assert (found.count("filled"), found.count("failed"), batch.returncode) == (59, 1, 1)


@posix_only
def test_ctrl_c_stops_the_workers_which_have_a_thread_each(lacuna):
    make_folder(200)
    with start_batch() as batch:
        batch.stdout.readline()
        workers = workers_of(batch)
        assert {worker.environ()["NUMBA_NUM_THREADS"] for worker in workers} == {"1"}
        os.killpg(batch.pid, signal.SIGINT)
        assert (batch.communicate(timeout=60)[1], batch.returncode) == ("lacuna: stopped\n", 130)
    assert not any(worker.is_running() for worker in workers)
    assert not list(Path("out").rglob(".lacuna-*"))


@pytest.fixture
def again(lacuna, monkeypatch):
    """Runs the batch of two pictures, which has run once, and gives their statuses."""
    monkeypatch.setattr(local, "run", lambda jobs, at_once: (job.run() for job in jobs))  # in this process

    def run(*flags):
        found = statuses(lacuna("batch", "in", "mask.png", "-o", "out", "--json", *flags).out)
        return found["000.png"], found["001.png"]

    make_folder(2)
    assert run() == ("filled", "filled")
    return run


def test_what_has_changed_is_done_again(again):
    assert again() == ("skipped", "skipped")
    status = os.stat("in/001.png")
    save("in/001.png", scene(seed=7))
    os.utime("in/001.png", ns=(status.st_atime_ns, status.st_mtime_ns))
    assert again() == ("skipped", "filled")
    save("mask.png", HOLE[::-1])
    assert again() == ("filled", "filled")
    assert np.array_equal(load("out/001.png"), engine.fill(scene(seed=7), HOLE[::-1]))
    for flags in (("--grow", 1), ("--grow", 1, "--avoid", "mask.png"), ("--invert",), ()):
        assert (again(*flags), again(*flags)) == (("filled", "filled"), ("skipped", "skipped"))


def test_copying_the_folders_changes_nothing(again):
    for name in ("in", "out"):
        shutil.copytree(Path(name).rename(f"old {name}"), name, copy_function=shutil.copyfile)
    assert again() == ("skipped", "skipped")


def test_a_file_that_lacuna_did_not_write_is_never_replaced_unasked(again, lacuna):
    retouched = Path(save("out/000.png", scene(seed=9))).read_bytes()
    assert again() == ("skipped", "skipped")
    assert again("--seed", 1) == ("failed", "filled")
    shutil.rmtree("out/.lacuna")
    said = lacuna.succeeds("batch", "in", "mask.png", "-o", "out")
    assert "000.png is not known to be this batch's work" in said and "0 already done, 2 left unchecked" in said
    assert Path("out/000.png").read_bytes() == retouched
    assert again("--force") == ("filled", "filled")


def test_nor_is_one_that_appears_while_the_batch_runs(again, monkeypatch):
    def run(jobs, at_once):
        Path("out/000.png").write_text("mine")
        return (job.run() for job in jobs)

    monkeypatch.setattr(local, "run", run)
    assert again("--seed", 1) == ("failed", "filled")
    assert Path("out/000.png").read_text() == "mine"


@pytest.mark.parametrize(("step", "status"), [("announce", "filled"), ("settle", "skipped")])
def test_a_stop_on_either_side_of_the_renaming_is_made_good(again, lacuna, monkeypatch, step, status):
    def stop(receipt, *given, announce=Receipt.announce):
        if step == "announce":
            announce(receipt, *given)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(Receipt, step, stop)
        assert lacuna("batch", "in", "mask.png", "-o", "out", "--grow", 2).code == 130
    assert again("--grow", 2) == (status, "filled")
    assert np.array_equal(load("out/000.png"), engine.fill(scene(), HOLE, grow=2))


def test_masks_by_name_subfolders_and_each_files_own_format(lacuna):
    for folder in ("in/sub", "masks/sub"):
        Path(folder).mkdir(parents=True)
    for name in ("a.png", "b.TIF", "sub/a.png", "lonely.png", "twice.png", ".hidden.png"):
        save(f"in/{name}", scene())
    save("in/liar.jpg", scene(), format="PNG")
    Path("in/notes.txt").touch()
    holes = {"a.png": HOLE, "b.TIF.png": HOLE[::-1], "sub/a_mask.bmp": HOLE[:, ::-1], "liar.png": HOLE}
    for name, hole in {**holes, "twice.png": HOLE, "twice.tif": HOLE}.items():
        save(f"masks/{name}", hole)
    result = lacuna("batch", "in", "masks", "-o", "in/out", "--recursive", "--seed", 4)
    assert "lonely.png: it has no mask" in result.err and "twice.png: several masks" in result.err
    for name, hole in zip(("a.png", "b.TIF", "sub/a.png", "liar.jpg"), holes.values(), strict=True):
        assert np.array_equal(load(f"in/out/{name}"), engine.fill(scene(), hole, seed=4))
        assert Image.open(f"in/out/{name}").format == Image.open(f"in/{name}").format
    result = lacuna("batch", "in", "masks", "-o", "in/out", "--recursive", "--seed", 4)
    assert "0 filled, 4 already done, 2 failed" in result.err


@pytest.mark.parametrize("masks", ["in", "in/000_mask.png"])
def test_masks_may_lie_among_the_pictures_and_force_redoes(lacuna, masks):
    make_folder(1)
    save("in/000_mask.png", HOLE)
    Path("out").mkdir()
    Path("out/000.png").touch()
    assert statuses(lacuna("batch", "in", masks, "-o", "out", "--json", "--force").out) == {"000.png": "filled"}


@posix_only
def test_a_name_with_control_characters_garbles_neither_the_terminal_nor_the_json(lacuna):
    Path("in").mkdir()
    name = 'a\x1b[2J\n"b\x9b' + os.fsdecode(b"\xff")
    save(f"in/{name}.png", scene())
    Path(f"in/{name}.jpg").touch()
    result = lacuna("batch", "in", "mask.png", "-o", "out", "--json")
    assert statuses(result.out) == {f"{name}.png": "filled", f"{name}.jpg": "failed"}
    assert [line.isprintable() for line in (result.out + result.err).split("\n")[:-1]] == [True] * 4


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("in mask.png -o in", "another folder"),
        ("in mask.png -o scene.png", "not a folder"),
        ("scene.png mask.png -o out", "lacuna fill"),
        ("empty mask.png -o out", "no pictures"),
        ("in absent.png -o out", "no such file"),
        ("in mask.png -o out --direction around", "needs a point"),
    ],
)
def test_what_would_fail_for_every_picture_is_refused_at_once(lacuna, words, cause):
    make_folder(1)
    Path("empty").mkdir()
    assert cause in lacuna.refuses("batch", *words.split())


def test_a_batch_goes_on_with_fewer_workers_if_no_more_can_start(lacuna, monkeypatch):
    make_folder(3)
    workers, start = [], local._Worker

    def only_one(threads):
        if workers:
            raise OSError(errno.EAGAIN, "Resource temporarily unavailable")
        workers.append(start(threads))
        return workers[0]

    monkeypatch.setattr(local, "_Worker", only_one)
    assert main(["batch", "in", "mask.png", "-o", "out", "--jobs", "3", *QUICKLY]) == 0
    assert len(list(Path("out").glob("*.png"))) == 3
