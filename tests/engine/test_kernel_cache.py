"""A kernel runs whatever has become of its cache."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import lacuna

MODULE = """
import os, sys
from lacuna.compute.kernels import kernel
if sys.argv[1:] and os.geteuid() == 0:  # root may write anywhere
    kernel(lambda: 0)()  # loads the compiler, which may lie where others cannot read
    os.seteuid(65534)

@kernel
def doubled(number):
    return 2 * number

print(doubled(21), "cached" if doubled.stats.cache_hits else "compiled")
"""


def run(folder, *words):
    variables = {name: value for name, value in os.environ.items() if name not in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")}
    variables |= {"PYTHONPATH": str(Path(lacuna.__file__).parents[1]), "HOME": str(folder)}
    done = subprocess.run([sys.executable, folder / "module.py", *words], env=variables, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


@pytest.fixture
def folder():
    with tempfile.TemporaryDirectory() as name:  # pytest's own is closed to other users
        Path(name, "module.py").write_text(MODULE)
        assert run(Path(name)) == "42 compiled"
        yield Path(name)


@pytest.mark.parametrize(("suffix", "share"), [("nbi", 0), ("nbi", 0.5), ("nbc", 0.5)])
def test_a_truncated_file_is_compiled_and_saved_again(folder, suffix, share):
    (path,) = folder.rglob(f"*.{suffix}")
    os.truncate(path, int(share * path.stat().st_size))
    assert (run(folder), run(folder)) == ("42 compiled", "42 cached")


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX permissions")
@pytest.mark.parametrize("is_sound", [True, False])
def test_a_read_only_install_and_home(folder, is_sound):
    if not is_sound:
        os.truncate(next(folder.rglob("*doubled*.nbi")), 0)
    for path in (folder, *folder.rglob("*")):
        path.chmod(0o555)
    assert run(folder, "unprivileged") == ("42 cached" if is_sound else "42 compiled")
