"""From a text of the input to the tags of the grammar that it meets.

A text is a wordform, a baseform or a tag, spelled as a grammar would spell it. With the tags `"casa"`,
`".*a"r` and `"CASA"i` in the grammar, the baseform `"casa"` meets all three. Each distinct text is matched
once in a generation, so that a rule never runs a regular expression merely to see whether it matches.

A large grammar has thousands of patterns. They are indexed by the first characters of the texts that have
come, so a new text is tried only on those that can start as it does, and then only if they can end so too.

An answer is the number of a list of tags in `met`, where 0 is the empty list. It holds until `forget`.
"""

from __future__ import annotations

from rudrico.core.base.budget import Budget
from rudrico.core.base.integers import IntLists, Ints
from rudrico.core.base.regexes import LazyRegex, Outline
from rudrico.core.cg import tag_syntax
from rudrico.core.cg.compiled import CompiledGrammar
from rudrico.core.cg.icu import icu_regex
from rudrico.core.cg.numerics import given_numeric, numeric

# How many characters of a text choose its patterns: the opening marks, and one more.
_WORDFORM_OPENING = len('"<a')
_OTHER_OPENING = len('"a')


class PatternTag:
    def __init__(self, tag: int, regex: LazyRegex, infix: str = "") -> None:
        self.tag = tag
        self.regex = regex
        self.infix = infix


class TagMatcher:
    def __init__(self, grammar: CompiledGrammar, budget: Budget) -> None:
        self._budget = budget
        self.texts = grammar.tags
        self._literals: dict[str, int] = {}
        for tag in grammar.literals:
            self._literals[self.texts[tag]] = tag
        self._caseless: dict[str, list[int]] = {}
        for tag in grammar.caseless:
            self._caseless.setdefault(self.texts[tag].casefold(), []).append(tag)
        self.patterns: dict[int, PatternTag] = {}
        for tag, pattern, ignores_case, prefix, first, last, suffix in grammar.patterns:
            outline = Outline(prefix, first, "", last, suffix)
            regex = LazyRegex(pattern, ignores_case, icu_regex, outline)
            self.patterns[tag] = PatternTag(tag, regex)
        self.line_patterns: dict[int, PatternTag] = {}
        for tag, pattern, ignores_case, infix in grammar.line_patterns:
            self.line_patterns[tag] = PatternTag(tag, LazyRegex(pattern, ignores_case, icu_regex), infix)
        self.metas: dict[int, PatternTag] = {}
        for tag, pattern, ignores_case in grammar.metas:
            self.metas[tag] = PatternTag(tag, LazyRegex(pattern, ignores_case, icu_regex))
        self._numerics = [(tag, numeric(self.texts[tag])) for tag in grammar.numerics]
        self._match_all = grammar.match_all
        self._tags = Ints()
        self.has_met_plain_tag = False
        self.forget()

    def forget(self) -> None:
        self.met = IntLists()
        self.met.append(Ints())
        self._of_texts: dict[str, int] = {}
        self._of_blanks: dict[bytes, int] = {}
        self._by_opening: dict[str, list[PatternTag]] = {}

    def _stored(self) -> int:
        if not self._tags.size:
            return 0
        self._budget.charge(8 + 4 * self._tags.size)
        return self.met.append(self._tags)

    def of_text(self, text: str) -> int:
        known = self._of_texts.get(text)
        if known is not None:
            return known
        self._tags.size = 0
        literal = self._literals.get(text)
        if literal is not None:
            self._tags.add(literal)
            self.has_met_plain_tag = self.has_met_plain_tag or tag_syntax.is_plain(text)
        folded = text.casefold() if self._caseless or self.patterns else text
        for tag in self._caseless.get(folded, ()):
            self._tags.add(tag)
        if self.patterns:
            for pattern in self._candidates(text):
                if pattern.regex.may_match(text, folded) and pattern.regex.search(text) is not None:
                    self._tags.add(pattern.tag)
        for tag in self._match_all:
            if self.is_matched_by_all(text, self.texts[tag]):
                self._tags.add(tag)
        if self._numerics:
            self._add_numerics(text)
        number = self._stored()
        self._of_texts[text] = number
        return number

    def _add_numerics(self, text: str) -> None:
        given = given_numeric(text)
        if given is None:
            return
        for tag, wanted in self._numerics:
            if wanted is not None and given.agrees_with(wanted):
                self._tags.add(tag)

    def _candidates(self, text: str) -> list[PatternTag]:
        opening = text[: _WORDFORM_OPENING if text.startswith('"<') else _OTHER_OPENING]
        candidates = self._by_opening.get(opening)
        if candidates is None:
            candidates = self._by_opening[opening] = []
            for pattern in self.patterns.values():
                if pattern.regex.may_start_with(opening):
                    candidates.append(pattern)
        return candidates

    def of_blank(self, blank: bytes) -> int:
        """The META: tags that the text after a cohort meets."""
        known = self._of_blanks.get(blank)
        if known is None:
            self._tags.size = 0
            for pattern in self.metas.values():
                if blank and pattern.regex.search(blank.decode()) is not None:
                    self._tags.add(pattern.tag)
            known = self._of_blanks[blank] = self._stored()
            self._budget.charge(100 + len(blank))
        return known

    def of_line(self, line: str) -> int:
        """The tags with the suffix `l` that a whole reading meets."""
        self._tags.size = 0
        for pattern in self.line_patterns.values():
            if pattern.infix in line and pattern.regex.search(line) is not None:
                self._tags.add(pattern.tag)
        return self._stored()

    def stands_for(self, tag: int, text: str) -> bool:
        """Whether a tag of the grammar is met by this text."""
        if tag in self._match_all:
            return self.is_matched_by_all(text, self.texts[tag])
        number = self.of_text(text)
        for at in range(self.met.start(number), self.met.stop(number)):
            if self.met.cells[at] == tag:
                return True
        return False

    def is_matched_by_all(self, text: str, pattern: str) -> bool:
        """CG-3 runs no regular expression for three patterns, but only looks at what kind of text it has."""
        if pattern == tag_syntax.ANY_SECONDARY_TAG:
            return len(text) > 1 and text.startswith("<") and text.endswith(">")
        if not text.startswith('"'):
            return text == tag_syntax.WINDOW_START
        if tag_syntax.is_wordform(text):
            return pattern == tag_syntax.ANY_WORDFORM
        return pattern == tag_syntax.ANY_BASEFORM
