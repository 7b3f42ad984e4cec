"""Getting the layout model. A few bytes stand in for it, and a function for the hub."""

import hashlib
import sys
from pathlib import Path

import pytest

from installer import engine
from installer.commands import InstallError
from lacuna.cli.main import main
from lacuna_client import model_file

WEIGHTS = b"weights"


@pytest.fixture
def hub(tmp_path, monkeypatch):
    """What the next downloads will bring: bytes, or an error halfway."""
    answers = []

    def download(repository, name, local_dir):
        path, answer = Path(local_dir) / name, answers.pop(0)
        path.write_bytes(answer if isinstance(answer, bytes) else WEIGHTS[:3])
        if not isinstance(answer, bytes):
            raise answer
        return str(path)

    monkeypatch.setenv("LACUNA_MODELS", str(tmp_path / "my models"))
    monkeypatch.setattr("huggingface_hub.hf_hub_download", download)
    monkeypatch.setattr(model_file, "BYTES", len(WEIGHTS))
    monkeypatch.setattr(model_file, "_SHA256", hashlib.sha256(WEIGHTS).hexdigest())
    return answers


def test_it_is_downloaded_once_and_its_licence_is_told(hub, capsys):
    hub += [WEIGHTS]
    assert model_file.installed() is None
    assert (main(["model"]), main(["model"])) == (0, 0)
    assert list(model_file.place().parent.iterdir()) == [model_file.installed()]
    assert "forbids commercial use" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (RuntimeError("connection lost\nand more"), "(connection lost): check the network"),
        (b"another", "not the model"),
    ],
)
def test_a_failed_download_leaves_nothing(hub, capsys, answer, cause):
    hub += [answer]
    assert main(["model"]) == 2
    assert cause in capsys.readouterr().err
    assert not list(model_file.place().parent.iterdir())


def test_without_the_hubs_library_it_says_how_to_get_it(hub, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "huggingface_hub", None)
    assert main(["model"]) == 2
    assert "--with model" in capsys.readouterr().err


def test_the_doctor_finds_a_changed_byte_and_a_new_download_mends_it(hub, capsys, tmp_path, monkeypatch):
    monkeypatch.setattr("lacuna.cli.doctor.engine_data_folder", lambda: tmp_path)
    hub += [WEIGHTS, WEIGHTS]
    main(["model"])
    model_file.place().write_bytes(WEIGHTS.title())
    assert main(["doctor"]) == 1
    assert "FAILED: the layout model" in capsys.readouterr().out
    assert (main(["model"]), main(["doctor"])) == (0, 0)


def test_the_installer_downloads_it_only_when_asked(computer, monkeypatch):
    downloads = []
    monkeypatch.setattr(engine, "download_model", downloads.append)
    computer.install()
    assert not downloads
    computer.install("--with", "model")
    computer.install()
    assert len(downloads) == 1 and computer.built[-1][2].endswith("[model]")


def test_an_install_whose_download_fails_says_so_and_keeps_the_rest(computer, monkeypatch):
    def fail(built):
        raise InstallError("The network is gone.")

    monkeypatch.setattr(engine, "download_model", fail)
    computer.has("usr/bin/gimp-3.0")
    said = computer.install("--with", "model", code=1)
    assert "The network is gone." in said and "Layout model: NOT installed" in said
    assert computer.plugins()
