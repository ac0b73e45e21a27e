"""Between a segment and the columns FORM, LEMMA, UPOS, XPOS, FEATS and MISC.

The columns hold one reading with well-formed features. Whatever else a segment has goes to MISC.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from rudrico.core.base.memo import Memo
from rudrico.formats.faults import Unreadable, check_token
from rudrico.formats.tagmap import CATEGORY, Entry, combine, cover
from rudrico.model import (
    UNIVERSAL_TAGS,
    UNKNOWN,
    Annotation,
    Properties,
    Segment,
    Source,
    make_annotation,
    read_segment,
    source_of,
)

EMPTY = "_"
# The keys in MISC for what the columns cannot say.
READINGS = "Readings="
SURFACE = "Surface="
OUR_KEYS = (READINGS, SURFACE)
_FROM_A_ROW = Source((), (), (), None, "")  # marks a segment as read; its text stays in the sentence's rows
_MOST_TAG_SETS = 5000
_FEATURE = re.compile(r"[A-Z][A-Za-z0-9]*(?:\[[a-z0-9]+\])?=[A-Z0-9][A-Za-z0-9]*")

TagCells = tuple[str, str, str]  # UPOS, XPOS and FEATS


def misc_items(column: str) -> list[str]:
    return [] if column == EMPTY else column.split("|")


def _quote(text: str) -> str:
    if text.isalnum():
        return text
    return re.sub(r"[%|;,:=\s\x00-\x1f]", lambda match: "".join(f"%{b:02X}" for b in match[0].encode()), text)


def _unquote(text: str) -> str:
    return re.sub(
        r"(?:%[0-9A-Fa-f]{2})+",
        lambda match: bytes.fromhex(match[0].replace("%", "")).decode(errors="replace"),
        text,
    )


def cell(text: str) -> str:
    """The nearest text that a column may hold."""
    return " ".join(text.replace("\0", " ").split()) or EMPTY


def surface_note(form: str, surface: str) -> list[str]:
    return [] if form == surface else [SURFACE + _quote(surface)]


def _pair_of_tag(tag: str) -> tuple[str, str]:
    name, equals, value = tag.partition("=")
    return (name, value) if equals else ("UPOS", name)


def _properties_in(cells: TagCells) -> Properties:
    upos, xpos, feats = cells
    return tuple(map(_pair_of_tag, [upos, *[f"XPOS={xpos}"] * (xpos != EMPTY), *misc_items(feats)]))


class Columns:
    def __init__(self, entries: Sequence[Entry]) -> None:
        self._entries = entries
        self._maps_xpos = any(tag.startswith("XPOS=") for entry in entries for tag in entry.tags)
        self._tag_cells: Memo[tuple[Properties, bool], TagCells] = Memo(
            lambda key: self._cells_for(*key), _MOST_TAG_SETS
        )
        self._is_universal = Memo(self._fits_columns, _MOST_TAG_SETS)
        self._said_by = Memo(
            _properties_in if entries else lambda cells: self.meaning(*cells)[0], _MOST_TAG_SETS
        )
        self._meanings: Memo[tuple[str, str, str], list[Properties]] = Memo(
            lambda key: self._meaning(*key), 1_000_000, lambda key: 50 + sum(map(len, key))
        )

    def read(self, text: str) -> Segment:
        """`text` is the five columns from FORM on, and perhaps MISC, joined by tabs."""
        check_token(len(text))
        surface, lemma, upos, xpos, feats, misc, *_ = [*text.split("\t"), EMPTY]
        annotations = self._from_columns(lemma, upos, xpos, feats)
        for item in misc_items(misc.rstrip()):
            if item.startswith(SURFACE):
                surface = _unquote(item.removeprefix(SURFACE))
            elif item.startswith(READINGS):
                annotations = [_decode(text) for text in item.removeprefix(READINGS).split(";")]
        return read_segment(surface, annotations, _FROM_A_ROW)

    def _from_columns(self, lemma: str, upos: str, xpos: str, feats: str) -> list[Annotation]:
        if lemma == upos == xpos == feats == EMPTY:
            return []
        return [make_annotation(lemma, properties) for properties in self.meaning(upos, xpos, feats)]

    def meaning(self, upos: str, xpos: str, feats: str) -> list[Properties]:
        """The properties of each annotation. XPOS can have thousands of values, so it is added last."""
        if xpos == EMPTY or self._maps_xpos:
            return self._meanings[upos, xpos, feats]
        pair = (("XPOS", xpos),)
        at = int(upos != EMPTY)
        return [
            properties[:at] + pair + properties[at + 1 :] for properties in self._meanings[upos, "any", feats]
        ]

    def _meaning(self, upos: str, xpos: str, feats: str) -> list[Properties]:
        properties = [(name, value) for name, value in (("UPOS", upos), ("XPOS", xpos)) if value != EMPTY]
        for feature in misc_items(feats):
            name, equals, values = feature.partition("=")
            if not (name and equals):
                raise Unreadable(f"the feature {feature[:60]!r} is not of the form Name=Value")
            properties += [(name, value) for value in values.split(",")]
        if not self._entries:
            return [tuple(properties)]
        tags = {upos, *(f"{name}={value}" for name, value in properties)}
        taken = {name for name, _ in properties}
        return [
            (*properties, *[(name, value) for name, value in mapped if name not in taken])
            for mapped in combine([entry for entry in self._entries if entry.needed <= tags])
        ]

    def write(self, segment: Segment, needs_upos: bool) -> tuple[list[str], list[str]]:
        """LEMMA to FEATS, which show the first annotation, and the items to add to MISC."""
        if not segment.annotations:
            return [EMPTY] * 4, []
        source = source_of(segment)
        annotations: Sequence[Annotation] = segment.annotations
        if source and source.before_edits and self._entries:
            annotations = list(map(self._reconciled, source.before_edits.annotations, annotations))
        first = annotations[0]
        columns = [cell(first.lemma), *self._tag_cells[first.properties, needs_upos]]
        if self._says_all(self._from_columns(*columns), annotations):
            return columns, []
        return columns, [READINGS + ";".join(map(_encode, annotations))]

    def within_columns(self, segment: Segment) -> Segment:
        """With only what the columns can say of each reading, and with each reading once.

        That is done under a map, and for readings that a treebank's model gave, which lose only their UNK.
        """
        if not self._entries and not all(self._is_universal[each.properties] for each in segment.annotations):
            return segment
        rows = dict.fromkeys(
            (cell(each.lemma), self._tag_cells[each.properties, True]) for each in segment.annotations
        )
        return Segment(
            segment.surface, [make_annotation(lemma, self._said_by[cells]) for lemma, cells in rows]
        )

    def of_universal(self, segment: Segment) -> list[str] | None:
        """LEMMA to FEATS, if it has one reading and that is a treebank's. It is a short cut to `write`."""
        readings = segment.annotations
        cells = self.universal_cells(readings[0].properties) if len(readings) == 1 else None
        return [cell(readings[0].lemma), *cells] if cells else None

    def universal_cells(self, properties: Properties) -> TagCells | None:
        """If there is no tag map, and these are all that a treebank's columns can say."""
        is_universal = not self._entries and self._is_universal[properties]
        return self._tag_cells[properties, True] if is_universal else None

    def _fits_columns(self, properties: Properties) -> bool:
        upos, *others = self._tag_cells[properties, True]
        return {*properties} - {UNKNOWN} == {*self.meaning(upos, *others)[0]}

    def _cells_for(self, given: Properties, needs_upos: bool) -> TagCells:
        properties = self._with_mapped_tags(given)
        values = dict(reversed(properties))
        upos = values.get("UPOS") or (values[CATEGORY] if values.get(CATEGORY) in UNIVERSAL_TAGS else "")
        xpos = values.get("XPOS") or ("" if upos else values.get(CATEGORY, ""))
        features: dict[str, set[str]] = {}
        for name, value in properties:
            if not name.isupper() and _FEATURE.fullmatch(f"{name}={value}"):
                features.setdefault(name, set()).add(value)
        feats = sorted(
            (f"{n}={','.join(sorted(v, key=str.lower))}" for n, v in features.items()), key=str.lower
        )
        upos, xpos = (cell(tag).replace(" ", "_") for tag in (upos or "X" * needs_upos, xpos))
        return upos, xpos, "|".join(feats) or EMPTY

    def _reconciled(self, old: Annotation | None, new: Annotation) -> Annotation:
        """Under a map a column and a property say the same, so an edit of one takes the other with it."""
        if old is None:
            return new
        stale: set[tuple[str, str]] = set()
        for entry in self._entries:
            tags = list(map(_pair_of_tag, entry.tags))
            mapped = [pair for choice in entry.choices for pair in choice if pair in old.properties]
            if mapped and all(pair in old.properties for pair in tags):
                if any(pair not in new.properties for pair in mapped):
                    stale.update(tags)
                if any(pair not in new.properties for pair in tags):
                    stale.update(mapped)
        return make_annotation(new.lemma, tuple(pair for pair in new.properties if pair not in stale))

    def _with_mapped_tags(self, properties: Properties) -> Properties:
        if not self._entries:
            return properties
        taken = {name for name, _ in properties}
        entries, _ = cover(self._entries, properties)
        tags = dict.fromkeys(tag for entry in entries for tag in entry.tags)
        return (*properties, *[(name, value) for name, value in map(_pair_of_tag, tags) if name not in taken])

    def _says_all(self, read_back: Sequence[Annotation], annotations: Sequence[Annotation]) -> bool:
        if not self._entries or len(read_back) != len(annotations):
            return list(read_back) == list(annotations)
        return all(
            one.lemma == other.lemma and set(one.properties) >= set(other.properties)
            for one, other in zip(read_back, annotations, strict=True)
        )


def _encode(annotation: Annotation) -> str:
    return ",".join(
        [_quote(annotation.lemma), *(f"{_quote(n)}:{_quote(v)}" for n, v in annotation.properties)]
    )


def _decode(text: str) -> Annotation:
    lemma, *pairs = text.split(",")
    if not all(":" in pair for pair in pairs):
        raise Unreadable(f"a reading in MISC is `lemma,NAME:value,…`, not {text[:60]!r}")
    split = (pair.partition(":") for pair in pairs)
    return make_annotation(
        _unquote(lemma), tuple((_unquote(name), _unquote(value)) for name, _, value in split)
    )
