"""Runs one command, and turns whatever goes wrong into one plain line."""

from __future__ import annotations

import contextlib
import gc
import importlib
import io
import os
import signal
import sys
from typing import NoReturn

from lacuna.files import failures
from lacuna_client.errors import LacunaError

from . import terminal
from .parser import parser

BAD_INPUT, INTERRUPTED = 2, 130


def run() -> NoReturn:
    """The whole process."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as after Ctrl-C
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a Windows code page cannot spell every folder's name
    gc.set_threshold(200_000)  # importing numba makes many objects and little garbage
    code = main(sys.argv[1:])
    if code == INTERRUPTED:
        exec("")  # an interrupt that passed through `exec` counts as unhandled until the next, and Python dies of it
    gc.freeze()  # spares a last sweep through all of them
    sys.exit(code)


def main(words: list[str]) -> int:
    """Returns the exit code."""
    try:
        arguments = parser().parse_args(words)
        module = importlib.import_module(f".{arguments.runner}", __package__)
        with failures.libraries_silenced():
            return int(getattr(module, arguments.runner)(arguments))
    except KeyboardInterrupt:
        terminal.say("stopped")
        return INTERRUPTED
    except BrokenPipeError:  # the reader of standard output has seen enough
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        if os.environ.get("LACUNA_DEBUG"):
            raise
        terminal.say(failures.describe(error))
        return BAD_INPUT if isinstance(error, (LacunaError, MemoryError, OSError)) else 1
