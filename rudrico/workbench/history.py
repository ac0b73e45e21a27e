"""What happened to one sentence: the engine's edits, and the states between them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from rudrico.core.rewrite.rules import RewriteRule
from rudrico.engine.edits import Edit
from rudrico.engine.engine import Engine, Outcome
from rudrico.model import Segment, Sentence, Span, gap_origins, layout_of, make_sentence, spans_of

State = tuple[Sequence[Segment], Sequence[Span]]


class History:
    def __init__(self, outcome: Outcome) -> None:
        self.sentence, self.result, self.loops, self.log = outcome
        self.edits = [entry for entry in self.log if isinstance(entry, Edit)]

    def states(self) -> Iterator[State]:
        """The sentence before each edit, and at the end. Each state is reused for the next."""
        segments = list(self.sentence)
        spans = list(spans_of(self.sentence))
        for edit in self.edits:
            yield segments, spans
            body = slice(edit.position, edit.position + len(edit.before))
            segments[body] = edit.after
            spans[body] = edit.spans_after()
        yield segments, spans

    def sentences(self) -> Iterator[Sentence]:
        """The same states as sentences, which know their gaps."""
        origins = list(gap_origins(self.sentence))
        for (segments, spans), edit in zip(self.states(), [*self.edits, None], strict=True):
            yield make_sentence(segments, layout_of(self.sentence), list(spans), list(origins))
            if edit:
                body = slice(edit.position, edit.position + len(edit.before))
                origins[body] = edit.gaps_after(origins[body])

    def count_before(self, rule: int, file: int) -> int:
        """How many edits were made before the layer of this file that starts with this rule."""
        return sum(
            edit.rule.number < rule if isinstance(edit.rule, RewriteRule) else edit.rule.file_number < file
            for edit in self.edits
        )


def histories(engine: Engine, sentences: Iterable[Sentence]) -> Iterator[History]:
    return map(History, engine.apply_all(sentences, logs=True))


def removed_indexes(before: Segment, after: Segment) -> list[int]:
    """Which annotations a filter took. Equal annotations always share their fate."""
    kept = set(after.annotations)
    return [index for index, annotation in enumerate(before.annotations) if annotation not in kept]
