"""Running other programs, and saying plainly why one failed."""

from __future__ import annotations

import os
import subprocess
from pathlib import Path

# These would send packages to another place than the environment being built, or import them from one.
_MISLEADING = ("PYTHONHOME", "PYTHONPATH", "PIP_USER", "PIP_TARGET", "PIP_PREFIX", "PIP_REQUIRE_VIRTUALENV")


class InstallError(Exception):
    """A step failed. The message names the cause and the cure."""


def run(*command: str | Path, failure: str, **variables: str) -> str:
    """A command's output. If it fails, the error holds its last lines and then `failure`."""
    environment = {name: value for name, value in os.environ.items() if name not in _MISLEADING}
    try:
        done = subprocess.run(
            [str(word) for word in command],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            env={**environment, "PYTHONUTF8": "1", "PIP_NO_CACHE_DIR": "1", **variables},  # leave nothing behind
        )
    except OSError as error:
        raise InstallError(f"    {error}\n{failure}") from error
    if done.returncode:
        last_lines = (done.stderr.strip() or done.stdout.strip()).splitlines()[-6:]
        raise InstallError("".join(f"    {line}\n" for line in last_lines) + failure)
    return done.stdout.strip()


def output(*command: str | Path, **variables: str) -> str | None:
    """A command's output, or None if it fails."""
    try:
        return run(*command, failure="", **variables)
    except InstallError:
        return None
