"""The Apertium stream: `^surface/lemma<tag><tag>/…$`, with blanks between the units."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import chain

from rudrico.core.apertium import ApertiumQuickCutter, ApertiumScanner
from rudrico.core.pieces import Piece
from rudrico.core.scanner import Scanner
from rudrico.core.words import Draft, Words
from rudrico.errors import Warn
from rudrico.formats.faults import Unreadable, Unwritable, check_token
from rudrico.formats.options import Options
from rudrico.formats.streams import BOUNDARY_MARK, StreamCodec, StreamCutter, StreamLayout
from rudrico.formats.stretches import extras_of, moved_stretches
from rudrico.formats.tagmap import Part
from rudrico.model import Annotation, Extra, Layout, Properties, Segment, Sentence, Source, read_segment


def _run_without(characters: str) -> str:
    """A pattern for text up to one of these characters, a NUL, or the end. A backslash protects the next."""
    return rf"[^\\{characters}\0]*+(?:\\[^\0][^\\{characters}\0]*+)*"


def _blank(also_without: str = "") -> str:
    plain = rf"[^\\\[^$\0{also_without}]*+"
    inside = _run_without(r"\]" + also_without)
    return rf"{plain}(?:(?:\\[^\0]|\[{inside}\]){plain})*"


_UNIT_REST = _run_without("^$") + r"\$"
_BLANK = re.compile(_blank())
_UNIT = re.compile(r"\^" + _UNIT_REST)
_PLAIN_READING = re.compile(r"([^\\<]*)((?:<[^\\<>]*>)*)")
# These serve rare cases, and are compiled on first use.
_BLANK_AND_UNIT = rf"(?!\Z)({_blank()})(\^{_UNIT_REST}|[\s\S]*)"
_FIELD = r"(?s)/(?:[^\\/]|\\.)*"
_TOKEN = r"(?s)(<(?:[^\\<>]|\\.)*>)|(\+)|((?:[^\\<+]|\\.)+|.)"
_WORDBOUND = r"(?s)\\.|(\[\[(?!/\]\])(?:[^\\\]]|\\.)*\]\])|\[(?:[^\\\]]|\\.)*\]"
_REMOVED = "/¬"


def _unescape(text: str) -> str:
    return re.sub(r"(?s)\\(.)", r"\1", text) if "\\" in text else text


def _escape(text: str, special: str) -> str:
    if "\0" in text:
        raise Unwritable("a NUL character would end the request in an Apertium stream")
    return re.sub(special, r"\\\g<0>", text)


def _wordbound_start(blank: str) -> int:
    """Where the `[[…]]` blanks begin that stand directly before the next unit."""
    start = end = len(blank)
    if blank.endswith("]]"):
        for found in re.finditer(_WORDBOUND, blank):
            if found[1]:
                start, end = start if found.start() == end else found.start(), found.end()
    return start if end == len(blank) else len(blank)


class ApertiumCutter(StreamCutter):
    def __init__(self, file: str, options: Options, warn: Warn) -> None:
        super().__init__(file, options, warn)
        self.quick = ApertiumQuickCutter(self.delimiters)
        self._delimiter_unit = re.compile(rf"\^{self.delimiter}[/<$]")
        blank = _blank(r"\n" if self.by_lines else "")
        ordinary = rf"{blank}\^(?!{self.delimiter}[/<$]){_UNIT_REST}"
        self._ordinary_units = re.compile(rf"(?:{ordinary}){{0,{options.max_words}}}")

    @staticmethod
    def separator(last_text: str) -> str:
        return ""

    def _blank_end(self, start: int) -> int:
        found = _BLANK.match(self.buffer, start)
        return found.end() if found else start

    def _is_mark(self, unit: re.Match[str] | None) -> bool:
        return self.has_mark and unit is not None and unit[0][1] == BOUNDARY_MARK and unit[0][2] in "/<$"

    def gap_end(self, start: int, final: bool) -> int:
        buffer = self.buffer
        end = self._blank_end(start)
        while self._is_mark(unit := _UNIT.match(buffer, end)) and unit:
            start = unit.end()
            end = self._blank_end(start)
        if buffer.startswith("\0", end) or (final and end == len(buffer)):
            return end
        if not buffer.startswith("^", end) and buffer.find("[[", start, end) >= 0:
            return start  # it may yet turn out to be bound to a word
        return start + _wordbound_start(buffer[start:end])

    def flush_end(self, start: int, final: bool) -> int | None:
        return start + 1 if self.buffer.startswith("\0", start) else None

    def sentence_end(self, start: int, final: bool) -> int | None:
        buffer = self.buffer
        run = self._ordinary_units.match(buffer, start)
        end = run.end() if run else start
        following = self._blank_end(end)
        if end > start and self.by_lines and buffer.find("\n", end, following) >= 0:
            return end
        if unit := _UNIT.match(buffer, following):
            if end == start or self._delimiter_unit.match(buffer, following):
                return end if self._is_mark(unit) and end > start else unit.end()
            self.warn_of_forced_cut(following)
            return end
        if following == len(buffer) or buffer[following] == "\0":
            return end if end > start and (final or following < len(buffer)) else None
        return self._end_of_damage(following, final)

    def _end_of_damage(self, at: int, final: bool) -> int | None:
        """Text that is neither blank nor unit is either unfinished, or broken. The codec reports the
        latter."""
        buffer = self.buffer
        unfinished = rf"(?:\^{_run_without('^$')}|\[{_run_without(chr(92) + ']')})?\\?\Z"
        if re.compile(unfinished).match(buffer, at):
            if final:
                what = {"^": "a unit: its `$`", "[": "a superblank: its `]`"}.get(
                    buffer[at], "an escape: its letter"
                )
                raise self.error(f"the input is cut off in {what} is missing", at)
            return None
        stop = re.compile(rf"\n|(?=\0)|\^{self.delimiter}/{_UNIT_REST}").search(buffer, at + 1)
        return stop.end() if stop else len(buffer) if final else None


class ApertiumLayout(StreamLayout):
    def __init__(self, originals: Sequence[Segment], codec: StreamCodec, blanks: list[str]) -> None:
        super().__init__(originals, codec)
        self.blanks = blanks  # before each unit

    def losses(self, target: str) -> list[str]:
        found = super().losses(target)
        if any(blank.strip() for blank in self.blanks):
            found.append("the text and formatting between words")
        if extras_of(self.originals):
            found.append("removed readings and tags on the surface")
        return found


class ApertiumCodec(StreamCodec):
    name = "apertium"
    title = "Apertium"
    word_mark = "$"
    flush_mark = "\0"

    def new_scanner(self, words: Words) -> Scanner:
        return ApertiumScanner(words, self)

    def layout_of_draft(self, draft: Draft, piece: Piece) -> Layout:
        return ApertiumLayout(draft.original_segments(), self, list(map(bytes.decode, draft.gaps)))

    def parse(self, text: str, piece: Piece) -> Layout:
        parts = re.split(_BLANK_AND_UNIT, text)
        blanks, units = parts[1::3], parts[2::3]
        if not _UNIT.fullmatch(units[-1]):
            causes = {"$": "a stray `$`: in text it is written `\\$`", "^": "this unit lacks its closing `$`"}
            cause = causes.get(units[-1][:1], "this superblank lacks its closing `]`")
            raise Unreadable(cause, len(text) - len(units[-1]))
        words = self.parse_words(units, lambda n: sum(map(len, blanks[: n + 1] + units[:n])))
        return ApertiumLayout(words, self, blanks)

    def meaning(self, tags: str) -> tuple[str, Sequence[Properties]] | None:
        parts = self.parts_of_reading(tags)
        only_tags_and_joins = not parts[0][0] or "#" in tags
        return self.meaning_of_parts(parts) if only_tags_and_joins and parts[0][1] else None

    def parse_word(self, text: str) -> Segment:
        check_token(len(text))
        if "\\" in text:
            head, *readings = re.findall(_FIELD, "/" + text[1:-1])
            head = head[1:]
        else:
            head, *readings = text[1:-1].split("/")
            readings = ["/" + reading for reading in readings]
        has_tags = head.endswith(">") and self.parts_of_reading("/" + head)[0][1]
        surface = (
            "+".join(part[0] for part in self.parts_of_reading("/" + head)) if has_tags else _unescape(head)
        )
        parts = ["^", head, "$"] if has_tags and not readings else ["^" + head, *readings, "$"]
        fixed = [0, len(parts) - 1]
        annotations: list[Annotation] = []
        owners: list[int] = []
        for index in range(1, len(parts) - 1):
            if annotations and parts[index].startswith(_REMOVED) and not head.startswith(_REMOVED[1]):
                fixed.append(index)
            else:
                annotations += self.annotations_of(parts[index])
                owners += [index] * (len(annotations) - len(owners))
        extra = Extra() if len(fixed) > 2 or (has_tags and readings) else None
        if (recase := self.recase(surface)) and readings:
            parts[1:-1] = [_recased(part, recase) for part in parts[1:-1]]
            text = "".join(parts)
        return read_segment(surface, annotations, Source(parts, owners, fixed, extra, text))

    def parts_of_reading(self, reading: str) -> list[tuple[str, str]]:
        reading = reading.removeprefix("/")
        if plain := _PLAIN_READING.fullmatch(reading):
            return [(plain[1], plain[2])]
        parts = [["", ""]]
        for tag, plus, text in re.findall(_TOKEN, reading):
            if tag:
                parts[-1][1] += tag
            elif plus and parts[-1][1]:
                parts.append(["", ""])
            else:
                # The fixed tail of a multiword follows all the tags, but belongs to the first lemma.
                owner = parts[0] if text.startswith("#") and parts[-1][1] else parts[-1]
                owner[0] += _unescape(plus or text)
        return [(lemma, tags) for lemma, tags in parts]

    def split_tags(self, text: str) -> list[str]:
        return [_unescape(tag[1:-1]) for tag, _, _ in re.findall(_TOKEN, text)]

    def spell_readings(self, surface: str, readings: list[list[Part]]) -> str:
        fields = [_escape(surface, r"[\\^$/<>\[\]{}@]")]
        for parts in readings:
            fields.append(
                "+".join(
                    _escape(lemma, r"[\\^$/<>\[\]{}@+]|#(?! )|\A¬")
                    + "".join("<" + _escape(tag, r"[\\^$/<>\[\]]") + ">" for tag in tags)
                    for lemma, tags in parts
                )
            )
        return "^" + "/".join(fields) + "$"

    def write_back(self, sentence: Sentence, layout: Layout) -> str:
        assert isinstance(layout, ApertiumLayout)
        units, blanks = self.word_texts(sentence, ""), layout.blanks[:]
        # From the right, so that the stretches still to come keep their indexes.
        for read, written in reversed(list(moved_stretches(sentence, len(blanks)))):
            own = slice(written.start, written.stop)
            units[own] = [_regrouped(blanks[read.start : read.stop], units[own])]
            blanks[read.start : read.stop] = [""]
        return "".join(chain.from_iterable(zip(blanks, units, strict=True)))

    def write_fresh(self, sentence: Sentence, serial: int) -> str:
        return " ".join(self.fresh_words(sentence, None)) + "\n"


def _regrouped(blanks: list[str], units: list[str]) -> str:
    """After a join or a split: each new unit gets all word-bound blanks, and other formatting follows
    them."""
    if len(blanks) == 1 and units and not blanks[0].endswith("]]"):
        return blanks[0] + " ".join(units)
    free, bound = [], []
    for blank in blanks:
        start = _wordbound_start(blank)
        free.append(blank[:start])
        bound += [found[2:-2] for found in re.findall(_WORDBOUND, blank[start:])]
    prefix = f"[[{'; '.join(dict.fromkeys(bound))}]]" if bound else ""
    kept = [blank for blank in free[1:] if blank.strip(" ")]
    if not units:
        return "".join(blank for blank in free if blank.strip(" ")) + (f"{prefix}[[/]]" if bound else "")
    return free[0] + " ".join([prefix + unit for unit in units]) + "".join(kept)


def _recased(reading: str, recase: Callable[[str], str]) -> str:
    """Changes the lemmas' case, and leaves the spelling of everything else alone."""
    if reading.startswith("/*"):
        return reading
    tokens = re.findall(_TOKEN, reading[1:])
    return "/" + "".join(
        recase(text) if text and (recase is str.upper or index == 0) else tag or plus or text
        for index, (tag, plus, text) in enumerate(tokens)
    )
