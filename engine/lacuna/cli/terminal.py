"""Messages and the progress bar, both on standard error."""

from __future__ import annotations

import shutil
import sys
import time

_SECONDS_BETWEEN_DRAWINGS = 0.2


def printable(text: str) -> str:
    """`text` on one line, with every character that could steer a terminal spelled out."""
    return "".join(char if char.isprintable() or char in "\xa0\u202f\u3000" else ascii(char)[1:-1] for char in text)


def percent(share: float) -> str:
    return f"{float(f'{100 * share:.2g}'):f}".rstrip("0").rstrip(".") + " %"  # two digits, and never an exponent


def say(message: str) -> None:
    _wipe_bar()
    print(f"lacuna: {printable(message)}", file=sys.stderr, flush=True)


def warn(message: str) -> None:
    say(f"warning: {message}")


class ProgressBar:
    """Shown only on a terminal, and only once the work has taken a moment."""

    def __init__(self) -> None:
        self._started = self._drawn = time.monotonic()

    def __enter__(self) -> ProgressBar:
        return self

    def __exit__(self, *_: object) -> None:
        self.wipe()

    def wipe(self) -> None:
        _wipe_bar()

    def show(self, fraction: float, label: str = "") -> None:
        now = time.monotonic()
        if fraction == 0:  # loading the engine says nothing about the time left
            self._started = now
        if now - self._drawn < _SECONDS_BETWEEN_DRAWINGS or not sys.stderr.isatty():
            return
        self._drawn = now
        left = f", {_clock((now - self._started) * (1 - fraction) / fraction)} left" if fraction > 0 else ""
        _draw(f"[{'#' * int(24 * fraction):-<24}] {label or format(fraction, '.0%')}{left}")


def _clock(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}".removeprefix("0:")


def _draw(line: str) -> None:
    width = shutil.get_terminal_size().columns - 1
    print(f"\r{line[:width]:{width}}", end="\r", file=sys.stderr, flush=True)


def _wipe_bar() -> None:
    if sys.stderr.isatty():
        _draw("")
