"""The text of a grammar to Lark's trees, one a statement. After a mistake, parsing goes on at the next."""

from __future__ import annotations

import re
from functools import cache

from lark import Lark, TextSlice, Token, Tree, UnexpectedInput, UnexpectedToken

from rudrico.core.cg import keywords
from rudrico.errors import RuleError
from rudrico.language.source import RuleSource
from rudrico.limits import MOST_PROBLEMS
from rudrico.locations import shipped_path

_STATEMENT_END = re.compile(r'"(?:\\.|[^"\\\n])*"|(?<!\S)#.*|\\.|(;)')
_KEYWORD = rf"(?i)(?:{'|'.join(keywords.STATEMENT_OPENERS)})\b"
_EXPECTED = {
    "SEMICOLON": "`;`",
    "CLOSE": "`)`",
    "LPAR": "`(`",
    "EQUALS": "`=`",
    "NAME": "a set's name",
    "TAG": "a tag",
    "POSITION": "a position such as -1",
    "SIDE": "BEFORE or AFTER",
    keywords.ONLY_TARGET: "a rule, LIST, SET or SECTION",
}


def _keyword_lists() -> dict[str, str]:
    """What the syntax file leaves open as `{{NAME}}`: each list of keywords, as a regular expression."""
    lists: dict[str, list[str]] = {
        "DELIMITER_LISTS": [*keywords.DELIMITER_LISTS],
        "SETTINGS": [*keywords.SETTINGS],
        "HEADERS": [*keywords.HEADERS],
        "NOT_BUILT": [*keywords.NOT_BUILT],
        "SIDES": [*keywords.SIDES],
        "FLAGS": [flag for flag in keywords.FLAG_BITS if flag not in keywords.SIDES],
    }
    for action in keywords.ACTIONS:
        lists.setdefault(action.syntax, []).append(action.keyword)
    return {name: "|".join(words) for name, words in lists.items()}


@cache
def _parser() -> Lark:
    with open(shipped_path("grammar", "constraint.lark"), encoding="utf-8") as file:
        syntax = file.read()
    for name, pattern in _keyword_lists().items():
        syntax = syntax.replace("{{" + name + "}}", pattern)
    return Lark(syntax, parser="lalr")


def parse(source: RuleSource) -> tuple[list[Tree[Token]], list[RuleError]]:
    statements: list[Tree[Token]] = []
    problems: list[RuleError] = []
    text = source.text
    start = 0
    while start < len(text) and len(problems) < MOST_PROBLEMS:
        try:
            return statements + _statements(text, start, len(text)), problems
        except UnexpectedInput as error:
            at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
            at = len(text.rstrip()) if at_end else error.pos_in_stream or 0
            ends = [match.end() for match in _STATEMENT_END.finditer(text, start) if match[1]]
            whole = max((end for end in ends if end <= at), default=start)
            statements += _statements_if_any(text, start, whole)
            problems.append(_explained(source, whole, at, error))
            start = min((end for end in ends if end > at), default=len(text))
    return statements, problems


def _statements(text: str, start: int, stop: int) -> list[Tree[Token]]:
    return [each for each in _parser().parse(TextSlice(text, start, stop)).children if isinstance(each, Tree)]


def _statements_if_any(text: str, start: int, stop: int) -> list[Tree[Token]]:
    try:
        return _statements(text, start, stop)
    except UnexpectedInput:
        return []


def _explained(source: RuleSource, start: int, at: int, error: UnexpectedInput) -> RuleError:
    before = source.text[start:at]
    rest = source.text[at : at + 200]
    code = re.sub(r'"(?:\\.|[^"\\\n])*"|(?<!\S)#.*|\\.', lambda match: " " * len(match[0]), before)
    open_brackets = code.count("(") - code.count(")")
    accepted = getattr(error, "accepts", None) or getattr(error, "allowed", None) or ()
    if re.match(r'"(?:\\.|[^"\\\n])*(?:\n|\Z)', rest):
        return source.problem(at, "this quotation mark is never closed")
    if re.match(_KEYWORD, rest) or not rest.strip():
        missing = "a `)` is missing" if open_brackets > 0 else "the final `;` is missing"
        return source.problem(start + len(code.rstrip()), f"{missing} here")
    if rest.startswith(";") and open_brackets > 0:
        return source.problem(at, "a `)` is missing before the `;`")
    token = re.match(r"[();]|[^\s();]{1,40}", rest)
    message = f"unexpected `{token[0] if token else rest[:1]}`"
    if expected := " or ".join(name for terminal, name in _EXPECTED.items() if terminal in accepted):
        message += f"; expected {expected}"
    return source.problem(at, message)
