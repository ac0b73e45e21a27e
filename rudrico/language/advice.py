"""Turns a parser's complaint into a rule writer's words."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lark import UnexpectedInput

FOR_NOT = "To say \"not\", write a negative context, which also holds at the sentence's edge: ~|[CAT='det']|"
MISSING_DOT = "the final dot is missing: end this with `.`"

_TERMINALS = {
    "OPEN": "`[`",
    "RSQB": "`]`",
    "BAR": "`|`",
    "COMMA": "`,`",
    "SEMICOLON": "`;`",
    "EQUAL": "`=`",
    "RPAR": "`)`",
    "SLASH": "`/`",
    "STAR": "`*`",
    "DOT": "the final `.`",
    "_ARROW": "`-->`",
    "STRING": "a value in quotes",
    "PROPERTY": "a property name",
}

# What comes before the mistake, what stands at it, and the advice. The first that fits is given.
_MISTAKES = (
    ("", r"[‘’“”´`«»]", "curly quotes do not make a string: use straight ones, '…' or \"…\""),
    ("", r"""'(?:[^'\\\n]|\\.)*(?:\n|\Z)|"(?:[^"\\\n]|\\.)*(?:\n|\Z)""", "this string is never closed"),
    (
        r"""=\s*~?(['"])[^'"\n]*[\],][^'"\n]*\1""",
        r"\w",
        "a string before this lacks its closing quote, so it ran on to the next quote",
    ),
    (r"\w'", r"\w", "a quote inside a string needs a backslash, as in 'd\\'água', or use double quotes"),
    (r"[=~(;]\s*", r"/", "this regular expression is never closed: end it with `/`"),
    (r"[\^$]\s*", ";", f"an edge cannot be an alternative. {FOR_NOT}"),
    (r";\s*", r"[\^$]", f"an edge cannot be an alternative. {FOR_NOT}"),
    (r"\|\s*", r"!?\s*NOT\b|!", FOR_NOT),
    (r"\A\s*", r"!\s*\||NOT\b", FOR_NOT),
    (r"-->[^.]*", r"~\s*\|", "negative contexts belong before `-->`"),
    (r"-->[^.]*", r"<", "a gap is tested before `-->`; to write its text, use @@ or a string"),
    (
        r"-->[^.]*",
        r"\{[0-9\s,]+\}",
        "a count belongs in a context; after `-->`, braces hold changes such as {NUM='p'}",
    ),
    (r"-->[^.]*\{\s*", r"\}", "the braces are empty: write a change such as {NUM='p'}, or []+ for none"),
    (r"\A(?:(?!-->)[\s\S])*", r"\{", "changes in braces belong after `-->`; a count is written {2} or {0,3}"),
    (r"\A(?:(?!-->)[\s\S])*", "&", "`&` adds a reading, and belongs after `-->`"),
    (r"-->[^.]*(?:@\w+|[A-Z]\w*)\s*", r"\{", "a copy needs its `*`, as in @1*{NUM='p'}"),
    (r"-->[^.]*&[^,]*\]\s*", r"[{+-]", "`&[…]` takes nothing after it: put all its values in the brackets"),
    (r"\{[^{}]*", r"[.\]]|\Z", "these changes are never closed: end them with `}`"),
    (r"\]\s*", "<", "a comma is missing before the gap"),
    (r"""<[^<>]*['"/]\s*>\s*""", r"[\[~@]", "a comma is missing after the gap"),
    (r"<\s*", r"(?s).", "a gap is a string or a pattern, as in <'-'> or </-+/>"),
    (
        r"\b(?:use|from)\s*",
        r"""[^'"\s]""",
        "the file's name needs quotes: use 'sets.rules'. or from 'words.txt'.",
    ),
    ("", r"(?:->|=>|==>|–+>|—+>|→|--(?!>)|-+\s+>|>)", "the arrow is written `-->`"),
    (r"\w\s*", r"!=|~=|<>", "write `NAME=~'value'` for a value other than this one"),
    (r"=\s*", "=", "a condition has a single `=`"),
    (r"=\s*", r"[\],]", "a value is missing after `=`"),
    (r"""=\s*~?(['"])[^'"]*\1\s*""", r"[;|]", "several values go in parentheses: NAME=('a';'b')"),
    (r"""\([^()]*['"]\s*""", r"[,|]", "values in a list are separated by `;`"),
    (r"""['"]\s+""", r"\w+\s*=", "a comma is missing between two conditions"),
    (r",\s*", r"[\]|]|-->|\.", "there is nothing after the last comma: remove it"),
    (r"\[\s*[\w-]+\s*", r"[\],]", "a condition needs a name and a value, as in [CAT='nou']"),
    (r"[\]!]\s*|@\w+\s*", "@", "a definition stands alone: put `,` or `;` before it"),
    (r"@\w+\s*", r"[\[~]", "a definition stands alone: put `,` or `;` after it"),
    (r"-->\s*", r"\.", "the rule has no consequent after `-->`"),
    (r"\|\s*", "-->", "the rule has no body: only contexts stand between bars"),
    (r"-->[^.]*", r"\|", "contexts belong before `-->`: they never change"),
    (r"\A[^>]*\]\s*", r"\+", "`+` belongs in the consequent; for one or more, write `item, item*`"),
)


def explain(before: str, rest: str, error: UnexpectedInput) -> str:
    """`before` is the statement up to the mistake, and `rest` is the text from it on."""
    before = before[-300:]
    rest = rest[:1000]
    for earlier, here, advice in _MISTAKES:
        if re.match(here, rest) and re.search(f"(?:{earlier})\\Z", before):
            return advice
    accepted = getattr(error, "accepts", None) or getattr(error, "allowed", None) or ()
    expected = [words for terminal, words in _TERMINALS.items() if terminal in accepted]
    token = re.match(r"-->|\w+|\S", rest)
    cause = f"unexpected `{token[0][:40]}`" if token else "the file ends in the middle of a rule"
    if token and not token[0].isprintable():
        cause = f"unexpected invisible character U+{ord(token[0][0]):04X}"
    return f"{cause}; expected {' or '.join(expected)}" if expected else cause
