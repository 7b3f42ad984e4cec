import json
import sys
import venv
from pathlib import Path

import pytest

from lacuna_client.process import Engine


@pytest.fixture(scope="session")
def python(tmp_path_factory):
    """An interpreter that finds this checkout's engine although it is started isolated."""
    folder = tmp_path_factory.mktemp("engine")
    venv.create(folder, symlinks=sys.platform != "win32")
    next(folder.glob("[Ll]ib/**/site-packages")).joinpath("paths.pth").write_text("\n".join(sys.path))
    return str(Path(folder, "Scripts/python.exe" if sys.platform == "win32" else "bin/python"))


@pytest.fixture(scope="session")
def engine(python, tmp_path_factory):
    """As a plug-in has it."""
    folder = tmp_path_factory.mktemp("plug-in")
    (folder / "engine.json").write_text(json.dumps({"python": python}))
    engine = Engine(folder)
    yield engine
    engine.release()
