import os
import sys
import uuid
from pathlib import Path

import pytest

from lacuna.cli.main import main
from lacuna_client.models import LAYOUT


@pytest.fixture(autouse=True)
def no_model(tmp_path_factory, monkeypatch):
    """Models change results. The user may have some, and a test of the installer downloads one into this folder."""
    folder = tmp_path_factory.getbasetemp() / "no models" / uuid.uuid4().hex
    monkeypatch.setenv("LACUNA_MODELS", str(folder))


@pytest.fixture
def real_models(monkeypatch, capsys):
    """Downloads the named models, unless they are there. This process and its children then use them."""

    def provide(*names):
        if os.environ.get("LACUNA_TEST_MODEL") != "1":
            pytest.skip("it downloads models (up to 770 MB): set LACUNA_TEST_MODEL=1")
        monkeypatch.setenv("LACUNA_MODELS", str(Path(sys.prefix) / "models"))
        for name in names:
            code, said = main(["model", name]), capsys.readouterr().err
            if "could not be downloaded" in said:
                pytest.skip(said)
            assert code == 0, said

    return provide


@pytest.fixture
def real_model(real_models):
    real_models("layout")
    return LAYOUT.place()
