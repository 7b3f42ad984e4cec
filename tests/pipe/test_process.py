"""The engine as a real child process."""

import contextlib
import subprocess
import sys

import cv2
import numpy as np
import pytest

import lacuna
from engine.damage_scenes import damaged
from engine.pictures import grass, rough
from lacuna import damage
from lacuna.server import answers
from lacuna.server.arrays import to_array
from lacuna_client import __version__, wire
from lacuna_client.errors import LacunaError
from lacuna_client.probe import probe
from lacuna_client.process import Process, engine_python

from . import messages

PATIENCE = 300  # the first fill may have to compile


@pytest.fixture
def process(python):
    with contextlib.closing(Process(python)) as process:
        yield process


@pytest.fixture
def child(python):
    command = [python, "-I", "-m", "lacuna.server"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        yield child
        child.kill()


def outcome(process):
    while (reply := process.receive(PATIENCE)).kind == "progress":
        assert 0 <= reply.fields["done"] <= 1
    return reply


def is_the_fill(reply):
    x, y, width, height = reply.pictures["result"].box
    return reply.pictures["result"].data == lacuna.fill(*messages.scene())[y : y + height, x : x + width].tobytes()


def test_the_engine_starts_whatever_the_editor_has_set(python, monkeypatch, tmp_path):
    for name in ("numpy.py", "libstdc++.so.6"):
        (tmp_path / name).write_text("raise SystemExit(1)")
    for name in ("PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.chdir(tmp_path)
    assert probe(python) == __version__


def test_it_stays_usable_after_a_bad_request_and_a_cancel(process):
    process.send(messages.fill(1, options={"grow": -1}))
    assert "grow must be" in outcome(process).fields["message"]
    process.send(wire.Message("dance", 2))
    assert "malformed" in outcome(process).fields["message"]
    process.send(messages.fill(3, side=1500, options={"quality": "best"}))
    assert process.receive(PATIENCE).kind == "progress"
    process.send(messages.fill(4))
    assert outcome(process) == wire.Message("cancelled", 3)
    assert is_the_fill(outcome(process))


def test_a_preview_shows_the_fills_own_coarse_levels_then_its_result(monkeypatch):
    monkeypatch.setattr(answers, "GLIMPSE_SECONDS", -1)
    request, drafts = messages.fill(side=600, preview=True), []
    picture = np.where(np.arange(600)[:, None, None] < 250, rough((600, 600), (200, 60, 40)), grass((600, 600)))
    request.pictures["sample"] = messages.pixels(picture)
    (real,) = answers.answer(messages.decoded(messages.encoded(request)), lambda done: None, drafts.append)
    filled = lacuna.fill(picture, messages.scene(600)[1])
    assert real.pictures["after"].data == real.pictures["result"].data == filled[200:300, 200:300].tobytes()
    glimpses = [to_array(draft.pictures["glimpse_small"]) for draft in drafts]
    x, y, width, height = drafts[0].fields["glimpse"]
    real_one = cv2.resize(filled[y : y + height, x : x + width], glimpses[0].shape[1::-1], interpolation=cv2.INTER_AREA)
    assert cv2.absdiff(real_one, glimpses[0][..., :3])[glimpses[0][..., 3] > 0].mean() < 8


def test_a_new_sensitivity_needs_no_new_search(monkeypatch):
    searches, search = [], damage.evidence_of
    monkeypatch.setattr(damage, "evidence_of", lambda each: searches.append(each) or search(each))
    picture = damaged("cracks")[0]
    for sensitivity in (30.0, 70.0):
        request = messages.fill(
            preview=True, own={"kind": "cracks", "sensitivity": sensitivity}, changed=[0, 0, 400, 300]
        )
        request.kind, request.pictures = "mend", {"sample": messages.pixels(picture)}
        draft, _ = answers.answer(messages.decoded(messages.encoded(request)), lambda done: None)
    assert len(searches) == 1
    assert draft.fields["share"] == lacuna.find_damage(picture, "cracks", sensitivity=70).mean()


def test_it_exits_when_its_input_closes_during_a_fill(child):
    wire.write(child.stdin, messages.fill(side=1500, options={"quality": "best"}))
    assert wire.read(child.stdout.read).kind == "progress"
    child.stdin.close()
    assert {reply.kind for reply in iter(lambda: wire.read(child.stdout.read), None)} <= {"progress"}
    assert child.wait(PATIENCE) == 0


@pytest.mark.parametrize(
    ("sent", "words"),
    [(b"GET / HTTP/1.1\r\n", "not in Lacuna's format"), (messages.encoded(messages.fill())[:-1], "never came")],
    ids=["garbage", "stalled"],
)
def test_it_says_why_and_exits_although_its_input_stays_open(child, sent, words):
    child.stdin.write(sent)
    child.stdin.flush()
    assert child.wait(PATIENCE) == 2
    assert words in wire.read(child.stdout.read).fields["message"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can cap another process's memory")
def test_running_out_of_memory_is_a_plain_error(child):
    import resource

    def ask(request):
        wire.write(child.stdin, request)
        return next(reply for reply in iter(lambda: wire.read(child.stdout.read), None) if reply.kind != "progress")

    ask(messages.fill())
    with open(f"/proc/{child.pid}/statm") as statistics:
        used = int(statistics.read().split()[0]) * resource.getpagesize()
    resource.prlimit(child.pid, resource.RLIMIT_AS, (used + 200_000_000,) * 2)
    huge = messages.fill(own={"width": 20_000, "height": 20_000})
    huge.kind = "texture"
    assert ask(huge).fields["message"].startswith("out of memory")
    assert is_the_fill(ask(messages.fill()))


@pytest.mark.parametrize("record", [None, "", "[]", '{"python": 3}', '{"python": "python3"}', '{"python": "/gone"}'])
def test_a_bad_record_names_the_repair(tmp_path, record):
    if record is not None:
        (tmp_path / "engine.json").write_text(record)
    with pytest.raises(LacunaError, match=r"install\.py"):
        engine_python(tmp_path)


def test_a_python_that_cannot_run_names_the_repair(tmp_path):
    (tmp_path / "python").write_bytes(bytes(8))
    with pytest.raises(LacunaError, match=r"cannot start.*install\.py"):
        probe(tmp_path / "python")
