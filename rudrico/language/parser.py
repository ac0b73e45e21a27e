"""Rule text to a syntax tree. After a mistake, parsing goes on at the next rule."""

from __future__ import annotations

import re
import threading
from functools import cache

from lark import Lark, TextSlice, UnexpectedInput, UnexpectedToken

from rudrico.errors import RuleError
from rudrico.language.advice import MISSING_DOT, explain
from rudrico.language.builder import Builder
from rudrico.language.source import RuleSource
from rudrico.language.tree import RuleFile
from rudrico.limits import MOST_PROBLEMS
from rudrico.locations import shipped_path

_RULE_END = re.compile(r"\.[^\S\n]*(?:(?:#|//)[^\n]*)?(?:\n|\Z)")
_LONGEST_RULE_IN_LINES = 30
_lock = threading.Lock()


@cache
def _parser() -> tuple[Lark, Builder]:
    builder = Builder()
    with open(shipped_path("grammar", "rudrico.lark"), encoding="utf-8") as grammar:
        callbacks = {"COMMENT": builder.note_comment}
        return Lark(grammar.read(), parser="lalr", transformer=builder, lexer_callbacks=callbacks), builder


def parse(source: RuleSource) -> tuple[RuleFile, list[RuleError]]:
    """The statements that could be read, and the mistakes among the rest."""
    parser, builder = _parser()
    file = RuleFile(source, [], [])
    problems: list[RuleError] = []
    start = 0
    with _lock:
        while start < len(source.text) and len(problems) < MOST_PROBLEMS:
            builder.reset()
            failure = None
            try:
                parser.parse(TextSlice(source.text, start, len(source.text)))
            except UnexpectedInput as error:
                failure = error
            file.statements += builder.statements
            file.comments += builder.comments.values()
            problems += [source.problem(offset, message) for offset, message in builder.mistakes]
            if failure is None:
                break
            if builder.statements:
                start = builder.statements[-1].end
            at = _offset(failure)
            # A statement is built only once the token after its dot is read, and that may be the bad one.
            if _parses(source.text[start:at]):
                builder.reset()
                parser.parse(TextSlice(source.text, start, at))
                file.statements += builder.statements
                problems += [source.problem(offset, message) for offset, message in builder.mistakes]
                start = at
            if (end := _end_without_dot(source, start, at)) is not None:
                problems.append(source.problem(end, MISSING_DOT))
                start = end
            else:
                problems.append(source.problem(at, explain(source.text[start:at], source.text[at:], failure)))
                start = _next_statement(source.text, at)
    return file, problems


def _offset(error: UnexpectedInput) -> int:
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        return error.token.end_pos or 0
    return error.pos_in_stream or 0


def _next_statement(text: str, at: int) -> int:
    end = _RULE_END.search(text, at)
    return end.end() if end else len(text)


def _parses(text: str) -> bool:
    parser, builder = _parser()
    builder.reset()
    try:
        parser.parse(text)
    except UnexpectedInput:
        return False
    return bool(builder.statements)


def _end_without_dot(source: RuleSource, start: int, at: int) -> int | None:
    """Where a statement ends that lacks only its dot: the mistake shows no earlier than the next line."""
    ends = [
        line.end() for line in re.finditer(r"\S(?=[^\S\n]*(?:\n|\Z|#|//))", source.text[start : at + 200])
    ]
    for end in reversed([start + end for end in ends if start + end <= at][-_LONGEST_RULE_IN_LINES:]):
        if _parses(source.text[start:end] + "."):
            return end
    return None
