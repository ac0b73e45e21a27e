"""`rudrico eval`."""

from __future__ import annotations

import argparse
import gc
from collections.abc import Sequence
from functools import partial

from rudrico.cli import options
from rudrico.cli.gold import aligned_text
from rudrico.cli.main import kept_until_exit
from rudrico.cli.terminal import Progress, say
from rudrico.files.writing import write_text
from rudrico.formats.registry import FORMATS
from rudrico.language.layers import read_sources
from rudrico.model import nfc
from rudrico.pipeline.loading import engine_for
from rudrico.taggers.ranking import chooser_for
from rudrico.taggers.stages import tag_in
from rudrico.taggers.trained import Trained
from rudrico.workbench.accuracy import Accuracy, cross_validate
from rudrico.workbench.corpus import default_properties, most_tags, tagged_corpus
from rudrico.workbench.history import histories
from rudrico.workbench.readings import distinct_words, is_unknown
from rudrico.workbench.report import Report, render
from rudrico.workbench.scoring import Score, comparison
from rudrico.workbench.verdict import verdict

_EXAMPLES = """
  rudrico eval -r layers.txt --gold gold.xml input.xml
  rudrico eval -r new/layers.txt --against old/layers.txt --gold gold.conllu --tags pt input.xml
  rudrico eval -r pt -m pt.model --gold gold.xml input.xml
  rudrico eval -m pt.model dev.conllu
  rudrico eval -m pt.model train.conllu --folds 10
"""


def _parser() -> argparse.ArgumentParser:
    parser = options.new_parser("eval", "Measure rules, a tagger, or both against gold.", _EXAMPLES)
    add = parser.add_argument
    add(
        "inputs",
        nargs="*",
        metavar="INPUT",
        help="analysed text; or, with -m alone, the gold to tag from scratch",
    )
    options.add_rules(parser, required=False)
    options.add_model(parser)
    options.add_gold(parser, required=False)
    add("--against", action="append", metavar="RULES", help="other rules: show what -r fixed and broke")
    add("--folds", type=options.positive, metavar="K", help="cross-validate the model's method on the gold")
    add("--top", type=options.positive, default=15, metavar="N", help="rows of each text table (default: 15)")
    options.add_report(parser)
    options.add_reading(parser, (*FORMATS, "tagged"))
    return parser


def _from_scratch(model: Trained, paths: Sequence[str], arguments: argparse.Namespace) -> Report:
    sentences = list(options.sentences_of(paths, options.reading_options(arguments, "tagged")))
    properties = model.properties or default_properties(sentences)
    corpus = tagged_corpus(sentences, properties, paths[0], partial(tag_in, model), most_tags(model.ranks))
    if arguments.folds:
        with Progress(unit="step") as progress:
            return cross_validate(model, corpus, arguments.folds, progress.stage)
    accuracy = Accuracy()
    accuracy.add_corpus(model, corpus)
    return accuracy.report()


def _on_analysed_text(model: Trained | None, arguments: argparse.Namespace) -> Report:
    programs = [options.program_of(arguments)]
    if arguments.against:
        programs.append(
            options.program_of(arguments, read_sources(arguments.against, say, arguments.rules_encoding))
        )
    of_model = model.properties[: 1 if model.ranks else None] if model else None
    sentences, links, criteria = aligned_text(arguments, programs, arguments.properties or of_model)
    notes: dict[str, None] = {}
    stage = chooser_for(model, arguments.threshold) if model else None
    last_stage = (lambda sentence: stage.completed(stage(sentence, notes.setdefault))) if stage else None
    scores = [Score(criteria, last_stage) for _ in programs]
    kept_until_exit[:] = [links, scores]
    with Progress(len(sentences) * len(programs), unit="sentence") as progress:
        for program, score in zip(programs, scores, strict=True):
            for history, linked in zip(histories(engine_for(program), sentences), links, strict=True):
                score.add(history, linked)
                progress.advance(1)
    for note in notes:
        say(note)
    report = scores[0].report()
    if arguments.against:
        report = {"summary": report["summary"], **comparison(*scores), **report}
    if model and arguments.threshold is None:
        accuracy = Accuracy()
        analysed = {nfc(word.surface) for word in distinct_words(sentences) if not is_unknown(word)}
        accuracy.add_fates(scores[0].fates.all(), model.lexicon if model.lexicon.tags else analysed)
        report = {"summary": report["summary"], **accuracy.report(), **report}
    return report


def main(argv: Sequence[str]) -> None:
    parser = _parser()
    arguments = parser.parse_intermixed_args(argv)
    uses_rules = bool(arguments.rules or arguments.against)
    from_scratch = arguments.model and not uses_rules and bool(arguments.gold) != bool(arguments.inputs)
    if not from_scratch and not arguments.gold:
        parser.error("name the gold with --gold")
    if arguments.folds and not from_scratch:
        parser.error("--folds goes with -m and a gold corpus alone")
    model = options.model_of(arguments) if arguments.model else None
    if model and from_scratch:
        report = _from_scratch(model, arguments.gold or arguments.inputs, arguments)
    else:
        gc.disable()  # nearly all that scoring makes is kept to the end
        try:
            report = _on_analysed_text(model, arguments)
        finally:
            gc.freeze()
            gc.enable()
    style = options.report_style(arguments)
    opening = ""
    if style == "text" and "all_words" in report:
        opening = verdict(report)
        report = {"all_words": report["all_words"], **report}
    write_text(arguments.output, opening + render(report, style, arguments.top))
