"""Getting the models. A few bytes stand in for one, and a small server for the hub."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from installer import engine
from installer.commands import InstallError
from lacuna.cli.main import main
from lacuna_client.models import LAYOUT, MODELS, SELECTION

WEIGHTS = b"weights, and more of them"
SMALL = LAYOUT._replace(size=len(WEIGHTS), sha256=hashlib.sha256(WEIGHTS).hexdigest())


class Hub(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append((self.path, self.headers["Range"]))
        data, cut = self.server.answers.pop(0)
        start = int(self.headers["Range"][6:-1]) if self.headers["Range"] and self.server.resumes else 0
        self.send_response(404 if data is None else 206 if start else 200)
        self.send_header("Content-Length", str(len(data or b"") - start))
        self.end_headers()
        self.wfile.write((data or b"")[start:cut])

    def log_message(self, *_):
        pass


@pytest.fixture
def hub(tmp_path, monkeypatch):
    """Its `answers` are what the next requests get: bytes, and where they break off."""
    with HTTPServer(("127.0.0.1", 0), Hub) as server:
        server.answers, server.asked, server.resumes = [], [], True
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("LACUNA_MODELS", str(tmp_path / "my models"))
        monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setitem(MODELS, "layout", SMALL)
        yield server
        server.shutdown()


def test_it_is_downloaded_once_at_its_revision_and_its_licence_is_told(hub, capsys):
    hub.answers += [(WEIGHTS, None)]
    assert SMALL.installed() is None
    assert (main(["model"]), main(["model", "layout"])) == (0, 0)
    assert list(SMALL.place().parent.iterdir()) == [SMALL.installed()]
    assert hub.asked == [(f"/facebook/vit-mae-base/resolve/{LAYOUT.revision}/model.safetensors", None)]
    assert "forbids commercial use" in capsys.readouterr().out


@pytest.mark.parametrize("resumes", [True, False])
def test_a_download_that_broke_off_is_carried_on(hub, capsys, resumes):
    hub.answers, hub.resumes = [(WEIGHTS, 7), (WEIGHTS, None)], resumes
    assert main(["model"]) == 2
    assert "connection was lost): check the network" in capsys.readouterr().err and SMALL.installed() is None
    assert main(["model"]) == 0
    assert hub.asked[1][1] == "bytes=7-" and SMALL.place().read_bytes() == WEIGHTS


@pytest.mark.parametrize(("data", "cause"), [(None, "could not be downloaded"), (WEIGHTS.upper(), "not the model")])
def test_a_failed_download_leaves_nothing(hub, capsys, data, cause):
    hub.answers += [(data, None)]
    assert main(["model"]) == 2
    assert cause in capsys.readouterr().err
    assert not list(SMALL.place().parent.iterdir())


def test_a_proxy_is_used(hub, monkeypatch):
    hub.answers += [(WEIGHTS, None)]
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{hub.server_port}")
    assert main(["model"]) == 0
    assert hub.asked[0][0].startswith("http://"), "only a proxy is told the whole address"


def test_it_is_taken_from_a_folder_and_a_damaged_file_there_is_named(hub, tmp_path, capsys):
    (file := tmp_path / "stick/mae/model.safetensors").parent.mkdir(parents=True)
    file.write_bytes(WEIGHTS.upper())
    assert main(["model", "--from", str(tmp_path / "stick")]) == 2
    assert f"{file} is damaged" in capsys.readouterr().err
    file.write_bytes(WEIGHTS)
    assert main(["model", "--from", str(tmp_path / "stick")]) == 0
    assert SMALL.installed() and not hub.asked


def test_the_doctor_finds_a_changed_byte_and_a_new_download_mends_it(hub, capsys, tmp_path, monkeypatch):
    monkeypatch.setattr("lacuna.cli.doctor.engine_data_folder", lambda: tmp_path)
    hub.answers += [(WEIGHTS, None)] * 2
    main(["model"])
    SMALL.place().write_bytes(WEIGHTS.title())
    assert main(["doctor"]) == 1
    assert f"FAILED: the model {SMALL.place()} is damaged" in capsys.readouterr().out
    assert (main(["model"]), main(["doctor"])) == (0, 0)


def test_the_installer_gets_the_selection_model_unless_told_not_to_and_the_layout_only_when_asked(
    computer, monkeypatch
):
    downloads = []
    monkeypatch.setattr(engine, "download_model", lambda built, model: downloads.append(model))
    computer.install("--no-selection-model")
    assert not downloads
    computer.install("--with", "model")
    computer.install()
    assert downloads == [SELECTION, LAYOUT, SELECTION]


def test_without_the_hub_an_install_fails_only_for_the_model_that_was_asked_for(computer, monkeypatch):
    def fail(built, model):
        raise InstallError("The network is gone.")

    monkeypatch.setattr(engine, "download_model", fail)
    computer.has("usr/bin/gimp-3.0")
    assert "Selection model: not installed" in computer.install()
    said = computer.install("--with", "model", code=1)
    assert "The network is gone." in said and "Layout model: NOT installed" in said
    assert computer.plugins()
