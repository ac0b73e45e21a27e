"""The variables of a stream: SETVARIABLE and REMVARIABLE, the stream's commands, and the tags that ask.

A variable holds from the window that sets it until it is removed, or the stream is flushed. A command in the
stream takes effect when the next window begins to run. `VAR:name=value` asks about the present, wherever the
context stands. `LVAR:` asks about the window that it stands in: as that was left if it is done, and only
about its own commands if it has not run yet.

Variables seldom change, so the tags that hold are a part of each reading's class. When one does change,
every reading in sight is classified again.
"""

from __future__ import annotations

from re import Pattern

from rudrico.core.base.memo import Memo
from rudrico.core.cg import tag_syntax
from rudrico.core.cg.classes import ReadingClasses
from rudrico.core.cg.cohorts import Window
from rudrico.core.cg.compiled import CompiledGrammar
from rudrico.core.cg.icu import icu_regex

NO_VALUE = "*"
_MOST_PATTERNS = 1000


class Variables:
    def __init__(self, grammar: CompiledGrammar, classes: ReadingClasses) -> None:
        self._classes = classes
        self._tags = grammar.variables
        self._values: dict[str, str] = {}
        self._patterns = Memo(_regex_of, _MOST_PATTERNS)

    def holds(self, test: str, window: Window | None) -> bool:
        """For `name` or `name=value`, where either may be a pattern. With a window, it is an LVAR:."""
        values = self._values
        if window is not None:
            values = _after({}, window.commands or []) if window.variables is None else window.variables
        wanted_name, equals, wanted_value = test.partition("=")
        for name, value in values.items():
            if self._fits(wanted_name, name) and (not equals or self._fits(wanted_value, value)):
                return True
        return False

    def _fits(self, wanted: str, text: str) -> bool:
        spelled, suffix = tag_syntax.text_and_suffix(wanted)
        if "r" in suffix:
            regex = self._patterns[spelled, "i" in suffix]
            return regex is not None and regex.search(text) is not None
        if "i" in suffix:
            return tag_syntax.without_slashes(spelled).casefold() == text.casefold()
        return wanted == text

    def note_tags(self, window: Window) -> None:
        """Before its cohorts are classified."""
        if self._tags:
            texts = self._classes.tags.texts
            tags = [
                tag for tag, is_local in self._tags if self.holds(texts[tag], window if is_local else None)
            ]
            window.variable_tags = self._classes.number_of(tags)

    def begin(self, window: Window) -> bool:
        """For a window that is about to run. Whether its readings must be classified again."""
        commands = window.commands
        if commands:
            self._values = _after(self._values, commands)
            window.commands = None
        window.variables = self._values
        return bool(self._tags) and bool(commands or self._values)

    def assign(self, window: Window, name: str, value: str | None, has_output: bool) -> None:
        """A value of None removes the variable."""
        if has_output:
            argument = name if value in (None, NO_VALUE) else f"{name}={value}"
            line = f"<STREAMCMD:{'REMVAR' if value is None else 'SETVAR'}:{argument}>\n"
            start = window.cohorts[0]
            if line not in start.text:
                start.text += line
        if self._values.get(name) != value:
            self._values = {other: each for other, each in self._values.items() if other != name}
            if value is not None:
                self._values[name] = value
            window.variables = self._values
            self._reclassify(window)

    def names(self) -> list[str]:
        return list(self._values)

    def _reclassify(self, window: Window) -> None:
        for other in window.in_sight():
            self.note_tags(other)
            for cohort in other.all_cohorts():
                self._classes.classify(cohort)

    def clear(self) -> None:
        self._values = {}


def _after(values: dict[str, str], commands: list[tuple[str, str]]) -> dict[str, str]:
    """`<STREAMCMD:SETVAR:a=1,b>` sets two."""
    values = dict(values)
    for command, argument in commands:
        for assignment in argument.split(","):
            name, _, value = assignment.partition("=")
            if command == "SETVAR":
                values[name] = value or NO_VALUE
            else:
                values.pop(name, None)
    return values


def _regex_of(spelled_and_case: tuple[str, bool]) -> Pattern[str] | None:
    spelled, ignores_case = spelled_and_case
    try:
        return icu_regex(tag_syntax.pattern_of(spelled), ignores_case)
    except ValueError:  # a varstring has made it, and it is no pattern
        return None
