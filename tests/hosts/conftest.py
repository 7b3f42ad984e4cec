import os

import cv2
import pytest

from . import bench
from .desktop import Desktop, install
from .editors import Gimp, Krita

EDITORS = {"gimp": Gimp, "krita": Krita}


@pytest.fixture(scope="session")
def desktop():
    if reason := bench.missing():
        (pytest.fail if os.environ.get("LACUNA_REQUIRE_HOSTS") == "1" else pytest.skip)(reason)
    install()
    desktop = Desktop()
    yield desktop
    desktop.close()


@pytest.fixture(scope="session")
def running(request, desktop):
    """One start of each editor serves all its tests."""
    editor = EDITORS[request.param](desktop)
    yield editor
    editor.quit()


@pytest.fixture
def editor(running):
    if running.puppet.is_lost:  # the test that lost it has failed; the others need not
        running.restart()
    logged = len(running.log())
    running.forget_settings()
    yield running
    running.tidy()
    assert "Traceback" not in running.log()[logged:]


@pytest.fixture
def engine(desktop):
    """Calls a function of `lacuna` in the installed engine."""
    return desktop.shell.engine


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """A failure leaves a picture of the screen."""
    try:
        return (yield)
    except Exception:
        if "editor" in item.fixturenames:
            path = bench.ROOT / f"tmp/{item.name}.png"
            cv2.imwrite(str(path), item.funcargs["editor"].desktop.shell.screenshot()[..., ::-1])
            print("The screen:", path)
        raise


def pytest_generate_tests(metafunc):
    """A test runs in each of the bench's editors, unless its name starts with test_gimp or test_krita."""
    if "running" in metafunc.fixturenames:
        names = [name for name in EDITORS if metafunc.function.__name__.startswith(f"test_{name}_")] or EDITORS
        metafunc.parametrize(
            "running", [name for name in names if name in bench.EDITORS], indirect=True, scope="session"
        )
