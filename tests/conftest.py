import pytest


@pytest.fixture(autouse=True)
def no_model(tmp_path_factory, monkeypatch):
    """The user may have installed the layout model, which changes fills."""
    folder = tmp_path_factory.getbasetemp() / "no models"
    monkeypatch.setenv("LACUNA_MODELS", str(folder))
