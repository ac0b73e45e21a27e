"""The Apertium stream: `^surface/lemma<tag><tag>/…$`, with blanks between the units."""

from __future__ import annotations

import re
from itertools import chain

from rudrico.formats.base import Options, Unreadable, Unwritable
from rudrico.formats.codec import Layout
from rudrico.formats.streams import BOUNDARY_MARK, StreamCodec, StreamCutter, case_of
from rudrico.formats.stretches import moved_stretches
from rudrico.formats.words import WordCache, look_up_words, outline_cache
from rudrico.model import Annotation, Outline, Segment, Sentence, make_segment, outlined_segment

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from rudrico.errors import Warn
    from rudrico.formats.tagmap import Part
    from rudrico.model import Span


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
_BLANK_AND_UNIT = re.compile(rf"(?!\Z)({_blank()})(\^{_UNIT_REST}|[\s\S]*)")
_PLAIN_READING = re.compile(r"([^\\<]*)((?:<[^\\<>]*>)*)")
_PLAIN_UNIT = re.compile(r"(\^[^^$]*+\$)")
_SPECIAL = re.compile(r"[\[^$]")
_LEMMA = re.compile(r"/([^</$]*)")
# These serve rare cases, and are compiled on first use.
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


def _fields(unit: str) -> list[str]:
    """For a unit without escapes."""
    head, *readings = unit[:-1].split("/")
    return [head, *["/" + reading for reading in readings], "$"]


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
        self._delimiter_unit = re.compile(rf"\^{self._delimiter}[/<$]")
        blank = _blank(r"\n" if self._by_lines else "")
        ordinary = rf"{blank}\^(?!{self._delimiter}[/<$]){_UNIT_REST}"
        self._ordinary_units = re.compile(rf"(?:{ordinary}){{0,{options.max_words}}}")

    @staticmethod
    def separator(last_text: str) -> str:
        return ""

    def _blank_end(self, start: int) -> int:
        found = _BLANK.match(self._buffer, start)
        return found.end() if found else start

    def _is_mark(self, unit: re.Match[str] | None) -> bool:
        return self._has_mark and unit is not None and unit[0][1] == BOUNDARY_MARK and unit[0][2] in "/<$"

    def _gap_end(self, start: int, final: bool) -> int:
        buffer = self._buffer
        end = self._blank_end(start)
        while self._is_mark(unit := _UNIT.match(buffer, end)) and unit:
            start = unit.end()
            end = self._blank_end(start)
        if buffer.startswith("\0", end) or (final and end == len(buffer)):
            return end
        if not buffer.startswith("^", end) and buffer.find("[[", start, end) >= 0:
            return start  # it may yet turn out to be bound to a word
        return start + _wordbound_start(buffer[start:end])

    def _flush_end(self, start: int, final: bool) -> int | None:
        return start + 1 if self._buffer.startswith("\0", start) else None

    def _sentence_end(self, start: int, final: bool) -> int | None:
        buffer = self._buffer
        run = self._ordinary_units.match(buffer, start)
        end = run.end() if run else start
        following = self._blank_end(end)
        if end > start and self._by_lines and buffer.find("\n", end, following) >= 0:
            return end
        if unit := _UNIT.match(buffer, following):
            if end == start or self._delimiter_unit.match(buffer, following):
                return end if self._is_mark(unit) and end > start else unit.end()
            self._warn_of_forced_cut(following)
            return end
        if following == len(buffer) or buffer[following] == "\0":
            return end if end > start and (final or following < len(buffer)) else None
        return self._end_of_damage(following, final)

    def _end_of_damage(self, at: int, final: bool) -> int | None:
        """Text that is neither blank nor unit is either unfinished, or broken. The codec reports the
        latter."""
        buffer = self._buffer
        unfinished = rf"(?:\^{_run_without('^$')}|\[{_run_without(chr(92) + ']')})?\\?\Z"
        if re.compile(unfinished).match(buffer, at):
            if final:
                what = {"^": "a unit: its `$`", "[": "a superblank: its `]`"}.get(
                    buffer[at], "an escape: its letter"
                )
                raise self.error(f"the input is cut off in {what} is missing", at)
            return None
        stop = re.compile(rf"\n|(?=\0)|\^{self._delimiter}/{_UNIT_REST}").search(buffer, at + 1)
        return stop.end() if stop else len(buffer) if final else None


class ApertiumCodec(StreamCodec):
    name = "apertium"
    title = "Apertium"
    word_mark = "$"
    flush_mark = "\0"

    def __init__(self, options: Options, note: Warn) -> None:
        super().__init__(options, note)
        self._units = WordCache(self._unit)
        self._outlines = outline_cache(self._outline_of)

    def _parse(self, text: str, context: object) -> tuple[list[Segment], list[str]]:
        parts = _PLAIN_UNIT.split(text) if self.use_short_cuts else [text]
        blanks, units = parts[:-1:2], parts[1::2]
        if parts[-1] or "\\" in text or _SPECIAL.search("".join(blanks)):
            parts = _BLANK_AND_UNIT.split(text)
            blanks, units = parts[1::3], parts[2::3]
        if not _UNIT.fullmatch(units[-1]):
            causes = {"$": "a stray `$`: in text it is written `\\$`", "^": "this unit lacks its closing `$`"}
            cause = causes.get(units[-1][:1], "this superblank lacks its closing `]`")
            raise Unreadable(cause, len(text) - len(units[-1]))
        return look_up_words(self._units, units, lambda n: sum(map(len, blanks[: n + 1] + units[:n]))), blanks

    def _unit(self, text: str) -> Segment:
        if self.use_short_cuts and "\\" not in text and "¬" not in text:
            head, *fields = _LEMMA.split(text)
            outline = self._outlines[tuple(fields[1::2])]
            if outline and not head.endswith(">"):
                recase = self._options.copy_case and case_of(head[1:])
                if recase:
                    cased = [lemma if lemma.startswith("*") else recase(lemma) for lemma in fields[::2]]
                    text = "/".join([head, *map(str.__add__, cased, fields[1::2])])
                return outlined_segment(head[1:], fields[::2], outline, text)
        return self._whole_unit(text)

    def _outline_of(self, tags: tuple[str, ...]) -> Outline | None:
        if not re.fullmatch(r"(?:(?:<[^<>/]*>)+(?:/|\$\Z))+", "/".join(tags)):
            return None
        return self._outline([each.removesuffix("$") for each in tags], _fields)

    def _whole_unit(self, text: str) -> Segment:
        if "\\" in text:
            head, *readings = re.findall(_FIELD, "/" + text[1:-1])
            head = head[1:]
        else:
            head, *readings = text[1:-1].split("/")
            readings = ["/" + reading for reading in readings]
        has_tags = head.endswith(">") and self._parts("/" + head)[0][1]
        surface = "+".join(part[0] for part in self._parts("/" + head)) if has_tags else _unescape(head)
        parts = ["^", head, "$"] if has_tags and not readings else ["^" + head, *readings, "$"]
        fixed = [0, len(parts) - 1]
        annotations: list[Annotation] = []
        for index in range(1, len(parts) - 1):
            if annotations and parts[index].startswith(_REMOVED) and not head.startswith(_REMOVED[1]):
                fixed.append(index)
            else:
                annotations += self._annotations(self._parts(parts[index]), index)
        extra = len(fixed) > 2 or bool(has_tags and readings)
        recase = self._options.copy_case and case_of(surface)
        if recase and readings:
            parts[1:-1] = [_recased(part, recase) for part in parts[1:-1]]
            text = "".join(parts)
        return make_segment(surface, annotations, (parts, fixed), text, extra)

    def _parts(self, reading: str) -> list[tuple[str, str]]:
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

    def _split_tags(self, text: str) -> list[str]:
        return [_unescape(tag[1:-1]) for tag, _, _ in re.findall(_TOKEN, text)]

    def _spell_readings(self, surface: str, readings: list[list[Part]]) -> str:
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

    def _write_back(self, sentence: Sentence, layout: Layout) -> str:
        changed = self._changed_text
        units = [segment._text or changed(segment, None) for segment in sentence._segments]
        blanks: list[str] = layout.detail
        if (
            sentence._spans is not None
            and self.use_short_cuts
            and (plain := _plain_blanks(sentence._spans, blanks))
        ):
            blanks = plain
        elif sentence._spans is not None:
            blanks = blanks[:]
            # From the right, so that the stretches still to come keep their indexes.
            for read, written in reversed(list(moved_stretches(sentence, len(blanks)))):
                own = slice(written.start, written.stop)
                units[own] = [_regrouped(blanks[read.start : read.stop], units[own])]
                blanks[read.start : read.stop] = [""]
        return "".join(chain.from_iterable(zip(blanks, units, strict=True)))

    def _write_fresh(self, sentence: Sentence, serial: int) -> str:
        return " ".join(self._fresh_words(sentence, None)) + "\n"

    def losses(self, layout: Layout, target: str) -> list[str]:
        found = super().losses(layout, target)
        if any(blank.strip() for blank in layout.detail):
            found.append("the text and formatting between words")
        if any(segment._extra for segment in layout.originals):
            found.append("removed readings and tags on the surface")
        return found


def _plain_blanks(spans: Sequence[Span], blanks: list[str]) -> list[str] | None:
    """The blank before each new unit, if words were only split and joined and no formatting is involved."""
    found = []
    done, previous = 0, (-1, -1)
    for span in spans:
        first, last = span
        if first == done <= last:
            if last > first and "".join(blanks[first + 1 : last + 1]).strip(" "):
                return None
            found.append(blanks[first])
            done = last + 1
        elif span == previous:
            found.append(" ")
        else:
            return None
        previous = span
    return found if done == len(blanks) and "]]" not in "".join(blanks) else None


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
