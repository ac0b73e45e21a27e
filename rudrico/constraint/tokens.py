"""The tokens of a grammar's source.

Keywords are not reserved, and a tag can hold nearly anything, so what a token is depends on its place. The
parser therefore asks for the kinds that can stand there, one by one. Each pattern has the token as its first
group, and also takes the white space and comments after it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

from rudrico.core.cg import keywords

_BLANKS = r"(?:[\s\ufeff]++|#[^\n]*+)*+"
SUBREADING_FLAG = r"SUB:(?:-?[0-9]+|\*)"
QUOTED = r'"(?:\\.|[^"\\\n])*"'


def _token(pattern: str) -> re.Pattern[str]:
    return re.compile(f"({pattern}){_BLANKS}")


def _any_of(words: Iterable[str]) -> str:
    return f"(?i:{'|'.join(words)})"


def _keyword(*words: str) -> re.Pattern[str]:
    return _token(rf"{_any_of(words)}(?=[\s(#])")


START = _token("")
OPEN = _token(r"\(")
CLOSE = _token(r"\)")
OPEN_ROW = _token(r"\[")
CLOSE_ROW = _token(r"\]")
COMMA = _token(",")
SEMICOLON = _token(";")
EQUALS = _token("=")
EQUALS_OR_MORE = _token(r"\+?=")

OPEN_BLOCK = _token(r"\{")
CLOSE_BLOCK = _token(r"\}")

NAME = _token(r'[^\s();#,\]"{}](?:[^\s();]*[^\s();,\]])?')
NEW_NAME = _token(r"[^\s;#]*[^\s;#=+](?=\s*\+?=)")  # it may have brackets, though it can then not be used
# Only the first counts. One that ends its line or statement is no rule's, and is passed over.
WORDFORM = _token(rf"{QUOTED}[^\s;]*(?:[^\S\n]+{QUOTED}[^\s;]*)*")
FIRST_WORDFORM = _token(rf"{QUOTED}[^\s;]*")
# Only within brackets does a `)` end a tag.
TAG = _token(rf'(?:{QUOTED}|\\[\s\S]|[^\s;()#"\\])(?:[^\s;)\\]++|\\[\s\S])*')
LISTED_TAG = _token(rf'(?:{QUOTED}|\\[\s\S]|[^\s;()#"\\])(?:[^\s;\\]++|\\[\s\S])*')

# What opens a statement.
DEFINITION = _token(rf"{_any_of(keywords.DEFINITIONS)}(?=\s)")
DELIMITERS = _token(rf"{_any_of(keywords.DELIMITER_LISTS)}(?=[\s=])")
SETTING = _token(rf"{_any_of(keywords.SETTINGS)}(?=[\s=+])")
HEADER = _token(rf"{_any_of(keywords.HEADERS)}(?![^\s;#])(?:[^\S\n]+[^\s;#]+\s*;)?")  # it may have a name
ACTION = _token(rf"{_any_of(keywords.ACTION_NUMBERS)}(?=[\s(:])")
END = _token(r"(?i:END)(?![^\s;#])(?s:.*)")  # with all that follows it
EXTERNAL = _token(rf"(?i:{keywords.EXTERNAL})(?=[\s(:])(?:{QUOTED}|#.*|\\.|[^;])*+;")  # the whole statement
OPENERS = (ACTION, DEFINITION, HEADER, DELIMITERS, SETTING, EXTERNAL, END)

# Within a rule.
RULE_NAME = _token(r":[^\s(]*")
FLAG = _token(rf"{_any_of([*keywords.FLAG_BITS, SUBREADING_FLAG])}(?=[\s(:])")
CHILD_FLAG = _keyword("WITHCHILD", "NOCHILD")
DESTINATION = _keyword(*keywords.TO_OR_FROM, *keywords.SIDES, *keywords.ALONG_WITH)
SIDE = _keyword(*keywords.SIDES)
EXCEPT = _keyword("EXCEPT")
TARGET = _keyword("TARGET")
IF = _token(r"(?i:IF)(?=[\s(;{#])")
OR = _token(r"(?i:OR)(?=[\s(#])|\|")
OPERATOR = _token(r"(?i:OR)(?=[\s(#])|[-+^\\∩∆|]")

# Within a context.
MODIFIER = _token(r"(?i:NOT|NEGATE|ALL|NONE)(?=[-\s(*@#0-9])")
TEMPLATE_NAME = _token(r"T:[^\s();]+")
POSITION = _token(r"(?!T:[^\s();])(?:\\.|r:(?:\\.|[^\s(])+|[^\s()\[#;])+")
BARRIER = _keyword("BARRIER", "CBARRIER")
LINK = _token(r"(?i:LINK)(?=[-\s(*@#0-9])")
