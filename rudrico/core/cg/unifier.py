"""Sets that only a rule at work can decide: unification, captures, varstrings, MIN, MAX and magic tags.

In `SELECT N + $$NUMBER IF (-1 Det + $$NUMBER)`, a target reading with `pl` binds NUMBER to its entry `pl`,
and the determiner must then meet that same entry. `&&` binds the member sets that its first reading meets,
and later asks for any of those. A pattern's groups are bound in turn, to be `$1`, `$2` and so on in a
varstring.

As in Prolog, the bindings lie on a trail. Whoever is about to try something notes the trail's size, and after
a failure calls `undo` with it. `_bound` always says what the trail says, and is only quicker to ask. The
trail starts empty for each target reading.

A set without such tags is answered by the bit of the reading's class. So is a dynamic one whose bit is not
set.
"""

from __future__ import annotations

import re

from rudrico.core.base.budget import Budget
from rudrico.core.base.integers import InternedLists, IntLists, Ints
from rudrico.core.base.memo import Memo
from rudrico.core.base.regexes import LazyRegex
from rudrico.core.cg import layout, tag_syntax
from rudrico.core.cg.classes import ReadingClasses
from rudrico.core.cg.cohorts import CgReading, Cohort, ReadingLine
from rudrico.core.cg.compiled import CompiledGrammar
from rudrico.core.cg.icu import icu_regex
from rudrico.core.cg.landmarks import Landmarks
from rudrico.core.cg.numerics import NumericTag, given_numeric, numeric
from rudrico.core.cg.tag_hash import text_hash
from rudrico.core.cg.variables import Variables

_MOST_VALUES = 20_000
_MOST_PATTERNS = 5000
_MOST_CAPTURES = 9  # `$1` to `$9`
_MATCHES_NOTHING = "(?!)"
_DEEPEST_REFERENCE = 100  # of `SET:` within `SET:`


class Unifier:
    def __init__(self, grammar: CompiledGrammar, classes: ReadingClasses, variables: Variables) -> None:
        self._classes = classes
        self._variables = variables
        self.landmarks = Landmarks()
        self.trail = Ints()
        self._bound = Ints(self._classes.lists.count)
        self._first_texts: dict[int, str] = {}
        self.dependent_answers = 0
        self._dynamic_flags = layout.DYNAMIC
        self._always = set(grammar.always)
        self._match_all = set(grammar.match_all)
        self._magic = set(grammar.magic)
        self._set_references = set(grammar.set_references)
        self._static_sets = grammar.static_sets
        self._reference_depth = 0
        self._varstrings = {tag: (suffix, sets) for tag, suffix, sets in grammar.varstrings}
        self._budget = Budget(_MOST_VALUES)
        self._forget()
        self._made_tags = Memo(_finished_tag, _MOST_VALUES)
        self._made_patterns = Memo(_regex_of, _MOST_PATTERNS)
        self._member_stack = Ints()
        self._members = Ints()

    def begin(self, captures: bool) -> None:
        """For a new target reading. Groups are captured only for a rule that has a use for them."""
        self._dynamic_flags = layout.DYNAMIC | (layout.CAPTURES if captures else 0)
        self.undo(0)
        if self._first_texts:
            self._first_texts.clear()

    def trim(self) -> None:
        """Call it between windows."""
        self.undo(0)
        self._reference_depth = 0
        if self._budget.renew_if_spent():
            self._forget()

    def _forget(self) -> None:
        self._member_lists = InternedLists()
        self._texts: list[str] = []
        self._text_numbers: dict[str, int] = {}

    def undo(self, trail_size: int) -> None:
        while self.trail.size > trail_size:
            self.trail.size -= layout.BINDING_CELLS
            key = self.trail.cells[self.trail.size + layout.BINDING_KEY]
            if key >= 0:
                self._bound.cells[key] = 0

    def _bind(self, key: int, value: int) -> None:
        at = self.trail.size
        self.trail.resize(at + layout.BINDING_CELLS)
        self.trail.cells[at + layout.BINDING_KEY] = key
        self.trail.cells[at + layout.BINDING_VALUE] = value
        if key >= 0:
            self._bound.cells[key] = value + 1

    def _bind_text(self, key: int, text: str) -> None:
        if text not in self._text_numbers:
            self._text_numbers[text] = len(self._texts)
            self._texts.append(text)
            self._budget.charge(1)
        self._bind(key, self._text_numbers[text])

    def _captures(self) -> list[str]:
        captures = []
        for binding in range(self.trail.size // layout.BINDING_CELLS):
            at = layout.BINDING_CELLS * binding
            if self.trail.cells[at + layout.BINDING_KEY] == layout.CAPTURE_KEY:
                captures.append(self._texts[self.trail.cells[at + layout.BINDING_VALUE]])
        return captures

    def meets(self, reading: CgReading, set_number: int, cohort: Cohort, unifies: bool) -> bool:
        """`unifies` says that the set is within `$$`. A failure may leave bindings for the caller to undo."""
        classes = self._classes
        flags = classes.set_flags.cells[set_number]
        # Within `$$`, what is taken away may be bound to another entry, so there the bit proves nothing.
        # Nor does it spare the work where even a failure binds.
        ignores_bit = (unifies and flags & layout.SUBTRACTS != 0) or flags & layout.BINDS_FOR_GOOD != 0
        if not ignores_bit and not classes.has(reading.class_at, set_number):
            return False
        if not unifies and not flags & self._dynamic_flags:
            return True
        self.dependent_answers += 1
        start = classes.members.starts.cells[set_number]
        stop = classes.members.starts.cells[set_number + 1]
        if start == stop:
            return self._meets_list(reading, set_number, cohort, unifies)
        if flags & layout.UNIFIES_MEMBERS:
            return self._meets_members(reading, set_number, classes.members.cells[start], cohort, unifies)
        if flags & layout.UNIFIES_ENTRY:
            return self.meets(reading, classes.members.cells[start], cohort, True)
        holds = False
        trail_size = self.trail.size
        for at in range(start, stop):
            member = classes.members.cells[at]
            operator = classes.operators.cells[at]
            if operator == layout.OR:
                if holds:
                    break
                holds = self.meets(reading, member, cohort, unifies)
            elif operator == layout.FAIL_FAST:
                if self.meets(reading, member, cohort, unifies):
                    return False
            elif holds:
                holds = self.meets(reading, member, cohort, unifies) == (operator == layout.PLUS)
        if unifies and self.trail.size > trail_size:
            self._share_binding(start, stop)
        return holds

    def _share_binding(self, start: int, stop: int) -> None:
        """Under `$$`, the entry that one member has bound holds for its siblings too."""
        members = self._classes.members
        bound = -1
        for at in range(start, stop):
            if bound < 0:
                bound = self._bound.cells[members.cells[at]] - 1
        for at in range(start, stop):
            if bound >= 0 and not self._bound.cells[members.cells[at]]:
                self._bind(members.cells[at], bound)

    def _meets_members(
        self, reading: CgReading, wrapper: int, inner: int, cohort: Cohort, unifies: bool
    ) -> bool:
        """For `&&`."""
        bound = self._bound.cells[wrapper] - 1
        if bound >= 0:
            for at in range(self._member_lists.start(bound), self._member_lists.stop(bound)):
                if self.meets(reading, self._member_lists.cells[at], cohort, unifies):
                    return True
            return False
        members = self._classes.members
        stack = self._member_stack
        bottom = stack.size
        for at in range(members.start(inner), members.stop(inner)):
            if self.meets(reading, members.cells[at], cohort, unifies):
                stack.add(members.cells[at])
        if stack.size == bottom:
            return False
        self._members.size = 0
        self._members.extend(stack, bottom, stack.size)
        stack.size = bottom
        known_lists = self._member_lists.count
        self._bind(wrapper, self._member_lists.intern(self._members))
        self._budget.charge(self._member_lists.count - known_lists)
        return True

    def _meets_list(self, reading: CgReading, set_number: int, cohort: Cohort, unifies: bool) -> bool:
        first = self._classes.lists.starts.cells[set_number]
        stop = self._classes.lists.starts.cells[set_number + 1]
        bound = self._bound.cells[set_number] - 1 if unifies else -1
        if bound >= 0:
            # A sibling may have bound it to an entry that it does not have.
            return first <= bound < stop and self._meets_entry(reading, bound, set_number, cohort, True)
        for entry in range(first, stop):
            if self._meets_entry(reading, entry, set_number, cohort, unifies):
                if unifies:
                    self._bind(set_number, entry)
                return True
        return False

    def _meets_entry(
        self, reading: CgReading, entry: int, set_number: int, cohort: Cohort, unifies: bool
    ) -> bool:
        classes = self._classes
        start = classes.entries.starts.cells[entry]
        stop = classes.entries.starts.cells[entry + 1]
        for at in range(start, stop):
            if not classes.has_tag(reading.class_at, classes.entries.cells[at]):
                return False
        if classes.set_flags.cells[set_number] & layout.SPECIAL:
            for at in range(start, stop):
                if not self._confirm(reading, classes.entries.cells[at], cohort, unifies):
                    return False
        return True

    def _confirm(self, reading: CgReading, tag: int, cohort: Cohort, unifies: bool) -> bool:
        """Whether the reading truly meets a tag that its class has."""
        tags = self._classes.tags
        line = reading.line
        if tag in self._always:
            return self._meets_late_tag(reading, tag, cohort)
        if unifies and tag in self._match_all:  # `$$` over these asks for the same baseform or wordform
            if not line.wordform:
                return False  # it is a bag of tags, which has no one baseform
            first = self._first_texts.get(tag)
            if first and not line.has_text(first):
                return False  # as most readings are told, far more quickly than below
            text = self.met_text(line, tag) or ""
            if tag not in self._first_texts:
                self._first_texts[tag] = text  # a quirk: no failure undoes this
                self._bind_text(layout.FIRST_TAG_KEY - tag, text)
            return self._first_texts[tag] == text
        if self._dynamic_flags & layout.CAPTURES:
            if tag in tags.patterns:
                self.capture(tag, self.met_text(line, tag) or "")
            elif tag in tags.line_patterns:
                self.capture(tag, line.whole_text())
            elif tag in tags.metas:
                self.capture(tag, cohort.blank.decode())
        return True

    def _meets_late_tag(self, reading: CgReading, tag: int, cohort: Cohort) -> bool:
        """For one that every class is taken to meet."""
        text = self._classes.tags.texts[tag]
        if tag in self._magic:
            return self.landmarks.meets_magic(text, reading, cohort)
        if tag in self._varstrings:
            return self._meets_varstring(reading, tag, cohort)
        if tag in self._set_references:
            return self._meets_static_set(reading, text, cohort)
        return text == "*" or _meets_numeric(reading.line, numeric(text), cohort)

    def _meets_static_set(self, reading: CgReading, name: str, cohort: Cohort) -> bool:
        if name not in self._static_sets or self._reference_depth > _DEEPEST_REFERENCE:
            return False
        self._reference_depth += 1
        holds = self.meets(reading, self._static_sets[name], cohort, False)
        self._reference_depth -= 1
        return holds

    def _meets_varstring(self, reading: CgReading, tag: int, cohort: Cohort) -> bool:
        """What it makes can be a tag of any kind."""
        line = reading.line
        wanted, suffix = self._made(tag)
        if wanted.startswith("SET:"):
            return self._meets_static_set(reading, wanted.removeprefix("SET:"), cohort)
        if wanted.startswith(("VAR:", "LVAR:")):
            prefix, _, test = wanted.partition(":")
            return self._variables.holds(test + suffix, cohort.window if prefix == "LVAR" else None)
        if wanted.startswith("META:"):
            regex = self._made_patterns[tag_syntax.text_and_suffix(wanted.removeprefix("META:"))]
            return self._capture_groups(regex, cohort.blank.decode())
        if "l" in suffix:
            return self._capture_groups(self._made_patterns[wanted, suffix], line.whole_text())
        if not suffix and not wanted.startswith("<"):
            return line.has_text(wanted)
        text = self._text_met_by(line, wanted, suffix)
        if text is None:
            return not suffix and _meets_numeric(line, numeric(wanted), cohort)
        return "r" not in suffix or self._capture_groups(self._made_patterns[wanted, suffix], text)

    def _text_met_by(self, line: ReadingLine, wanted: str, suffix: str) -> str | None:
        """For a tag that a varstring has made."""
        if not suffix:
            return wanted if line.has_text(wanted) else None
        if "r" not in suffix:
            folded = tag_syntax.without_slashes(wanted).casefold()
            return _first_by_hash([text for text in line.texts() if text.casefold() == folded])
        regex = self._made_patterns[wanted, suffix]
        return _first_by_hash([text for text in line.texts() if regex.search(text) is not None])

    def capture(self, tag: int, text: str) -> None:
        """Binds the groups of a tag's pattern, if it has one and the rule has a use for them."""
        tags = self._classes.tags
        pattern = tags.patterns.get(tag) or tags.line_patterns.get(tag) or tags.metas.get(tag)
        if pattern is not None and self._dynamic_flags & layout.CAPTURES and "(" in pattern.regex.pattern:
            self._capture_groups(pattern.regex, text)

    def _capture_groups(self, regex: LazyRegex, text: str) -> bool:
        match = regex.search(text)
        if match is None:
            return False
        for group in match.groups(""):
            self._bind_text(layout.CAPTURE_KEY, group)
        return True

    def met_text(self, line: ReadingLine, tag: int) -> str | None:
        """The wordform, baseform or tag of a line that a grammar's tag stands for."""
        tags = self._classes.tags
        if tag in self._varstrings:
            wanted, suffix = self._made(tag)
            return self._text_met_by(line, wanted, suffix)
        if line.has_text(tags.texts[tag]):
            return tags.texts[tag]
        return _first_by_hash([text for text in line.texts() if tags.stands_for(tag, text)])

    def names(self, tag: int, name: str) -> bool:
        """Whether a tag of the grammar stands for the name of a relation or a variable."""
        tags = self._classes.tags
        if tag in self._varstrings:
            return self.text_of(tag) == name
        if tags.texts[tag] in ("*", name):
            return True
        if not tags.stands_for(tag, name):
            return False
        self.capture(tag, name)
        return True

    def _made(self, tag: int) -> tuple[str, str]:
        """The text and the suffix of the tag that a varstring makes under the present bindings."""
        suffix, placeholders = self._varstrings[tag]
        texts = self._classes.tags.texts
        text = texts[tag]
        for placeholder, set_number in placeholders:
            text = text.replace(
                placeholder, "_".join([texts[each] for each in self.tags_in(set_number, False)])
            )
        for count, captured in enumerate(self._captures()[:_MOST_CAPTURES], 1):
            text = text.replace(f"${count}", captured)
        return self._made_tags[text, suffix]

    def text_of(self, tag: int) -> str:
        if tag not in self._varstrings:
            return self._classes.tags.texts[tag]
        text, _ = self._made(tag)
        return text

    def tags_in(self, set_number: int, unifies: bool) -> list[int]:
        """A set as a list of tags. Under `$$` and `&&`, it has only those of what is bound."""
        classes = self._classes
        flags = classes.set_flags.cells[set_number]
        bound = self._bound.cells[set_number] - 1
        if flags & layout.UNIFIES_MEMBERS:
            members = _listed(self._member_lists, bound) if bound >= 0 else []
        else:
            members = _listed(classes.members, set_number)
        tags = []
        for member in members:
            tags += self.tags_in(member, unifies or flags & layout.UNIFIES_ENTRY != 0)
        previous: list[int] = []
        for entry in range(classes.lists.start(set_number), classes.lists.stop(set_number)):
            if not unifies or entry == bound:
                # A quirk: entries that start alike share that start, as they do in CG-3's tries.
                current = _listed(classes.entries, entry)
                shared = 0
                while shared < min(len(current), len(previous)) and current[shared] == previous[shared]:
                    shared += 1
                tags += current[shared:]
                previous = current
        return tags

    def texts_in(self, set_number: int) -> list[str]:
        """The tags that a rule adds."""
        return [self.text_of(tag) for tag in self.tags_in(set_number, False)]


def _listed(lists: IntLists, number: int) -> list[int]:
    return [lists.cells[at] for at in range(lists.start(number), lists.stop(number))]


def _finished_tag(filled_in: tuple[str, str]) -> tuple[str, str]:
    """From a varstring's text and suffix, once its sets and captures are in, to those of the tag."""
    text, suffix = filled_in
    text, suffix = tag_syntax.text_and_suffix(_recased(text) + suffix)
    return tag_syntax.unescaped(text), suffix


def _recased(text: str) -> str:
    """`%u` and `%l` change the next letter, and `%U` and `%L` the rest. The last one acts first."""
    while match := "%" in text and re.fullmatch(r"(?s)(.*)%([uUlL])(.*)", text):
        before, letter, after = match.groups()
        size = len(after) if letter.isupper() else 1
        changed = after[:size].upper() if letter in "uU" else after[:size].lower()
        text = before + changed + after[size:]
    return text


def _regex_of(made: tuple[str, str]) -> LazyRegex:
    text, suffix = made
    pattern = tag_syntax.line_pattern_of(text) if "l" in suffix else tag_syntax.pattern_of(text)
    regex = LazyRegex(pattern, "i" in suffix, icu_regex)
    try:
        regex.compiled()
    except ValueError:  # the text that was put into it is no pattern
        return LazyRegex(_MATCHES_NOTHING, False, icu_regex)
    return regex


def _first_by_hash(texts: list[str]) -> str | None:
    """A quirk: where a pattern fits several texts of a reading, CG-3 takes the one with the lowest hash."""
    if len(texts) > 1:
        return min(texts, key=text_hash)
    return texts[0] if texts else None


def _numeric_tags(line: ReadingLine, name: str) -> list[NumericTag]:
    return [given for given in map(given_numeric, line.tags) if given is not None and given.name == name]


def _meets_numeric(line: ReadingLine, wanted: NumericTag | None, cohort: Cohort) -> bool:
    """MIN and MAX are the least and the greatest value among the cohort's readings."""
    if wanted is None:
        return False
    if wanted.has_extreme:
        values = [
            given.value for reading in cohort.readings for given in _numeric_tags(reading.line, wanted.name)
        ]
        if values:
            wanted = wanted.among(values)
    for given in _numeric_tags(line, wanted.name):
        if given.agrees_with(wanted):
            return True
    return False
