"""Statements that are valid, but whose spelling suggests that something else was meant.

These are judged as they were written, before any definition is spelled out, so each is reported once and in
its own place. typos.py judges what a whole rule does.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from rudrico.language import tree
from rudrico.language.regex_advice import regex_doubt

_LOOKS_LIKE_PATTERN = r"\w*\.[*+]\w+|\w+\.[*+]|\w+(?:\|\w+)+"


def doubtful_spellings(statement: tree.Rule | tree.Definition, text: str) -> Iterator[tuple[int, str]]:
    """Each with its offset in the file's text."""
    if isinstance(statement, tree.Rule):
        items = [] if statement.old_syntax else list(statement.all_items())
    elif isinstance(statement.meaning, tree.Item):
        items = [statement.meaning]
    else:
        yield from _doubtful_patterns(statement.meaning)
        return
    for item in items:
        yield from _missing_commas(item, text)
        for condition in (*item.gaps, *(each for test in item.tests for each in test.conditions)):
            yield from _doubtful_patterns(condition.values)
            yield from _doubtful_condition(condition)


def _missing_commas(item: tree.Item, text: str) -> Iterator[tuple[int, str]]:
    """A negated bracket mostly refines the one before it, and is often set apart."""
    for tests in item.choices:
        for test in tests[1:]:
            if text[test.at - 1].isspace() and not test.negated:
                cause = "with no comma before it, this bracket is about the same word as the last one"
                yield test.at, f"{cause}: for the next word add a comma, and otherwise remove the space"


def _doubtful_patterns(values: Iterable[tree.Value]) -> Iterator[tuple[int, str]]:
    for value in values:
        if isinstance(value, tree.Regex) and (doubt := regex_doubt(value.pattern)):
            yield value.at, doubt


def _doubtful_condition(condition: tree.Condition) -> Iterator[tuple[int, str]]:
    name = condition.name
    if name.lower() not in (tree.SURFACE, tree.LEMMA):
        return
    if not name.islower():
        yield condition.at, f"{name} is taken for a property: for the word's own, write {name.lower()}"
    for value in condition.values:
        if isinstance(value, tree.Text) and re.fullmatch(_LOOKS_LIKE_PATTERN, value.value):
            yield value.at, f"a string matches only its very letters: for a pattern, write /{value.value}/"


def word_list_doubt(lines: Sequence[str]) -> str | None:
    """For a list that seems to have several values on a line, as a spreadsheet saves them."""
    values = [line for line in lines if line]
    crowded = [line for line in values if re.search(r"\t|[^\W\d][\"']?[,;]", line)]
    if 2 * len(crowded) <= len(values):
        return None
    return f"each whole line is one value, even {crowded[0][:40]!r}: write one value a line, and nothing else"
