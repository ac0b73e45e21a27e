"""Reads and writes the units of one sentence."""

from __future__ import annotations

import re
from collections.abc import Sequence

from rudrico.core.base.vocab import Draft, Vocab
from rudrico.core.scan.apertium import ApertiumScanner
from rudrico.core.scan.pieces import Piece
from rudrico.core.scan.scanner import Scanner
from rudrico.core.scan.units import fields_of, presented
from rudrico.formats.apertium.blanks import UNIT, UNIT_REST, blank_pattern, gap_text, unescape, with_blanks
from rudrico.formats.apertium.layouts import ApertiumLayout
from rudrico.formats.faults import Unreadable, Unwritable, check_token
from rudrico.formats.streams import StreamCodec
from rudrico.formats.tagmap import Part
from rudrico.model import Annotation, Extra, Layout, Properties, Segment, Sentence, Source, read_segment

_TAG = r"<(?:[^\\<>]++|\\.)*+>"
_PLAIN_READING = re.compile(rf"(?s)([^\\<]*)((?:{_TAG})*)")
_TAGS_AND_PARTS = re.compile(rf"(?s)(?:{_TAG})++(?:[+#](?:[^<>]|{_TAG})*+)?")
# These serve rare cases, and are compiled on first use.
_BLANK_AND_UNIT = rf"(?!\Z)({blank_pattern()})(\^{UNIT_REST}|[\s\S]*)"
_TOKEN = r"(?s)(<(?:[^\\<>]|\\.)*>)|(\+)|((?:[^\\<+]|\\.)+|.)"
_REMOVED = "¬"
# The styles: before the tagger a unit has its surface, and after it none.
_WITH_SURFACE = "with"
_WITHOUT_SURFACE = "without"


def _escape(text: str, special: str) -> str:
    if "\0" in text:
        raise Unwritable("a NUL character would end the request in an Apertium stream")
    return text if text.isalnum() else re.sub(special, r"\\\g<0>", text)


def surface_text(surface: str) -> str:
    return _escape(surface, r"[\\^$/<>\[\]{}@]|\A\*")


def _lemma_text(lemma: str, has_tags: bool) -> str:
    """Without tags, a first `*` is the mark of an unknown word."""
    text = _escape(lemma, r"[\\^$/<>\[\]{}@+]|#(?! )|\A¬")
    return "\\" + text if text.startswith("*") and (has_tags or text == "*") else text


def _tag_text(tag: str) -> str:
    return "<" + _escape(tag, r"[\\^$/<>\[\]]") + ">"


class _RawPart:
    """One part of a reading as it is spelled. The fixed `tail` of a multiword belongs to the first lemma."""

    def __init__(self) -> None:
        self.before: list[str] = []
        self.lemma: list[str] = []  # in pieces, and so is the tail
        self.tail: list[str] = []
        self.tags: list[str] = []


def _raw_parts(reading: str) -> list[_RawPart]:
    parts = [_RawPart()]
    for tag, plus, text in re.findall(_TOKEN, reading):
        part = parts[-1]
        if tag:
            part.tags.append(tag)
        elif plus and part.tags:
            parts.append(_RawPart())
        elif text.startswith("#") and part.tags:
            part.tail.append(text)
        else:
            if not part.lemma:
                part.before = part.tags
                part.tags = []
            part.lemma.append(plus or text)
    return parts


def parts_of_reading(reading: str) -> list[tuple[str, str]]:
    """The category is the first tag after the lemma, so any that stand before it come last."""
    reading = reading.removeprefix("/")
    if plain := _PLAIN_READING.fullmatch(reading):
        return [(plain[1], plain[2])]
    parts = _raw_parts(reading)
    parts[0].lemma += [piece for part in parts for piece in part.tail]
    return [(unescape("".join(part.lemma)), "".join(part.tags + part.before)) for part in parts]


def reading_text(parts: Sequence[Part]) -> str:
    return "/" + "+".join(
        _lemma_text(lemma, bool(tags)) + "".join(map(_tag_text, tags)) for lemma, tags in parts
    )


class ApertiumCodec(StreamCodec):
    name = "apertium"
    title = "Apertium"
    word_mark = "$"
    word_separator = " "
    flush_mark = "\0"
    takes_cg_proc_options = True

    def new_scanner(self, vocab: Vocab) -> Scanner:
        options = self.options
        scanner = ApertiumScanner(vocab, self, options.changes_every_word)
        scanner.only_recases = not (options.first_only or options.no_surface or options.generation)
        return scanner

    def layout_of_draft(self, draft: Draft, piece: Piece, words: Sequence[Segment]) -> Layout:
        return self._layout(words, list(map(bytes.decode, draft.blanks)), piece)

    def _layout(self, words: Sequence[Segment], blanks: list[str], piece: Piece) -> Layout:
        if piece.scope.written_text is None:
            return ApertiumLayout(words, self, blanks)
        from rudrico.formats.raw.layouts import RawLayout

        return RawLayout(words, self, blanks, piece.scope)

    def loss_of_gap(self, piece: Piece) -> str | None:
        return super().loss_of_gap(piece) if piece.scope.written_text is None else None

    def parse(self, text: str, piece: Piece) -> Layout:
        parts = re.split(_BLANK_AND_UNIT, text)
        # Each match leaves the empty text before it, and then its two groups.
        blanks = parts[1::3]
        units = parts[2::3]
        if not UNIT.fullmatch(units[-1]):
            causes = {"$": "a stray `$`: in text it is written `\\$`", "^": "this unit lacks its closing `$`"}
            cause = causes.get(units[-1][:1], "this superblank lacks its closing `]`")
            raise Unreadable(cause, len(text) - len(units[-1]))
        words = self.parse_words(units, lambda n: sum(map(len, blanks[: n + 1] + units[:n])))
        return self._layout(words, blanks, piece)

    def meaning(self, tags: str) -> tuple[str, Sequence[Properties]] | None:
        if not _TAGS_AND_PARTS.fullmatch(tags):
            return None
        return self.meaning_of_parts(self.parts_of_reading(tags))

    def gap_of(self, text: str) -> str:
        return gap_text(text)

    def parse_word(self, text: str) -> Segment:
        check_token(len(text))
        head, *readings = fields_of(text[1:-1])
        head_parts = self.parts_of_reading(head) if head.endswith(">") else []
        has_tags = any(tags for _, tags in head_parts[:1])
        surface = "+".join(lemma for lemma, _ in head_parts) if has_tags else unescape(head)
        parts = (
            ["^", head, "$"] if has_tags and not readings else ["^" + head, *["/" + r for r in readings], "$"]
        )
        fixed = [0, len(parts) - 1]
        annotations: list[Annotation] = []
        owners: list[int] = []
        for index in range(1, len(parts) - 1):
            if annotations and parts[index].startswith("/" + _REMOVED) and not head.startswith(_REMOVED):
                fixed.append(index)
            else:
                annotations += self.annotations_of(parts[index])
                owners += [index] * (len(annotations) - len(owners))
        extra = Extra() if len(fixed) > 2 or (has_tags and readings) else None
        return read_segment(surface, annotations, Source(parts, owners, fixed, extra, text))

    def parts_of_reading(self, reading: str) -> list[tuple[str, str]]:
        return parts_of_reading(reading)

    def split_tags(self, text: str) -> list[str]:
        if "\\" not in text:
            return text[1:-1].split("><") if text else []
        return [unescape(tag[1:-1]) for tag in re.findall(f"(?s){_TAG}", text)]

    def spell_reading(self, parts: Sequence[Part]) -> str:
        return reading_text(parts)

    def spell_word(self, surface: str, readings: Sequence[str], style: object) -> str:
        text = "".join(readings) or (surface and self.spell_reading([("*" + surface, [])]))
        return f"^{text[1:]}$" if style == _WITHOUT_SURFACE else f"^{surface_text(surface)}{text}$"

    def respell_reading(self, reading: str, old: Sequence[Part], new: Sequence[Part]) -> str:
        (old_first_lemma, _), *_ = old
        (first_lemma, _), *_ = new
        texts = []
        for raw, (old_lemma, old_tags), (lemma, tags) in zip(
            _raw_parts(reading.removeprefix("/")), old, new, strict=True
        ):
            spelled = dict(zip(old_tags, raw.tags + raw.before, strict=True))
            after = [spelled.get(tag) or _tag_text(tag) for tag in tags]
            before = [tag for tag in raw.before if tag in after and lemma]
            for tag in before:
                after.remove(tag)
            lemma_text = "".join(raw.lemma) if lemma == old_lemma else _lemma_text(lemma, bool(tags))
            tail = "".join(raw.tail) if first_lemma == old_first_lemma else ""
            texts.append("".join([*before, lemma_text, *after, tail]))
        return "/" + "+".join(texts)

    def respell(self, segment: Segment, source: Source, surface_read: str) -> str:
        readings = ["/" + text.removeprefix("/") for text in self.reading_texts(segment, source)]
        if self.style_after(source.text) == _WITHOUT_SURFACE:
            return self.spell_word(segment.surface, readings, _WITHOUT_SURFACE)
        head = source.parts[0]
        if segment.surface != surface_read:
            head = (
                "^" + surface_text(segment.surface) + "".join(tag for tag, _, _ in re.findall(_TOKEN, head))
            )
        _, _, *removed = source.fixed  # the first two are the unit's head and its `$`
        return "".join([head, *readings, *(source.parts[index] for index in removed), "$"])

    def style_after(self, text: str) -> str | None:
        fields = fields_of(text[1:-1])
        if len(fields) > 1:
            return _WITH_SURFACE
        return _WITHOUT_SURFACE if fields[0].endswith(">") else None

    def present(self, text: str) -> str:
        options = self.options
        return presented(
            text,
            options.copy_case,
            options.first_only,
            options.no_surface,
            options.generation,
            options.for_grammar,
        )

    def write_back(self, sentence: Sentence, layout: Layout) -> str:
        assert isinstance(layout, ApertiumLayout)
        return with_blanks(sentence, self.word_texts(sentence, self.style_of(layout)), layout.blanks)
