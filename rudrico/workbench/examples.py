"""The examples that rules carry in comments: `# test: words -> words` and `# keep: words`."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import islice

from rudrico.core.program import Program
from rudrico.errors import RuleError
from rudrico.language import tree
from rudrico.language.source import RuleSource
from rudrico.model import Annotation, Segment, nfc
from rudrico.pipeline.loading import engine_for
from rudrico.workbench import notation
from rudrico.workbench.history import histories

_EXAMPLE = re.compile(r"(?:#+|//)\s*((?i:test|keep)) ?:(.*)")
ARROW = re.compile(r"(?<!\S)--?>(?!\S)")


@dataclass(frozen=True)
class Example:
    source: RuleSource
    at: int
    rule: int | None  # None for an example that stands apart, and runs through all layers
    given: list[notation.Sketch]
    gaps: dict[int, str]
    expected: str | None  # None: it must stay as it is


def _owner(file: tree.RuleFile, starts: list[int], comment: tree.Comment) -> tree.Statement | None:
    """The statement that the comment is in or beside, else right above, else right below."""
    index = bisect_left(starts, comment.at)
    before = file.statements[index - 1] if index else None
    after = next(iter(file.statements[index : index + 1]), None)
    text = file.source.text
    if before and "\n" not in text[before.end : comment.at]:
        return before
    if after and not re.search(r"\n\s*\n", text[comment.end : after.at]):
        return after
    return before if before and not re.search(r"\n\s*\n", text[before.end : comment.at]) else None


def find_examples(rule_set: tree.RuleSet) -> list[Example]:
    """Raises RuleError for those that cannot be read."""
    numbers = {
        (checked.file_number, checked.rule.at): number for number, checked in enumerate(rule_set.rules)
    }
    examples = []
    problems = []
    for file_number, file in enumerate(rule_set.files):
        starts = [statement.at for statement in file.statements]
        for comment in file.comments:
            if not (match := _EXAMPLE.fullmatch(comment.text)):
                continue
            keyword, text = match.groups()
            sides = ARROW.split(text)
            try:
                if len(sides) != (2 if keyword.lower() == "test" else 1) or not all(
                    side.strip() for side in sides
                ):
                    raise ValueError("an example is `test: words -> words` or `keep: words`")
                given, *_ = [notation.parse_words(side) for side in sides]
            except ValueError as error:
                problems.append(file.source.problem(comment.at, str(error)))
                continue
            owner = _owner(file, starts, comment)
            rule = numbers.get((file_number, owner.at)) if owner else None
            _, gaps = notation.split_words(sides[0])
            expected = sides[-1] if len(sides) > 1 else None
            examples.append(Example(file.source, comment.at, rule, given, gaps, expected))
    if problems:
        raise RuleError.of(problems)
    return examples


def fits(pairs: Sequence[tuple[str, str]], annotation: Annotation) -> bool:
    actual = {
        (nfc(name), nfc(value)) for name, value in (("lemma", annotation.lemma), *annotation.properties)
    }
    return all((nfc(name), nfc(value)) in actual for name, value in pairs)


def _is_as_sketched(sketch: notation.Sketch, segment: Segment) -> bool:
    """Only what the sketch mentions is compared, but no reading may be missing or left over."""
    surface, readings = sketch
    return nfc(surface) == nfc(segment.surface) and (
        not readings
        or (
            all(any(fits(pairs, annotation) for annotation in segment.annotations) for pairs in readings)
            and all(any(fits(pairs, annotation) for pairs in readings) for annotation in segment.annotations)
        )
    )


def _differences(example: Example, actual: Sequence[Segment]) -> Iterator[str]:
    given = list(map(notation.segment_of, example.given))
    if example.expected:
        texts, _ = notation.split_words(example.expected)
    else:
        texts = list(map(notation.word_text, given))
    sketches = notation.parse_words(example.expected) if example.expected else example.given
    surfaces = [nfc(surface) for surface, _ in sketches], [nfc(segment.surface) for segment in actual]
    for kind, start, stop, low, high in SequenceMatcher(None, *surfaces, autojunk=False).get_opcodes():
        if kind != "equal":
            yield f"expected  {' '.join(texts[start:stop])}"
            yield f"got       {notation.sentence_text(actual[low:high])}"
            continue
        for index, segment in zip(range(start, stop), actual[low:high], strict=True):
            if not (
                _is_as_sketched(sketches[index], segment) if example.expected else given[index] == segment
            ):
                yield f"expected  {texts[index]}"
                yield f"got       {notation.word_text(segment)}"


def failures(program: Program, examples: Sequence[Example]) -> Iterator[str]:
    """A report for each example that fails."""
    engine = engine_for(program)
    for example in examples:
        stop = engine.program.size if example.rule is None else engine.program.layer_around(example.rule).stop
        given = notation.sentence_with_gaps(list(map(notation.segment_of, example.given)), example.gaps)
        (history,) = histories(engine, [given])
        file = len(program.file_names) if example.rule is None else engine.rules[example.rule].file_number
        edits = history.edits[: history.count_before(stop, file)]
        actual, _ = next(islice(history.states(), len(edits), None))
        details = list(_differences(example, actual))
        details += [
            f"a layer was undone, for {loop}" for loop in history.loops if loop.rules[0].number < stop
        ]
        if (
            example.expected
            and example.rule is not None
            and all(e.rule.number != example.rule for e in edits)
        ):
            details.append(f"its rule, {engine.rules[example.rule].label}, did not apply")
        if details:
            details += [
                f"applied   {edit.rule.label} to {notation.surfaces_text(edit.before)}" for edit in edits
            ]
            line, column = example.source.position(example.at)
            yield "\n    ".join(
                [f"{example.source.name}:{line}:{column}: error: the example fails", *details]
            )
