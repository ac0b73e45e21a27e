"""Every error and warning that rudrico raises."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rudrico.locations import shipped_name

Warn = Callable[[str], object]

_EXCERPT_WIDTH = 100


def place(file: str | None, line: int | None = None, column: int | None = None) -> str:
    """`file:line:column`, as far as it is known. A shipped file has its short name."""
    file = file and (shipped_name(file) or file)
    return ":".join(str(part) for part in (file, line, column) if part is not None)


class RudricoError(Exception):
    """The root of all errors. `file`, `line` and `column` are None where they are not known."""

    def __init__(
        self,
        message: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        excerpt: str | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        self.file = file
        self.line = line
        self.column = column
        self.excerpt = excerpt

    def __str__(self) -> str:
        return self.describe()

    def describe(self, severity: str = "error") -> str:
        """The message as compilers print it, with the line and a caret where there is one."""
        text = f"{place(self.file, self.line, self.column) or 'rudrico'}: {severity}: {self.message}"
        if self.excerpt is None or self.column is None:
            return text
        start = max(0, self.column - _EXCERPT_WIDTH + 20)
        shown = "".join(c if c.isprintable() else " " for c in self.excerpt[start : start + _EXCERPT_WIDTH])
        return f"{text}\n    {shown}\n    {' ' * (self.column - 1 - start)}^"


class RuleError(RudricoError):
    """Rules, a layer list or a tag map cannot be loaded. `problems` holds every mistake found."""

    _others: tuple[RuleError, ...] = ()

    @classmethod
    def of(cls, problems: Sequence[RuleError]) -> RuleError:
        first = problems[0]
        error = cls(first.message, first.file, first.line, first.column, first.excerpt)
        error._others = tuple(problems[1:])
        return error

    @property
    def problems(self) -> tuple[RuleError, ...]:
        return (RuleError(self.message, self.file, self.line, self.column, self.excerpt), *self._others)

    def __str__(self) -> str:
        return "\n".join(problem.describe() for problem in self.problems)


class InputError(RudricoError):
    """A file cannot be read, or is not what it should be."""


class OutputError(RudricoError):
    """The result cannot be written."""


class LoopError(RudricoError):
    """A layer does not end, and loops were asked to be errors."""


class ModelError(RudricoError):
    """A tagger model is damaged, or comes from a newer release."""


class UsageError(RudricoError):
    """The options make no sense together."""


class RudricoWarning(UserWarning):
    """The category of the library's warnings."""
