"""Each sentence's steps, as text for people and as records for programs."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from rudrico.engine.edits import Edit
from rudrico.engine.engine import Engine
from rudrico.errors import UsageError, place
from rudrico.model import Annotation, Segment, fold, nfc, number_of, origin
from rudrico.workbench import notation
from rudrico.workbench.history import History, removed_indexes
from rudrico.workbench.report import WIDTH, wrap

if TYPE_CHECKING:
    from rudrico.engine.edits import AnyRule

_BOLD = "1"
_DIM = "2"
_RED = "31"
_GREEN = "32"
_YELLOW = "33"
_CYAN = "36"


def find_rules(engine: Engine, wanted: str) -> list[AnyRule]:
    """By name, by `file:line`, or by line alone. Raises UsageError."""
    rules = engine.all_rules()
    file, _, line = wanted.rpartition(":")
    named = [rule for rule in rules if rule.name == nfc(wanted)] or [
        rule
        for rule in rules
        if str(rule.line) == line and (os.sep + rule.file).endswith(os.sep + file if file else "")
    ]
    if not named:
        raise UsageError(f"no rule is named {wanted!r} or starts there: give a name, or FILE:LINE")
    return named


@dataclass(frozen=True)
class TraceStep:
    number: int
    edit: Edit
    matched: Sequence[Segment]

    def marked_match(self) -> str:
        """The words that the rule matched, with its body in brackets."""
        start = self.edit.position - self.edit.start
        parts = self.matched[:start], self.edit.before, self.matched[start + len(self.edit.before) :]
        left, body, right = map(notation.surfaces_text, parts)
        return f"{left} [{body}] {right}".strip()

    def removed(self) -> list[tuple[Segment, Annotation]]:
        pairs = zip(self.edit.before, self.edit.after, strict=True) if self.edit.kind == "choose" else ()
        return [(old, old.annotations[index]) for old, new in pairs for index in removed_indexes(old, new)]


def steps_of(history: History) -> Iterator[TraceStep]:
    for number, (edit, (segments, _)) in enumerate(zip(history.edits, history.states(), strict=False), 1):
        yield TraceStep(number, edit, segments[edit.start : edit.end])


@dataclass(frozen=True)
class Selection:
    """Empty means all."""

    words: frozenset[str] = frozenset()
    rules: frozenset[int] = frozenset()

    def steps(self, history: History) -> list[TraceStep] | None:
        """None if the sentence is not to be shown at all."""
        steps = [
            step
            for step in steps_of(history)
            if (not self.rules or step.edit.rule.number in self.rules)
            and (not self.words or self._has_word([*step.edit.before, *step.edit.after]))
        ]
        loops = any(rule.number in self.rules for loop in history.loops for rule in loop.rules)
        shown = loops if self.rules else not self.words or self._has_word(history.sentence.segments)
        return steps if steps or shown else None

    def _has_word(self, segments: Sequence[Segment]) -> bool:
        return any(fold(segment.surface) in self.words for segment in segments)


def heading(history: History) -> str:
    sentence = history.sentence
    where = f"{place(*origin(sentence))}: sentence {number_of(sentence)}"
    return "\n".join(wrap(f"{where}: {notation.text_with_gaps(sentence)}", 4))


def trace_text(history: History, steps: Sequence[TraceStep], colour: bool) -> str:
    def paint(code: str, text: str) -> str:
        return f"\x1b[{code}m{text}\x1b[0m" if colour else text

    lines = [paint(_BOLD, heading(history))]
    for step in steps:
        edit = step.edit
        start = f"{step.number:3}. {edit.rule.label}:"
        match = f"{edit.kind} {step.marked_match()}"
        lines.append(f"{step.number:3}. {paint(_CYAN, edit.rule.label)}:")
        if len(start) + len(match) < WIDTH:
            lines[-1] += " " + match
        else:
            lines += wrap("     " + match, 7)
        if edit.kind == "choose":
            gone = [notation.word_text(Segment(word.surface, [reading])) for word, reading in step.removed()]
            lines += [paint(_RED, f"       - {text}") for text in gone]
        elif edit.kind != "control":
            lines += [paint(_RED, f"       - {notation.word_text(word)}") for word in edit.before]
            lines += [paint(_GREEN, f"       + {notation.word_text(word)}") for word in edit.after]
    lines += [paint(_YELLOW, f"     {loop.summary}") for loop in history.loops]
    if not steps and not history.loops:
        lines.append(paint(_DIM, "     no steps"))
    return "\n".join(lines) + "\n\n"


def _reading_record(annotation: Annotation) -> dict[str, Any]:
    return {"lemma": annotation.lemma, "properties": notation.visible_properties(annotation)}


def _word_records(segments: Sequence[Segment]) -> list[dict[str, Any]]:
    return [
        {"surface": s.surface, "annotations": list(map(_reading_record, s.annotations))} for s in segments
    ]


def rule_record(rule: AnyRule) -> dict[str, Any]:
    return {"name": rule.name, "file": rule.file, "line": rule.line}


def sentence_record(history: History) -> dict[str, Any]:
    file, _ = origin(history.sentence)
    return {"input": file, "sentence": number_of(history.sentence)}


def trace_records(history: History, steps: Sequence[TraceStep]) -> Iterator[dict[str, Any]]:
    for step in steps:
        edit = step.edit
        yield sentence_record(history) | {
            "step": step.number,
            "kind": edit.kind,
            "rule": rule_record(edit.rule),
            "start": edit.start,
            "position": edit.position,
            "matched": [segment.surface for segment in step.matched],
            "before": _word_records(edit.before),
            "after": _word_records(edit.after),
            "removed": [
                {"surface": word.surface, **_reading_record(reading)} for word, reading in step.removed()
            ],
        }
    for loop in history.loops:
        yield sentence_record(history) | {"kind": "loop", "rules": list(map(rule_record, loop.rules))}
