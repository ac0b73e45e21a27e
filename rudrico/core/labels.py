"""From a wordform, a lemma or a tag of the text to the tags of a Constraint Grammar that it meets."""

from __future__ import annotations

import re
from collections.abc import Callable

from rudrico.core import tag_syntax
from rudrico.core.integers import Ints, Lists
from rudrico.core.program import Grammar

START, END = ">>>", "<<<"


class _Characters:
    """A pattern for one character, with the answers that it has given. An empty one admits any."""

    def __init__(self, text: str, ignores_case: bool) -> None:
        self._text, self._ignores_case = text, ignores_case
        self._compiled: re.Pattern[str] | None = None
        self._known: dict[str, bool] = {}

    def admits(self, text: str, at: int) -> bool:
        if not self._text or not 0 <= at < len(text):
            return True
        character = text[at : at + 1]
        known = self._known.get(character)
        if known is None:
            if self._compiled is None:
                self._compiled = tag_syntax.compiled(self._text, self._ignores_case)
            # A letter that folds to several, as ß does, may stand for as many of the pattern's.
            is_several = len(character.casefold()) > 1
            known = self._known[character] = is_several or self._compiled.match(character) is not None
        return known


class Pattern:
    """A regular expression, compiled only once a text has what every match must."""

    def __init__(
        self, tag: int, text: str, ignores_case: bool, start: str, first: str, last: str, end: str
    ) -> None:
        self.tag = tag
        self.start, self.end = start, end
        self._text, self._ignores_case = text, ignores_case
        self._first, self._last = _Characters(first, ignores_case), _Characters(last, ignores_case)
        self._search: Callable[[str], re.Match[str] | None] | None = None

    def may_follow(self, opening: str) -> bool:
        """Whether a text that opens like this could match."""
        if not (opening.startswith(self.start) or self.start.startswith(opening)):
            return False
        return self._first.admits(opening, len(self.start))

    def may_match(self, text: str, folded: str) -> bool:
        """`folded` is the text, case-folded."""
        if not (folded if self._ignores_case else text).endswith(self.end):
            return False
        return len(folded) != len(text) or self._last.admits(text, len(text) - len(self.end) - 1)

    def search(self, text: str) -> re.Match[str] | None:
        if not text.startswith(self.start):
            return None
        if self._search is None:
            compiled = tag_syntax.compiled(self._text, self._ignores_case)
            self._search = compiled.match if self.start else compiled.search
        return self._search(text)


class Labels:
    """A text's tags are a numbered list in `met`."""

    def __init__(self, grammar: Grammar) -> None:
        self.texts = grammar.tags
        self._literals: dict[str, int] = {}
        for tag in grammar.literals:
            self._literals[self.texts[tag]] = tag
        self._caseless: dict[str, list[int]] = {}
        for tag in grammar.caseless:
            self._caseless.setdefault(self.texts[tag].casefold(), []).append(tag)
        self.patterns: dict[int, Pattern] = {}
        for record in grammar.patterns:
            self.patterns[record[0]] = Pattern(*record)
        self._numerics, self._match_all = grammar.numerics, grammar.match_all
        self._metas = [Pattern(*record, "", "", "", "") for record in grammar.metas]
        self._variables = grammar.variables
        self._row = Ints()
        self.start()

    def start(self) -> None:
        self.met = Lists()
        self._row.size = 0
        self.met.append(self._row)
        self._known: dict[str, int] = {}
        self._known_blanks: dict[bytes, int] = {}
        self._by_opening: dict[str, list[Pattern]] = {}

    def of_text(self, text: str) -> int:
        known = self._known.get(text)
        if known is not None:
            return known
        row = self._row
        row.size = 0
        literal = self._literals.get(text)
        if literal is not None:
            row.add(literal)
        folded = text.casefold() if self._caseless or self.patterns else text
        for tag in self._caseless.get(folded, ()):
            row.add(tag)
        if self.patterns:
            for pattern in self._candidates(text):
                if pattern.may_match(text, folded) and pattern.search(text) is not None:
                    row.add(pattern.tag)
        for tag in self._match_all:
            if self.is_matched_by_all(text, self.texts[tag]):
                row.add(tag)
        if self._numerics and (own := tag_syntax.numeric(text)):
            for tag in self._numerics:
                wanted = tag_syntax.numeric(self.texts[tag])
                if wanted and wanted[0] == own[0] and tag_syntax.can_both_hold(own[1:], wanted[1:]):
                    row.add(tag)
        number = self.met.append(row) if row.size else 0
        self._known[text] = number
        return number

    def _candidates(self, text: str) -> list[Pattern]:
        opening = text[: 3 if text.startswith('"<') else 2]
        found = self._by_opening.get(opening)
        if found is None:
            found = self._by_opening[opening] = []
            for pattern in self.patterns.values():
                if pattern.may_follow(opening):
                    found.append(pattern)
        return found

    def of_blank(self, blank: bytes) -> int:
        """The META: tags that the text after a word meets."""
        known = self._known_blanks.get(blank)
        if known is None:
            self._row.size = 0
            for pattern in self._metas:
                if blank and pattern.search(blank.decode()) is not None:
                    self._row.add(pattern.tag)
            known = self._known_blanks[blank] = self.met.append(self._row) if self._row.size else 0
        return known

    def of_variables(self, values: dict[str, str]) -> int:
        self._row.size = 0
        for tag in self._variables:
            name, equals, value = self.texts[tag].partition("=")
            if name in values and (not equals or values[name] == value):
                self._row.add(tag)
        return self.met.append(self._row) if self._row.size else 0

    def is_matched_by_all(self, text: str, pattern: str) -> bool:
        """For the patterns that stand for any lemma, any wordform, or any tag in angle brackets."""
        if pattern == "<.*>":
            return len(text) > 1 and text.startswith("<") and text.endswith(">")
        if not text.startswith('"'):
            return text == START
        if len(text) > 3 and text.startswith('"<') and text.endswith('>"'):
            return pattern != '".*"'
        return pattern == '".*"'
