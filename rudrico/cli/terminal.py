"""Messages, reports and progress."""

from __future__ import annotations

import os
import sys
import time

from rudrico.files.writing import utf8, write_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_QUIET_SECONDS = 1.0
_bars: list[Any] = []
_silenced: list[str] = []  # a message that has any of these in it is not said


def silence_warnings() -> None:
    _silenced.append(": warning: ")


def say(message: str) -> None:
    """To standard error, in UTF-8 whatever the locale, like everything else that we write."""
    if any(mark in message and ": error: " not in message for mark in _silenced):
        return
    for bar in _bars:
        bar.clear()
    try:
        sys.stderr.buffer.write(utf8(message) + b"\n")
        sys.stderr.flush()
    except (OSError, AttributeError):
        return  # with no standard error there is nobody to tell


def show(text: str) -> None:
    write_text("-", text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def wants_colour(choice: str) -> bool:
    return choice == "always" or (choice == "auto" and os.isatty(1) and not os.environ.get("NO_COLOR"))


class Progress:
    """A bar that appears only at a terminal, and only once the work has gone on for a while."""

    def __init__(self, total: int | None = None, unit: str = "B", wanted: bool = True) -> None:
        self._total = total
        self._unit = unit
        self._wanted = wanted and os.isatty(2)
        self._due = time.monotonic() + _QUIET_SECONDS
        self._done = 0
        self._bar: Any = None

    def advance(self, amount: int) -> None:
        self._done += amount
        if self._bar is not None:
            self._bar.update(amount)
        elif self._wanted and time.monotonic() > self._due:
            from tqdm import tqdm

            scale = self._unit == "B"
            self._bar = tqdm(
                total=self._total, initial=self._done, unit=self._unit, unit_scale=scale, leave=False
            )
            _bars.append(self._bar)

    def stage(self, name: str, done: int, total: int) -> None:
        """For work in named stages of known length."""
        self._total = total
        if self._bar is not None:
            self._bar.total = total
            self._bar.set_description(name, refresh=False)
        self.advance(done - self._done)

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            _bars.clear()
            self._bar.close()
