"""Sets that only a rule at work can decide: unification, captures, varstrings, and MIN and MAX."""

from __future__ import annotations

import re

from rudrico.core import directives, tag_syntax
from rudrico.core.classes import Classes
from rudrico.core.cohorts import Cohort, Line, Part
from rudrico.core.integers import Ints, Rows
from rudrico.core.labels import Pattern
from rudrico.core.program import Grammar

_OR, _BOTH, _VETO = map(directives.OPERATORS.index, ("OR", "+", "^"))
_DYNAMIC, _CAPTURES = directives.DYNAMIC, directives.CAPTURES
_BINDS_ENTRY, _BINDS_MEMBERS = directives.BINDS_ENTRY, directives.BINDS_MEMBERS
_SPECIAL, _SUBTRACTS = directives.SPECIAL, directives.SUBTRACTS
_CAPTURE = -1


class Unifier:
    """What has been bound for one target reading is a `trail`, so that a failure can `undo` its part of it.

    The trail has keys and values in turn. A key is a set that `$$` has bound to an entry, a wrapper that
    `&&` has bound to a row of members, or below 0 a capture or a tag with the number of a text. `consulted`
    counts the answers that could have been otherwise under other bindings.
    """

    def __init__(self, grammar: Grammar, classes: Classes) -> None:
        self._classes = classes
        self.trail, self._row, self._met = Ints(), Ints(), Ints()
        self._bindings = Ints(self._classes.lists.count)  # each set's value plus one, or 0
        self._changing = _DYNAMIC
        self.consulted = 0
        self._always, self._match_all = set(grammar.always), set(grammar.match_all)
        self._varstrings = {tag: (suffix, sets) for tag, suffix, sets in grammar.varstrings}
        self._built: dict[tuple[str, str], Pattern] = {}
        self._same: dict[int, str] = {}
        self._rows = Rows()
        self._texts: list[str] = []
        self._text_numbers: dict[str, int] = {}
        self._made_tags: dict[str, tuple[str, str]] = {}

    def begin(self, captures: bool) -> None:
        self._changing = _DYNAMIC | _CAPTURES if captures else _DYNAMIC
        self.undo(0)
        if self._same:
            self._same.clear()

    def tidy(self) -> None:
        """Between windows."""
        self.undo(0)
        if len(self._texts) + len(self._made_tags) + self._rows.count > 20_000:
            self._rows, self._texts, self._text_numbers, self._made_tags = Rows(), [], {}, {}

    def undo(self, mark: int) -> None:
        while self.trail.size > mark:
            self.trail.size -= 2
            if self.trail.cells[self.trail.size] >= 0:
                self._bindings.cells[self.trail.cells[self.trail.size]] = 0

    def _bind(self, key: int, value: int) -> None:
        self.trail.add(key)
        self.trail.add(value)
        if key >= 0:
            self._bindings.cells[key] = value + 1

    def _bind_text(self, key: int, text: str) -> None:
        self._bind(key, self._text_numbers.setdefault(text, len(self._texts)))
        if len(self._texts) < len(self._text_numbers):
            self._texts.append(text)

    def _bound_texts(self, key: int) -> list[str]:
        found = []
        for at in range(0, self.trail.size, 2):
            if self.trail.cells[at] == key:
                found.append(self._texts[self.trail.cells[at + 1]])
        return found

    def meets(self, part: Part, number: int, cohort: Cohort, unifying: bool) -> bool:
        classes = self._classes
        flags = classes.set_flags.cells[number]
        if (not unifying or not flags & _SUBTRACTS) and not classes.has(part.kind, number):
            return False
        if not unifying and not flags & self._changing:
            return True
        self.consulted = (self.consulted + 1) & 0xFFFFFFF
        start, stop = classes.members.starts.cells[number], classes.members.starts.cells[number + 1]
        if start == stop:
            return self._meets_list(part, number, cohort, unifying)
        if flags & _BINDS_MEMBERS:
            return self._meets_members(part, number, classes.members.cells[start], cohort, unifying)
        if flags & _BINDS_ENTRY:
            return self.meets(part, classes.members.cells[start], cohort, True)
        holds, mark = False, self.trail.size
        for at in range(start, stop):
            member, operator = classes.members.cells[at], classes.operators.cells[at]
            if operator == _OR:
                if holds:
                    break
                holds = self.meets(part, member, cohort, unifying)
            elif operator == _VETO:
                if self.meets(part, member, cohort, unifying):
                    return False
            elif holds:
                holds = self.meets(part, member, cohort, unifying) == (operator == _BOTH)
        if unifying and self.trail.size > mark:
            self._share_binding(start, stop)
        return holds

    def _share_binding(self, start: int, stop: int) -> None:
        """Under `$$`, the entry that one member has bound holds for its siblings too."""
        members, bound = self._classes.members, 0
        for at in range(start, stop):
            bound = bound or self._bindings.cells[members.cells[at]]
        for at in range(start, stop):
            if bound and not self._bindings.cells[members.cells[at]]:
                self._bind(members.cells[at], bound - 1)

    def _meets_members(self, part: Part, wrapper: int, inner: int, cohort: Cohort, unifying: bool) -> bool:
        """`&&` remembers the members that its first reading meets, and later asks for any of those."""
        bound, members = self._bindings.cells[wrapper] - 1, self._classes.members
        if bound >= 0:
            for at in range(self._rows.start(bound), self._rows.stop(bound)):
                if self.meets(part, self._rows.cells[at], cohort, unifying):
                    return True
            return False
        mark = self._row.size
        for at in range(members.start(inner), members.stop(inner)):
            if self.meets(part, members.cells[at], cohort, unifying):
                self._row.add(members.cells[at])
        if self._row.size == mark:
            return False
        self._met.size = 0
        self._met.extend(self._row, mark, self._row.size)
        self._row.size = mark
        self._bind(wrapper, self._rows.number(self._met))
        return True

    def _meets_list(self, part: Part, number: int, cohort: Cohort, unifying: bool) -> bool:
        starts = self._classes.lists.starts
        bound = self._bindings.cells[number] - 1 if unifying else -1
        if bound >= 0:
            is_own = starts.cells[number] <= bound < starts.cells[number + 1]
            return is_own and self._meets_entry(part, bound, number, cohort, True)
        for entry in range(starts.cells[number], starts.cells[number + 1]):
            if self._meets_entry(part, entry, number, cohort, unifying):
                if unifying:
                    self._bind(number, entry)
                return True
        return False

    def _meets_entry(self, part: Part, entry: int, number: int, cohort: Cohort, unifying: bool) -> bool:
        classes = self._classes
        start, stop = classes.entries.starts.cells[entry], classes.entries.starts.cells[entry + 1]
        for at in range(start, stop):
            if not classes.has_tag(part.kind, classes.entries.cells[at]):
                return False
        if classes.set_flags.cells[number] & _SPECIAL:
            for at in range(start, stop):
                if not self._confirm(part.line, classes.entries.cells[at], cohort, unifying):
                    return False
        return True

    def _confirm(self, line: Line, tag: int, cohort: Cohort, unifying: bool) -> bool:
        """For a tag that the line's kind has."""
        labels = self._classes.labels
        if tag in self._varstrings:
            text, suffix = self._made(tag)
            if not suffix:
                return text in line.texts()
            if "r" not in suffix:
                return text.casefold() in [own.casefold() for own in line.texts()]
            return self._search(self._built_pattern(text, suffix), line)
        if tag in self._always:
            return labels.texts[tag] == "*" or _has_extreme(line, labels.texts[tag], cohort)
        if unifying and tag in self._match_all:  # `$$` over these asks for the same lemma or wordform
            own = self.met_text(line, tag) or ""
            if tag not in self._same:  # a quirk: no failure undoes this
                self._same[tag] = own
                self._bind_text(-2 - tag, own)
            return self._same[tag] == own
        if self._changing & _CAPTURES and tag in labels.patterns:
            return self._search(labels.patterns[tag], line)
        return True

    def _search(self, pattern: Pattern, line: Line) -> bool:
        for text in line.texts():
            if found := pattern.search(text):
                for group in found.groups(""):
                    self._bind_text(_CAPTURE, group)
                return True
        return False

    def met_text(self, line: Line, tag: int) -> str | None:
        """The wordform, lemma or tag of a line that a grammar's tag stands for."""
        labels = self._classes.labels
        wanted = self._made(tag)[0] if tag in self._varstrings else labels.texts[tag]
        for text in line.texts():
            if tag in self._match_all:
                if labels.is_matched_by_all(text, wanted):
                    return text
            else:
                number = labels.of_text(text)
                for at in range(labels.met.start(number), labels.met.stop(number)):
                    if labels.met.cells[at] == tag:
                        return text
        return wanted if wanted in line.texts() else None

    def _built_pattern(self, text: str, suffix: str) -> Pattern:
        if (text, suffix) not in self._built:
            if len(self._built) > 5000:
                self._built.clear()
            pattern = tag_syntax.pattern_of(text)
            try:
                tag_syntax.compiled(pattern, "i" in suffix)
            except ValueError:
                pattern = "(?!)"  # the text that was put into it is no pattern
            self._built[text, suffix] = Pattern(-1, pattern, "i" in suffix, "", "", "", "")
        return self._built[text, suffix]

    def _made(self, tag: int) -> tuple[str, str]:
        """The text and the suffix of the tag that a varstring makes now."""
        suffix, sets = self._varstrings[tag]
        text = self._classes.labels.texts[tag]
        for placeholder, number in sets:
            names = [self._classes.labels.texts[each] for each in self.tags_in(number, False)]
            text = text.replace(placeholder, "_".join(names))
        for count, captured in enumerate(self._bound_texts(_CAPTURE)[:9], 1):
            text = text.replace(f"${count}", captured)
        text += suffix
        if text not in self._made_tags:
            made, suffix = tag_syntax.text_and_suffix(_recased(text[: len(text) - len(suffix)]) + suffix)
            self._made_tags[text] = tag_syntax.unescaped(made), suffix
        return self._made_tags[text]

    def tags_in(self, number: int, unifying: bool) -> list[int]:
        """A set as a list of tags. Entries that start alike share that start, as they do in CG-3's tries."""
        classes, found = self._classes, []
        flags, members = classes.set_flags.cells[number], classes.members
        inner = [members.cells[at] for at in range(members.start(number), members.stop(number))]
        bound = self._bindings.cells[number] - 1
        if flags & _BINDS_MEMBERS:
            inner = []
            if bound >= 0:
                inner = [
                    self._rows.cells[at] for at in range(self._rows.start(bound), self._rows.stop(bound))
                ]
        for member in inner:
            found += self.tags_in(member, unifying or flags & _BINDS_ENTRY != 0)
        earlier: list[int] = []
        for entry in range(classes.lists.start(number), classes.lists.stop(number)):
            if not unifying or entry == bound:
                tags = [
                    classes.entries.cells[n]
                    for n in range(classes.entries.start(entry), classes.entries.stop(entry))
                ]
                shared = 0
                while shared < min(len(tags), len(earlier)) and tags[shared] == earlier[shared]:
                    shared += 1
                found += tags[shared:]
                earlier = tags
        return found

    def texts_in(self, number: int) -> list[str]:
        """The tags that a rule adds."""
        texts = self._classes.labels.texts
        return [
            self._made(tag)[0] if tag in self._varstrings else texts[tag]
            for tag in self.tags_in(number, False)
        ]


def _recased(text: str) -> str:
    """`%u` and `%l` change the next letter, and `%U` and `%L` the rest. The last one acts first."""
    while found := "%" in text and re.fullmatch(r"(?s)(.*)%([uUlL])(.*)", text):
        size = len(text) if found[2].isupper() else 1
        changed = found[3][:size].upper() if found[2] in "uU" else found[3][:size].lower()
        text = found[1] + changed + found[3][size:]
    return text


def _numbers(line: Line, name: str) -> list[tuple[str, float]]:
    return [own[1:] for tag in line.tags if (own := tag_syntax.numeric(tag)) and own[0] == name]


def _has_extreme(line: Line, wanted: str, cohort: Cohort) -> bool:
    """For a tag such as `<W=MIN>`, whose value is the least or the greatest among the word's readings."""
    name, sign, limit = tag_syntax.numeric(wanted) or ("", "", 0.0)
    values = [own[1] for reading in cohort.readings for own in _numbers(reading.line, name)]
    for own in _numbers(line, name):
        if tag_syntax.can_both_hold(own, (sign, (max if limit > 0 else min)(values or [limit]))):
            return True
    return False
