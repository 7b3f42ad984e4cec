#!/usr/bin/env python3
"""Run the tests in an environment of their own, which is made on first use. Other arguments go to pytest.

`--quick` runs a few files of each part, in under two minutes once the kernels are compiled. `--prepare` only makes the
environment.
"""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
ENVIRONMENT = PROJECT / ".venv-tests"
sys.path[:0] = [str(PROJECT), str(PROJECT / "engine")]

from installer import environment  # noqa: E402
from installer.commands import InstallError, output  # noqa: E402

QUICK = {
    ".": "import_rules options_page pillow strokes",
    "engine": "arguments blocks fills growth memory second_pictures",
    "methods": "auto windows",
    "files": "colour_tags command_line formats masks mending previews replacing scans",
    "pipe": "client documents process stored_settings",
    "installing": "editors released_record",
}


def prepare() -> Path:
    python = environment.program(ENVIRONMENT)
    stamp, wanted = ENVIRONMENT / "made-from", os.fsencode(PROJECT) + (PROJECT / "pyproject.toml").read_bytes()
    if not (stamp.exists() and stamp.read_bytes() == wanted and output(python, "-m", "pytest", "--version")):
        print(f"Making the tests' environment in {ENVIRONMENT}...", flush=True)
        environment.create(ENVIRONMENT, PROJECT / ".venv-python")
        environment.install(ENVIRONMENT, "--editable", f"{PROJECT}[test]")
        stamp.write_bytes(wanted)
    return python


def main(arguments: list[str]) -> int:
    try:
        python = prepare()
    except InstallError as error:
        print(error, file=sys.stderr)
        return 1
    if arguments == ["--prepare"]:
        return 0
    if "--quick" in arguments:
        files = [f"tests/{folder}/test_{name}.py" for folder, names in QUICK.items() for name in names.split()]
        arguments = [word for word in arguments if word != "--quick"] + files
    # -rs lists the tests that were left out. Each gives as its reason how to get it.
    return subprocess.call([str(python), "-m", "pytest", "-rsfE", *arguments], cwd=PROJECT)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
