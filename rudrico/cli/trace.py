"""`rudrico trace`."""

from __future__ import annotations

import argparse
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import chain, islice

from rudrico.cli import options
from rudrico.cli.terminal import say, wants_colour
from rudrico.core.rewrite.rules import RewriteRule
from rudrico.engine.edits import ModelChoice
from rudrico.engine.engine import Engine
from rudrico.errors import UsageError
from rudrico.files.writing import Output, utf8, write_text
from rudrico.language.source import RuleSource
from rudrico.model import Sentence, fold, number_of
from rudrico.pipeline.loading import engine_for
from rudrico.workbench import trace
from rudrico.workbench.history import History, histories

_EXAMPLES = """
  rudrico trace -r pt input.xml --sentence 3,10-12
  rudrico trace -r pt input.xml --word casa --why-not noun-after-determiner
  rudrico trace -r pt -m pt input.xml --html trace.html
"""


def _ranges(text: str) -> list[range]:
    bounds = [[options.positive(bound) for bound in part.strip().split("-", 1)] for part in text.split(",")]
    return [range(pair[0], pair[-1] + 1) for pair in bounds]


def _parser() -> argparse.ArgumentParser:
    parser = options.new_parser("trace", "Show each step that the rules take.", _EXAMPLES)
    add = parser.add_argument
    add("inputs", nargs="*", metavar="INPUT", help="(default: standard input)")
    options.add_rules(parser, required=False)
    options.add_model(parser)
    add(
        "--sentence",
        type=_ranges,
        action="extend",
        metavar="N,N-N",
        help="only these sentences, counted from 1",
    )
    add(
        "--word", type=options.user_text, action="append", default=[], help="only steps that change this word"
    )
    add(
        "--rule",
        type=options.user_text,
        action="append",
        default=[],
        help="only this rule: NAME or FILE:LINE",
    )
    add("--why-not", type=options.user_text, metavar="RULE", help="say why this rule did not apply to --word")
    styles = parser.add_mutually_exclusive_group()
    styles.add_argument("--json", action="store_true", help="write one JSON object a line")
    styles.add_argument("--html", metavar="FILE", help="write a self-contained page instead")
    add("--color", choices=("auto", "always", "never"), default="auto", help="(default: at a terminal)")
    options.add_output(parser)
    options.add_reading(parser)
    return parser


def _is_in(sentence: Sentence, wanted: list[range]) -> bool:
    return any(number_of(sentence) in each for each in wanted)


def _model_steps(arguments: argparse.Namespace) -> Callable[[History], None]:
    from rudrico.taggers.ranking import chooser_for
    from rudrico.workbench.model_steps import add_choices

    stage = chooser_for(options.model_of(arguments), arguments.threshold)
    return partial(add_choices, stage=stage, model=ModelChoice(arguments.model), note=cache(say))


def _histories(engine: Engine, arguments: argparse.Namespace) -> Iterator[History]:
    reading = options.reading_options(arguments, program=engine.program)
    wanted: list[range] | None = arguments.sentence
    add_choices = _model_steps(arguments) if arguments.model and not arguments.why_not else None
    unseen = {fold(word): word for word in arguments.word}
    for path in arguments.inputs or ["-"]:
        sentences = options.sentences_of([path], reading, engine.program.sees_offsets)
        seen = options.seen_by(engine.program, sentences, reading)
        if wanted and not engine.program.grammars:  # a grammar needs the sentences around them too
            seen = (
                each
                for each in islice(seen, max(numbers.stop for numbers in wanted) - 1)
                if _is_in(each, wanted)
            )
        for history in histories(engine, seen):
            if not wanted or _is_in(history.sentence, wanted):
                if add_choices:
                    add_choices(history)
                for word in (
                    chain(history.sentence, *(edit.after for edit in history.edits)) if unseen else ()
                ):
                    unseen.pop(fold(word.surface), None)
                yield history
            if wanted and number_of(history.sentence) >= max(each.stop for each in wanted) - 1:
                break
    where = "those sentences" if wanted else "the input"
    for text in () if arguments.why_not else unseen.values():
        say(f"rudrico: warning: the word {text!r} never occurs in {where}")


def _json_lines(records: Iterable[object]) -> str:
    return "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records)


def _steps(engine: Engine, selection: trace.Selection, arguments: argparse.Namespace) -> Iterator[str]:
    colour = wants_colour(arguments.color) and (arguments.output == "-" or arguments.color == "always")
    for history in _histories(engine, arguments):
        if (steps := selection.steps(history)) is None:
            continue
        yield (
            _json_lines(trace.trace_records(history, steps))
            if arguments.json
            else trace.trace_text(history, steps, colour)
        )


def _reasons(
    engine: Engine, sources: Sequence[RuleSource], words: frozenset[str], arguments: argparse.Namespace
) -> Iterator[str]:
    from rudrico.language.loader import load_rule_set
    from rudrico.workbench.grammars import GrammarExplainer
    from rudrico.workbench.notation import signs_in_gaps
    from rudrico.workbench.why_not import Explainer, sign_advice

    checked = load_rule_set(sources).rules
    rules = trace.find_rules(engine, arguments.why_not)
    explainers = [
        Explainer(checked[r.number], r.number, engine.program.layer_around(r.number))
        if isinstance(r, RewriteRule)
        else GrammarExplainer(engine, r, sources)
        for r in rules
        if not isinstance(r, ModelChoice)
    ]
    is_answered = False
    in_gaps: set[str] = set()
    for history in _histories(engine, arguments):
        answers = [
            (word, rule, answer)
            for word in sorted(words)
            for rule, explainer in zip(rules, explainers, strict=True)
            for answer in explainer.answers(history, word)
        ]
        is_answered = is_answered or bool(answers)
        in_gaps.update(word for word in words for gap in signs_in_gaps(history.sentence) if word in gap)
        if arguments.json:
            yield _json_lines(
                trace.sentence_record(history)
                | {
                    "word": word,
                    "number": answer.word,
                    "rule": trace.rule_record(rule),
                    "applied": answer.applied,
                }
                | {
                    "reason": answer.reason,
                    "culprit": answer.culprit and trace.rule_record(answer.culprit.rule),
                }
                for word, rule, answer in answers
            )
        elif answers:
            lines = [
                f"  {rule.label} at word {a.word} ({word}):\n    {a.reason}" for word, rule, a in answers
            ]
            yield "\n".join([trace.heading(history), *lines, "\n"])
    if not is_answered and in_gaps:
        raise UsageError(f"{min(in_gaps)!r} occurs, but {sign_advice(min(in_gaps))}")
    if not is_answered:
        raise UsageError(
            f"the word {', '.join(sorted(words))!r} does not occur before the end of that rule's layer"
        )


def main(argv: Sequence[str]) -> None:
    parser = _parser()
    arguments = parser.parse_intermixed_args(argv)
    if not (arguments.rules or arguments.model):
        parser.error("name the rules with -r")
    if arguments.why_not and (not arguments.word or arguments.html):
        parser.error("--why-not needs --word, and cannot go with --html")
    sources = options.sources_of(arguments)
    engine = engine_for(options.program_of(arguments, sources))
    rules = frozenset(rule.number for wanted in arguments.rule for rule in trace.find_rules(engine, wanted))
    selection = trace.Selection(frozenset(map(fold, arguments.word)), rules)
    if arguments.html:
        from rudrico.workbench.trace_page import TracePage

        page = TracePage(sources)
        for history in _histories(engine, arguments):
            if selection.steps(history) is not None:
                page.add(history)
        write_text(arguments.html, page.html())
        return
    texts = (
        _reasons(engine, sources, selection.words, arguments)
        if arguments.why_not
        else _steps(engine, selection, arguments)
    )
    with Output(arguments.output) as output:
        for text in texts:
            output.write(utf8(text))
