"""The text of one rule file, and places in it."""

from __future__ import annotations

import re
from bisect import bisect_right
from importlib.util import source_hash
from itertools import accumulate

from rudrico.errors import RuleError


def hash_of(content: bytes) -> str:
    """By the hash that Python uses for its own cache. Importing hashlib takes a twentieth of a short run."""
    return source_hash(content).hex()


def is_constraint_grammar(text: str) -> bool:
    """It opens with one of CG-3's keywords, has a semicolon, and has none of our arrows."""
    if ";" not in text:
        return False
    start = 0
    while (stop := text.find("\n", start)) >= 0 and text[start:stop].lstrip()[:1] in ("", "#"):
        start = stop + 1
    opening = text[start : start + 2000].lstrip()
    if not (opening[:1].isalpha() or opening.startswith('"')) or "-->" in opening.partition("\n")[0]:
        return False
    from rudrico.core.cg.keywords import STATEMENT_OPENERS  # few files of ours come this far

    if not re.match(rf'(?i)("\S*\s+)?({"|".join(STATEMENT_OPENERS)})[\s:;=(]', opening):
        return False
    return "-->" not in text or "-->" not in re.sub(r'"(?:\\.|[^"\\\n])*"|#.*', "", text)


class RuleSource:
    """`encoding` is the one that the user named, which holds for the files that this one names too.

    A Constraint Grammar that `cg-comp` has made has its `compiled` bytes, and no text.
    """

    __slots__ = ("_line_starts", "compiled", "encoding", "is_grammar", "name", "text")

    def __init__(self, name: str, text: str, encoding: str | None = None, compiled: bytes = b"") -> None:
        self.compiled = compiled
        self.is_grammar = bool(compiled) or is_constraint_grammar(text)
        self.encoding = encoding
        self.name = name
        self.text = text
        self._line_starts: list[int] = []

    def _starts(self) -> list[int]:
        if not self._line_starts:
            self._line_starts = list(
                accumulate([len(line) + 1 for line in self.text.split("\n")[:-1]], initial=0)
            )
        return self._line_starts

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset, both counted from 1."""
        number = bisect_right(self._starts(), offset)
        return number, offset - self._line_starts[number - 1] + 1

    def offset(self, line: int, column: int) -> int:
        return self._starts()[line - 1] + column - 1

    def line_end(self, offset: int) -> int:
        end = self.text.find("\n", offset)
        return len(self.text) if end < 0 else end

    def problem(self, offset: int, message: str) -> RuleError:
        line, column = self.position(offset)
        return RuleError(
            message, self.name, line, column, self.text[offset - column + 1 : self.line_end(offset)]
        )
