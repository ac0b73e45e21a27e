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
    """It has statements that open with CG-3's keywords, and none of our arrows."""
    start = 0
    while (stop := text.find("\n", start)) >= 0 and text[start:stop].lstrip()[:1] in ("", "#"):
        start = stop + 1
    opening = text[start : start + 2000].lstrip()
    has_arrows = "-->" in text
    if has_arrows and not (opening[:1].isalpha() or opening.startswith('"')):
        return False
    if ";" not in text and "(" not in opening:
        return False
    from rudrico.core.cg.keywords import STATEMENT_OPENERS  # few files of ours come this far

    statement = rf'(?:"\S*\s+)?(?:{"|".join(STATEMENT_OPENERS)})'
    if re.match(r"(?:DELIMITERS|(?:O?LIST|SET)\s+\S+)\s*=", opening):
        return True  # no rule of ours starts so, and a grammar's tag may be an arrow
    if not re.match(rf"(?i){statement}[\s:;=(]", opening):
        # Its first statement may be misspelled, and then the grammar's own reader should say so.
        return not has_arrows and re.search(rf"(?m)^\s*{statement}[ \t:=(][^;]*;", text) is not None
    if has_arrows:
        return "-->" not in re.sub(r'"(?:\\.|[^"\\\n])*"|#.*', "", text)
    return ";" in text or re.match(rf"{statement}\s+\(", opening) is not None


class RuleSource:
    """`encoding` is the one that the user named, which holds for the files that this one names too.

    A Constraint Grammar that `cg-comp` has made has its `compiled` bytes, and no text.
    """

    __slots__ = ("_line_starts", "compiled", "encoding", "grammar_options", "is_grammar", "name", "text")

    def __init__(self, name: str, text: str, encoding: str | None = None, compiled: bytes = b"") -> None:
        self.compiled = compiled
        self.is_grammar = bool(compiled) or is_constraint_grammar(text)
        self.grammar_options: dict[str, object] = {}  # those of vislcg3 with which it is to be compiled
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
