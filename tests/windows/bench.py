"""The Windows bench: Wine, a Windows Python, and the Windows wheels that an install needs.

    python3 tests/windows/bench.py

builds it (a few minutes, 2 GB), or leaves it alone if it is there. LACUNA_WINDOWS_BENCH names its folder.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(os.environ.get("LACUNA_WINDOWS_BENCH", "/var/tmp/lacuna-windows"))
PROJECT = Path(__file__).resolve().parents[2]
VERSION = "3.12"
USER = "Zoë Åberg"
DRIVE, WHEELS, STAMP = ROOT / "prefix/drive_c", ROOT / "wheels", ROOT / "made-from"
HOME, PYTHON = DRIVE / "users" / USER, DRIVE / "Python/python.exe"
# No Mono, Gecko or debugger, for which Wine would wait for an answer; and Python's own, more complete C runtime.
OVERRIDES = "mscoree=;mshtml=;winedbg.exe=;winemenubuilder.exe=;ucrtbase=n,b"


def missing():
    """Why the bench cannot be used, or None if it can."""
    if not (shutil.which("wine") and STAMP.is_file() and STAMP.read_text() == _wanted()):
        return "there is no Windows bench: install Wine and micromamba, then run python3 tests/windows/bench.py"
    return None


def inside(path):
    """What Windows calls a path of this system."""
    path = Path(path)
    return ("C:/" + str(path.relative_to(DRIVE)) if DRIVE in path.parents else f"Z:{path}").replace("/", "\\")


def start(*command, cwd=None, **variables):
    """Start a Windows program. Its streams are pipes, since Python under Wine cannot start with a file there."""
    environment = {
        "HOME": str(ROOT),
        "USER": USER,
        "LANG": "C.UTF-8",
        "PATH": os.environ["PATH"],
        "WINEPREFIX": str(DRIVE.parent),
        "WINEPATH": inside(PYTHON.parent),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": OVERRIDES,
        "PIP_NO_INDEX": "1",
        "PIP_FIND_LINKS": inside(WHEELS),
        **variables,
    }
    words = [inside(word) if isinstance(word, Path) else word for word in command]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen(["wine", *words], env=environment, cwd=cwd or ROOT, **pipes)


def run(*command, code=0, typed="", **keywords):
    """All that a Windows program says, with no regard for its code page."""
    with start(*command, **keywords) as process:
        try:
            said = b"".join(process.communicate(typed.encode(), timeout=1800)).decode(errors="replace")
        finally:
            process.kill()
    assert process.returncode == code, f"exit code {process.returncode}\n{said}"
    return said


def _wanted():
    return VERSION + (PROJECT / "pyproject.toml").read_text()


def requirements():
    """What building and running Lacuna need. pip would judge their markers by this system, so those are cut off."""
    lists = re.findall(r"(?ms)^(?:requires|dependencies) = (\[.*?\])$", _wanted())
    return [name for text in lists for name in re.findall(r"""["']([A-Za-z][\w-]*[<>=][\w.,<>=]+)""", text)]


def _avoid_what_wine_lacks():
    """Wine 8 ends a program that asks for WMI or CopyFile2. Python can do without both."""
    (PYTHON.parent / "DLLs/_wmi.pyd").unlink(missing_ok=True)
    copying = PYTHON.parent / "Lib/shutil.py"
    text = copying.read_bytes().replace(b'hasattr(_winapi, "CopyFile2")', b"False")
    copying.unlink()  # it is a hard link into micromamba's cache
    copying.write_bytes(text)


def build():
    for program in ("wine", "micromamba"):
        if not shutil.which(program):
            sys.exit(f"The Windows bench needs {program}: install it, then run this again.")
    if not PYTHON.exists():
        ROOT.mkdir(parents=True, exist_ok=True)
        run("winecfg", "-v", "win10")
        create = ["micromamba", "create", "--yes", "--quiet", "--root-prefix", ROOT / "mamba", "-p", PYTHON.parent]
        subprocess.run([*create, "--platform", "win-64", "-c", "conda-forge", f"python={VERSION}", "pip"], check=True)
        _avoid_what_wine_lacks()
    if missing():
        shutil.rmtree(WHEELS, ignore_errors=True)
        download = [PROJECT / ".venv-tests/bin/python", "-m", "pip", "download", "--quiet", "--dest", WHEELS]
        windows = ["--platform", "win_amd64", "--python-version", VERSION, "--only-binary=:all:"]
        subprocess.run([sys.executable, PROJECT / "tests/run.py", "--prepare"], check=True)
        subprocess.run([*download, *windows, *requirements()], check=True)
        STAMP.write_text(_wanted())
    print(f"The Windows bench is ready in {ROOT}")


if __name__ == "__main__":
    build()
