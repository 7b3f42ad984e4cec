"""Running other programs, and saying plainly why one failed."""

from __future__ import annotations

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# These would send packages to another place than the environment being built, or import them from one.
_MISLEADING = ("PYTHONHOME", "PYTHONPATH", "PIP_USER", "PIP_TARGET", "PIP_PREFIX", "PIP_REQUIRE_VIRTUALENV")


class InstallError(Exception):
    """A step failed. The message names the cause and the cure."""


def run(*command: str | Path, failure: str, shown: tuple[str, ...] = (), **variables: str) -> str:
    """A command's output. If it fails, the error holds its last lines and then `failure`.

    Lines that start with one of `shown` are printed as they come.
    """
    environment = {name: value for name, value in os.environ.items() if name not in _MISLEADING}
    try:
        process = subprocess.Popen(
            [str(word) for word in command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            creationflags=0 if sys.stdout and sys.stdout.isatty() else getattr(subprocess, "CREATE_NO_WINDOW", 0),
            env={**environment, "PYTHONUTF8": "1", "PIP_NO_CACHE_DIR": "1", **variables},  # leave nothing behind
        )
    except OSError as error:
        raise InstallError(f"    {error}\n{failure}") from error
    said, complaints = _streams(process, shown)
    if process.returncode:
        raise InstallError("".join(f"    {line}\n" for line in (complaints or said).splitlines()[-6:]) + failure)
    return said


def _streams(process: subprocess.Popen[str], shown: tuple[str, ...]) -> tuple[str, str]:
    assert process.stdout and process.stderr
    lines = []
    with process, ThreadPoolExecutor(1) as reader:
        complaints = reader.submit(process.stderr.read)
        try:
            for line in process.stdout:
                lines.append(line)
                if line.startswith(shown):
                    print(" ", re.split(r"[<>=]| \(", line)[0].strip(), flush=True)
        except BaseException:
            process.kill()
            raise
    return "".join(lines).strip(), complaints.result().strip()


def output(*command: str | Path, **variables: str) -> str | None:
    """A command's output, or None if it fails."""
    try:
        return run(*command, failure="", shown=(), **variables)
    except InstallError:
        return None
