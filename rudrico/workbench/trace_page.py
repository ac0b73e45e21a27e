"""A trace as one self-contained web page. Users' text reaches it only as JSON, and is shown only as text."""

from __future__ import annotations

import json
from collections.abc import Sequence
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from rudrico.errors import place
from rudrico.language.source import RuleSource
from rudrico.model import Segment, number_of
from rudrico.workbench import notation
from rudrico.workbench.grammars import RuleTexts
from rudrico.workbench.history import History, removed_indexes
from rudrico.workbench.trace import steps_of

if TYPE_CHECKING:
    from rudrico.engine.edits import AnyRule


class TracePage:
    def __init__(self, sources: Sequence[RuleSource]) -> None:
        self._texts = RuleTexts(sources)
        self._rules: dict[int, dict[str, Any]] = {}
        self._readings: dict[tuple[str, str], int] = {}
        self._sentences: list[dict[str, Any]] = []

    def _card(self, segment: Segment, made_by: int = 0) -> dict[str, Any]:
        """Each reading comes with the step that removed it, or 0."""
        texts = [
            (each.lemma, " ".join(f"{name}={value}" for name, value in notation.visible_properties(each)))
            for each in segment.annotations
        ]
        readings = [[self._readings.setdefault(text, len(self._readings)), 0] for text in texts]
        return {"surface": segment.surface, "readings": readings, "madeBy": made_by, "replacedBy": 0}

    def _note_rule(self, rule: AnyRule) -> int:
        if rule.number not in self._rules:
            self._rules[rule.number] = {
                "name": rule.name or "",
                "place": place(rule.file, rule.line or None),
                "text": self._texts.of(rule),
            }
        return rule.number

    def add(self, history: History) -> None:
        # For each segment, its card, after those of the words that it replaced.
        columns = [[self._card(segment)] for segment in history.sentence]
        steps = []
        for step in steps_of(history):
            edit = step.edit
            body = slice(edit.position, edit.position + len(edit.before))
            steps.append(
                {"rule": self._note_rule(edit.rule), "kind": edit.kind, "match": step.marked_match()}
            )
            if edit.kind in ("choose", "control"):
                for column, old, new in zip(columns[body], edit.before, edit.after, strict=True):
                    alive = [reading for reading in column[-1]["readings"] if not reading[1]]
                    for index in removed_indexes(old, new):
                        alive[index][1] = step.number
                continue
            for column in columns[body]:
                column[-1]["replacedBy"] = step.number
            replaced = [card for column in columns[body] for card in column]
            columns[body] = [[self._card(segment, step.number)] for segment in edit.after]
            if columns:  # REMCOHORT leaves no word in this place, so its card goes to a neighbour
                at = min(edit.position, len(columns) - 1)
                columns[at][-1:-1] = replaced
        self._sentences.append(
            {
                "number": number_of(history.sentence),
                "text": " ".join(segment.surface for segment in history.sentence),
                "words": [card for column in columns for card in column],
                "steps": steps,
                "loops": list(map(str, history.loops)),
            }
        )

    def html(self) -> str:
        data = {"rules": self._rules, "readings": list(self._readings), "sentences": self._sentences}
        embedded = json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
        return (
            files("rudrico.workbench")
            .joinpath("trace_page.html")
            .read_text("utf-8")
            .replace("TRACE_DATA", embedded)
        )
