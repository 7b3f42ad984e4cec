import os
import sys
from pathlib import Path

import pytest

from lacuna.cli.main import main
from lacuna_client import model_file


@pytest.fixture(autouse=True)
def no_model(tmp_path_factory, monkeypatch):
    """The user may have installed the layout model, which changes fills."""
    folder = tmp_path_factory.getbasetemp() / "no models"
    monkeypatch.setenv("LACUNA_MODELS", str(folder))


@pytest.fixture
def real_model(monkeypatch, capsys):
    """The layout model's file, which this process then uses."""
    if os.environ.get("LACUNA_TEST_MODEL") != "1":
        pytest.skip("it downloads the layout model (448 MB): set LACUNA_TEST_MODEL=1")
    monkeypatch.setenv("LACUNA_MODELS", str(Path(sys.prefix) / "models"))
    code, said = main(["model"]), capsys.readouterr().err
    if "could not be downloaded" in said:
        pytest.skip(said)
    assert code == 0, said
    return model_file.place()
