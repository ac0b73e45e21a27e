"""Tags to properties and back. docs/formats.md describes the file."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

from rudrico import limits
from rudrico.core.base.regexes import python_regex
from rudrico.errors import RuleError, place
from rudrico.formats.faults import Unreadable, Unwritable
from rudrico.language.regex_advice import regex_doubt
from rudrico.model import Annotation, Properties, nfc

# A lemma and its tags. A reading has one part, or several if it is a joined one.
Part = tuple[str, Sequence[str]]

CATEGORY = "CAT"
OTHER_TAG = "TAG"
NEXT_LEMMA = "SUB"
_JOINED_LEMMA = ("lemma", "1+2")
# It stands alone, before the next name, or after a value. In `SIGN=,` the comma is the value.
_PROPERTY_SEPARATOR = r"""^[,;]$|(?<!=)[,;](?=[\w-]+=)|(?<=[\w'"’”])[,;]$"""
_AND_OR = 'write a space for "and", and ` | ` with its spaces for "or"'


class Entry:
    """Tags that must all be present (`+tag` in a later part), and the properties that they may stand for."""

    def __init__(self, tags: list[str], choices: list[list[tuple[str, str]]]) -> None:
        self.tags = tags
        self.needed = frozenset(tags)
        self.joins_lemmas = any(_JOINED_LEMMA in choice for choice in choices)
        self.choices = [[pair for pair in choice if pair != _JOINED_LEMMA] for choice in choices]
        self.looks_further = any(is_later(tag) for tag in tags)


def is_later(tag: str) -> bool:
    return tag.startswith("+") and len(tag) > 1


def _named(tag: str) -> tuple[str, str] | None:
    name, equals, value = tag.partition("=")
    return (name, value) if name and equals else None


def named_tags(properties: Properties) -> list[str]:
    for name, _ in properties:
        if not name or "=" in name:
            raise Unwritable(f"the property name {name!r} cannot be written as a NAME=value tag")
    return [f"{name}={value}" for name, value in properties]


class TagMap:
    """With no entries, this is the default: the first tag is CAT, and the others are TAG."""

    def __init__(self, text: str = "", file: str = "") -> None:
        self.entries: list[Entry] = []
        self.conllu_entries: list[Entry] = []
        self.gold_entries: list[Entry] = []
        self.features: list[str] | None = None  # those that make a whole reading right
        sections = {"[streams]": self.entries, "[conllu]": self.conllu_entries, "[gold]": self.gold_entries}
        self.doubts: list[str] = []  # warnings about lines that may not mean what they seem to
        self._patterns: dict[str, re.Pattern[str]] = {}
        self._stand_ins: dict[str, list[Properties]] = {}
        section = self.entries
        problems = []
        for number, line in enumerate(nfc(text).split("\n"), 1):
            words = re.sub(r"(?:^|\s)#(?:\s.*|$)|^\s*#.*", "", line).split()
            try:
                if len(words) == 1 and words[0] in sections:
                    section = sections[words[0]]
                elif section is self.gold_entries and words[:1] == ["features:"]:
                    self.features = re.findall(r"[^\s,;]+", " ".join(words[1:]))
                elif words:
                    entries = self._entries_of(words)
                    section += entries
                    self.doubts += [f"{place(file, number)}: warning: {doubt}" for doubt in _doubts(entries)]
            except (ValueError, re.error, RecursionError, OverflowError) as error:
                problems.append(RuleError(str(error), file, number, len(line) - len(line.lstrip()) + 1, line))
        if problems:
            raise RuleError.of(problems[: limits.MOST_PROBLEMS])

    def _entries_of(self, words: list[str]) -> list[Entry]:
        if words.count("->") != 1:
            raise ValueError("a line of a tag map is `tags -> properties`, as in `n -> CAT=nou SCT=com`")
        arrow = words.index("->")
        choices = list(map(_properties_in, _split_at_bars(words[arrow + 1 :])))
        alternatives = list(map(_tags_in, _split_at_bars(words[:arrow])))
        if not all(alternatives):
            raise ValueError("a tag is missing before `->`")
        for tag in (tag for tags in alternatives for tag in tags):
            if _is_pattern(tag):
                self._patterns[tag] = python_regex(tag[1:-1], False)
        return [Entry(tags, choices) for tags in alternatives]

    def mentions(self, names: Sequence[str]) -> bool:
        """Whether any entry sets a property of one of these names."""
        entries = self.entries + self.conllu_entries
        return any(name in names for entry in entries for choice in entry.choices for name, _ in choice)

    def stand_in(self, lemma: str) -> list[Properties]:
        """For a reading with no tags: what the first pattern that its lemma matches stands for, if any."""
        lemma = nfc(lemma)
        for tag, pattern in self._patterns.items():
            if pattern.fullmatch(lemma):
                if tag not in self._stand_ins:
                    self._stand_ins[tag], _ = self.interpret([tag])
                return self._stand_ins[tag]
        return []

    def explain(
        self, tags: Sequence[str], later: Sequence[Part]
    ) -> tuple[list[Entry], list[tuple[int, int, tuple[str, str]]]]:
        """The entries that apply to a reading, and the other properties that it has. Each of those comes
        with its part and the index of its tag there, or -1 for the part's lemma."""
        present = {*map(nfc, tags), *("+" + nfc(tag) for _, later_tags in later for tag in later_tags)}
        applying = [entry for entry in self.entries if entry.needed <= present]
        used = {tag for entry in applying for tag in entry.tags}
        has_category = any(name == CATEGORY for entry in applying for name, _ in entry.choices[0]) or any(
            tag.startswith("CAT=") for tag in tags
        )
        rest = [
            (0, index, _named(tag) or (OTHER_TAG if index or has_category else CATEGORY, tag))
            for index, tag in enumerate(tags)
            if nfc(tag) not in used
        ]
        if not any(entry.looks_further for entry in applying):
            for part, (lemma, later_tags) in enumerate(later, 1):
                rest.append((part, -1, (NEXT_LEMMA, lemma)))
                rest += [
                    (part, index, _named(tag) or (OTHER_TAG, tag)) for index, tag in enumerate(later_tags)
                ]
        return applying, rest

    def interpret(self, tags: Sequence[str], later: Sequence[Part] = ()) -> tuple[list[Properties], bool]:
        """The properties of each annotation that a reading stands for, and whether its lemmas are joined."""
        if not self.entries and not later and tags and "=" not in "".join(tags):
            return [((CATEGORY, tags[0]), *[(OTHER_TAG, tag) for tag in tags[1:]])], False
        applying, others = self.explain(tags, later)
        rest = tuple([pair for _, _, pair in others])
        return [mapped + rest for mapped in combine(applying)], any(entry.joins_lemmas for entry in applying)

    def spell(self, annotation: Annotation) -> list[Part]:
        """Tags that are read back as this annotation: the map's where they do, otherwise NAME=value."""
        lemma, plus, second = annotation.lemma.rpartition("+")
        joinable = bool(lemma and plus and second)
        chosen, rest = cover([e for e in self.entries if self.can_write(e, joinable)], annotation.properties)
        tags = list(dict.fromkeys(tag for entry in chosen for tag in entry.tags))
        first = [tag for tag in tags if not is_later(tag)]
        parts: list[tuple[str, list[str]]] = [(annotation.lemma, first)]
        if any(entry.joins_lemmas for entry in chosen):
            parts = [(lemma, first), (second, [tag[1:] for tag in tags if is_later(tag)])]
        current = first
        for (name, value), named in zip(rest, named_tags(rest), strict=True):
            if name == NEXT_LEMMA and current:
                parts.append((value, current := []))
            elif name == CATEGORY and current is first and value and not _named(value):
                first.insert(0, value)
            else:
                current.append(value if name == OTHER_TAG and value and not _named(value) else named)
        choices, joined = self.interpret(first, parts[1:])
        wanted = sorted(annotation.properties)
        if self.entries:
            faithful = any(set(wanted) <= set(choice) for choice in choices)
        else:
            faithful = sorted(choices[0]) == wanted
        first_lemma, _ = parts[0]
        if faithful and joined == (first_lemma != annotation.lemma):
            return list(parts)
        return [(annotation.lemma, named_tags(annotation.properties))]

    def can_write(self, entry: Entry, joinable: bool) -> bool:
        return (joinable or not entry.looks_further) and self._patterns.keys().isdisjoint(entry.tags)


def _is_pattern(tag: str) -> bool:
    return len(tag) > len("//") and tag[0] == tag[-1] == "/"


def _tags_in(words: list[str]) -> list[str]:
    """They may be spelled as in Apertium, and then one word can hold several: `<n><m>`."""
    for word in words[:-1]:  # the last may be a tag such as Czech's `J,`
        if re.fullmatch(r".*[\w>][,;]", word):
            raise ValueError(f"remove the `{word[-1]}` of `{word}`: {_AND_OR}")
    tags: list[str] = []
    for word in words:
        bracketed = re.fullmatch(r"(\+?)<(.+)>", word)
        tags += [bracketed[1] + tag for tag in bracketed[2].split("><")] if bracketed else [word]
    return tags


def _spelled_properties(word: str) -> list[str]:
    """Commas or semicolons may stand between them, as in a rule."""
    if re.fullmatch(r"""[^=]+=(?:'[^']*'|"[^"]*")""", word):
        return [word]
    if re.search(r"\|[\w-]+=", word):
        raise ValueError(f"`{word}` is not one property: {_AND_OR}")
    return [part for part in re.split(_PROPERTY_SEPARATOR, word) if part]


def _properties_in(words: list[str]) -> list[tuple[str, str]]:
    properties = []
    for spelled in (part for word in words for part in _spelled_properties(word)):
        pair = _named(spelled)
        if not pair:
            raise ValueError(f"`{spelled}` is not a property: write NAME=value")
        name, value = pair
        properties.append((name, re.sub(r"^[‘“](.+)[’”]$", r"\1", value.strip("'\""))))
    return properties


def _doubts(entries: Sequence[Entry]) -> Iterator[str]:
    """For the entries of one line."""
    for tag in (tag for entry in entries for tag in entry.tags):
        if _is_pattern(tag):
            yield from filter(None, [regex_doubt(tag[1:-1])])
        elif re.search(r"\w[,;|]\w", tag):
            yield f"`{tag}` is taken for one tag: {_AND_OR}"


def _split_at_bars(words: list[str]) -> list[list[str]]:
    groups: list[list[str]] = [[]]
    for word in words:
        if word == "|":
            groups.append([])
        else:
            groups[-1].append(word)
    return groups


def combine(entries: Sequence[Entry]) -> list[Properties]:
    """One set of properties for each combination of choices. The first entry to set a property wins."""
    if prod(len(entry.choices) for entry in entries) > limits.ANNOTATIONS_PER_READING:
        most = limits.ANNOTATIONS_PER_READING
        raise Unreadable(f"the tag map turns one reading into more than the limit of {most:,} readings")
    combined = []
    for choices in product(*(entry.choices for entry in entries)):
        properties: list[tuple[str, str]] = []
        for choice in choices:
            taken = {name for name, _ in properties}
            properties += [(name, value) for name, value in choice if name not in taken]
        combined.append(tuple(properties))
    return list(dict.fromkeys(combined))


def cover(entries: Sequence[Entry], properties: Properties) -> tuple[list[Entry], Properties]:
    """In the map's order, the entries that say something new and true of these properties; and the rest."""
    chosen: list[Entry] = []
    written: set[str] = set()
    left = list(properties)
    for entry in entries:
        pairs = entry.choices[0]
        if len(entry.choices) > 1 or not pairs or not all(pair in left for pair in pairs):
            continue
        # A later part can be written only where an entry has split the lemma, and `pr +m` only refines `pr`.
        if entry.looks_further and not entry.joins_lemmas:
            anchors = {tag for tag in entry.tags if not is_later(tag)}
            if not (any(each.joins_lemmas for each in chosen) and anchors <= written):
                continue
        chosen.append(entry)
        written.update(entry.tags)
        left = [pair for pair in left if pair not in pairs]
    return chosen, tuple(left)
