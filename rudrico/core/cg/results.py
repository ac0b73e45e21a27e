"""From cohorts back to words.

Spelling a word is slow, as it is done text by text. But the same word mostly ends the same
way. So a result is known by a key of numbers, and is spelled once in a generation:

    | prototype | whether it ends a window | -1 - print order | its lines … | -1 - print order | its lines … |

Line numbers are never negative, so the key shows where each reading starts. A cohort that no rule has touched
needs no key, as its prototype holds its result. One with pointers or a trace is spelled each time.
"""

from __future__ import annotations

from rudrico.core.base.integers import InternedLists, Ints
from rudrico.core.base.vocab import Draft, Vocab, Word
from rudrico.core.cg import layout
from rudrico.core.cg.cohorts import (
    CgReading,
    Cohort,
    CohortAdapter,
    PendingSentence,
    ReadingLine,
    print_order_of,
)
from rudrico.core.cg.compiled import CompiledGrammar
from rudrico.core.cg.pointers import PointerReader, PointerWriter
from rudrico.core.cg.rules import CgRule
from rudrico.core.cg.settings import RunSettings
from rudrico.core.cg.tag_syntax import WINDOW_END


class CohortWriter:
    def __init__(
        self,
        grammar: CompiledGrammar,
        settings: RunSettings,
        vocab: Vocab,
        pointer_reader: PointerReader,
        pointers: PointerWriter,
    ) -> None:
        self._vocab = vocab
        self._pointer_reader = pointer_reader
        self.pointers = pointers
        self._settings = settings
        self._is_ordered = grammar.is_ordered
        self._is_left_to_right = grammar.is_left_to_right
        self._hides_pointers = grammar.sees_pointers
        self._has_pointers = settings.has_pointers
        self._is_plain = not (settings.trace or settings.show_end_tags or settings.unique_tags)
        self._key = Ints()
        self.forget()

    def forget(self) -> None:
        self._keys = InternedLists()
        self._words: list[Word] = []

    def finish(self, sentence: PendingSentence) -> None:
        """Gives its draft the words that its cohorts have become."""
        draft = sentence.draft
        if draft is None:
            return
        cohorts = self._without_removed(sentence)
        any_moved = len(cohorts) != len(draft.words)
        any_edited = False
        for at in range(len(cohorts)):
            cohort = cohorts[at]
            any_moved = any_moved or cohort.is_added or cohort.origin != at
            any_edited = any_edited or cohort.is_edited
        if self._has_pointers and sentence.is_one_tree:
            numbers = dict(zip(cohorts, range(1, len(cohorts) + 1), strict=True))
            for cohort in cohorts:
                cohort.pointers = self.pointers.tags_of(cohort, numbers)
            any_edited = True
        # A stream's edited word is read again from its new text. Other writers know of edits by the spans.
        if any_moved or (any_edited and not sentence.adapter.is_stream):
            draft.spans = [cohort.span() for cohort in cohorts]
            draft.gap_origins = self._gap_origins(cohorts, draft)
        like_vislcg3 = sentence.adapter.like_vislcg3
        draft.words = [self._word(cohort, sentence, like_vislcg3) for cohort in cohorts]

    def _without_removed(self, sentence: PendingSentence) -> list[Cohort]:
        """What is printed of a removed cohort is added to the text of the one before it."""
        kept: list[Cohort] = []
        previous: Cohort | None = None
        for cohort in sentence.cohorts:
            if not cohort.is_removed:
                kept.append(cohort)
                previous = cohort
                continue
            line_end = sentence.adapter.line_end(cohort.prototype)
            if sentence.needs_mending:
                text = ""
            elif cohort.at and self._settings.trace and not self._settings.trace_no_removed:
                text = sentence.adapter.removed_text(self._spelled(cohort, sentence, False))
            else:
                text = cohort.text
            if previous is None:
                sentence.lead += text + (
                    line_end if cohort.ends_window and not sentence.needs_mending else ""
                )
            else:
                previous.text += line_end + text if previous.ends_window else text
                previous.ends_window = cohort.ends_window
        return kept

    def _gap_origins(self, cohorts: list[Cohort], draft: Draft) -> list[int]:
        """Words may have moved, but the gaps stay in their order."""
        origins = []
        previous = -1
        for origin in sorted([cohort.origin for cohort in cohorts]):
            if origin == previous:
                origins.append(-1)  # a word that is added beside another has a new space between them
            else:
                origins.append(draft.gap_origins[origin] if draft.gap_origins else origin)
            previous = origin
        return origins

    def _word(self, cohort: Cohort, sentence: PendingSentence, like_vislcg3: bool) -> Word:
        prototype = cohort.prototype
        ends_window = cohort.ends_window and like_vislcg3  # vislcg3 prints an empty line there
        if prototype.generation != self._vocab.budget.generation:
            # It was added by a rule, or waited while the vocabulary was emptied, and must join the new one.
            word = self._spelled(cohort, sentence, ends_window)
            return self._vocab.of_segment(word.segment(), False) if word is prototype.word else word
        if not self._is_plain or cohort.pointers or cohort.text is not prototype.text:
            return self._spelled(cohort, sentence, ends_window)
        if not cohort.is_changed and not ends_window:
            if prototype.unchanged is None:
                prototype.unchanged = self._spelled(cohort, sentence, False)
            return prototype.unchanged
        self._key.size = 0
        self._key.add(prototype.number)
        self._key.add(ends_window)
        for reading in cohort.readings:
            self._key.add(-1 - (0 if reading.is_magic else reading.print_order))
            level: CgReading | None = reading
            while level is not None:
                self._key.add(level.line.number)
                level = level.subreading
        number = self._keys.intern(self._key)
        if number == len(self._words):
            self._words.append(self._spelled(cohort, sentence, ends_window))
            self._vocab.budget.charge(50 + 8 * self._key.size)
        return self._words[number]

    def _spelled(self, cohort: Cohort, sentence: PendingSentence, ends_window: bool) -> Word:
        adapter = sentence.adapter
        like_vislcg3 = adapter.like_vislcg3
        kept = self._merged(cohort.readings, like_vislcg3)
        readings = [self._lines(reading, cohort.pointers, adapter) for reading in kept]
        owners = [reading.owner for reading in kept]
        if cohort.removed is not None and self._settings.trace and not self._settings.trace_no_removed:
            for removal in (layout.DELAYED, layout.DELETED):
                removed = cohort.removed[removal]
                removed = self._merged(removed, True) if like_vislcg3 else sorted(removed, key=print_order_of)
                readings += [self._lines(reading, cohort.pointers, adapter) for reading in removed]
        text = cohort.text + adapter.line_end(cohort.prototype) if ends_window else cohort.text
        return adapter.result(cohort.prototype, cohort.surface(), readings, owners, text)

    def logged_word(self, cohort: Cohort, sentence: PendingSentence) -> Word:
        """A log shows every reading at work. Only in the final result are equal ones merged."""
        kept = [reading for reading in cohort.readings if not reading.is_magic]
        kept.sort(key=print_order_of)
        pointers = self.pointers.logged_tags(cohort)
        readings = [self._lines(reading, pointers, sentence.adapter) for reading in kept]
        owners = [reading.owner for reading in kept]
        return sentence.adapter.result(cohort.prototype, cohort.surface(), readings, owners, cohort.text)

    def _merged(self, readings: list[CgReading], like_vislcg3: bool) -> list[CgReading]:
        """Those that are printed, in that order."""
        kept = [reading for reading in readings if not reading.is_magic]
        if len(kept) < 2:
            return kept
        if not like_vislcg3:
            firsts: dict[tuple[object, ...], CgReading] = {}
            for reading in kept:
                firsts.setdefault(reading.content(True, self._is_ordered), reading)
            kept = list(firsts.values())
        elif not self._settings.split_mappings:
            kept = self._with_mappings_merged(kept)
        kept.sort(key=print_order_of)
        return kept

    def _lines(
        self, reading: CgReading, pointers: tuple[str, ...], adapter: CohortAdapter
    ) -> list[ReadingLine]:
        """As they are printed."""
        settings = self._settings
        lines: list[ReadingLine] = []
        level: CgReading | None = reading
        while level is not None:
            line = level.line
            if self._is_plain or not settings.show_end_tags:
                line = line.without_tag(WINDOW_END)
            if self._hides_pointers:
                line = self._pointer_reader.without_pointers(line, adapter.pointer_prefix)
            if not self._is_plain and settings.unique_tags:
                line = line.with_texts(list(dict.fromkeys(line.texts())))
            added = pointers
            if pointers and adapter.is_stream and not adapter.like_vislcg3:
                is_first = level is reading if self._is_left_to_right else level.subreading is None
                added = self.pointers.as_cg_proc_writes(pointers, level is reading, is_first)
            if level.hits is not None:
                added += tuple([self._hit_tag(hit) for hit in level.hits])
            lines.append(line.with_tags(line.baseform, line.all_tags() + added, "") if added else line)
            level = level.subreading
        return lines

    def _hit_tag(self, hit: CgRule | str) -> str:
        return hit if isinstance(hit, str) else hit.trace_tag(self._settings.trace_name_only)

    def _with_mappings_merged(self, readings: list[CgReading]) -> list[CgReading]:
        """For vislcg3, readings that differ only in their mapping tags are one, with all those tags."""
        kept: list[CgReading] = []
        places: dict[tuple[object, ...], int] = {}  # in `kept`, by content
        further: dict[int, list[str]] = {}  # the mapping tags that each kept reading takes on
        for reading in readings:
            at = places.setdefault(self._content(reading), len(kept))
            mapping = reading.line.mapping
            if at == len(kept):
                kept.append(reading)
            elif mapping and not kept[at].line.mapping:
                kept[at] = reading
            elif mapping and mapping != kept[at].line.mapping and mapping not in further.get(at, ()):
                further.setdefault(at, []).append(mapping)
        if len(kept) == len(readings):
            return kept
        for at in range(len(kept)):
            line = kept[at].line
            # A quirk: where any readings merge, each mapping tag of the cohort moves to the end of its line.
            if at in further or line.tags_after_mapping:
                kept[at] = kept[at].copy()
                tags = (*line.tags, line.mapping, *further.get(at, ()))
                kept[at].line = line.with_tags(line.baseform, tags, "")
        return kept

    def _content(self, reading: CgReading) -> tuple[object, ...]:
        """In a trace, readings also differ by the rules that have acted on them."""
        content = reading.content(self._is_ordered, self._is_ordered)
        level: CgReading | None = reading
        while level is not None:
            if level.hits is not None:
                content += (len(content), *level.hits)
            level = level.subreading
        return content
