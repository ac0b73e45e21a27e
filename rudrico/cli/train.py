"""`rudrico train`."""

from __future__ import annotations

import argparse
import os
import time
from collections.abc import Sequence

from rudrico.cli import options
from rudrico.cli.terminal import Progress, counted, say
from rudrico.files.writing import Output
from rudrico.formats.registry import FORMATS
from rudrico.taggers.base import METHODS, Settings
from rudrico.taggers.language_training import train_language
from rudrico.taggers.mbt import parse_pattern
from rudrico.taggers.storage import save_model
from rudrico.taggers.trained import Trained, named_tag
from rudrico.workbench.corpus import (
    default_properties,
    most_tags,
    tagged_corpus,
    whole_properties,
    written_sentence,
)

_EXAMPLES = """
  rudrico train train.conllu -o pt.model
  rudrico train gold.xml -o pt.model --method hmm --properties CAT,NUM
  rudrico train tagged.txt -o pt.model --method hybrid --first-stage mbt
  rudrico train train.conllu -o whole.model --method ranker
  rudrico train danish.conllu -o da.model --analyser dan-swe
  rudrico train analysed.xml --gold train.conllu --tags pt -o whole.model
"""


def _pattern(text: str) -> str:
    try:
        parse_pattern(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return text


def _parser() -> argparse.ArgumentParser:
    parser = options.new_parser("train", "Train a tagger on CoNLL-U, gold XML or word/TAG text.", _EXAMPLES)
    add = parser.add_argument
    add("inputs", nargs="+", metavar="CORPUS")
    add("-o", "--output", required=True, metavar="MODEL")
    about = "what makes up a tag (default: UPOS or CAT; for the ranker, that and then all the others)"
    add("--properties", type=options.names, metavar="A,B", help=about)
    add("--method", choices=list(METHODS), help="(default: perceptron; with --gold or --analyser, ranker)")
    add("--gold", action="append", help="ranker: the right readings, where CORPUS is analysed or plain text")
    options.add_features(parser)
    options.add_rules(parser, required=False)
    about = "a line to keep in the model, such as whose corpus this is"
    add("--credit", type=options.user_text, action="append", default=[], metavar="TEXT", help=about)
    about = "with --gold: the shipped language whose UD model guesses for the words that the analyser lacks"
    add("--guesses-from", choices=["pt"], help=about)
    for flag, kind, about in (
        ("--iterations", options.positive, "perceptron, ranker: passes over the corpus"),
        ("--suffix-support", options.positive, "hmm: the occurrences that a suffix needs"),
        ("--suffix-share", options.share, "hmm: or else, the share of its parent's occurrences"),
        ("--suffix-words", options.positive, "hmm: the distinct words that a suffix needs"),
        ("--first-threshold", options.positive, "rdr, hybrid: the net gain that a rule needs"),
        ("--second-threshold", options.positive, "rdr, hybrid: the gain that an exception needs"),
        ("--known-pattern", _pattern, "mbt: the features of known words"),
        ("--unknown-pattern", _pattern, "mbt: the features of unknown words"),
    ):
        add(
            flag,
            type=kind,
            metavar="LETTERS" if kind is _pattern else "N",
            help=f"{about} (default: %(default)s)",
        )
    first_stages = [method for method in METHODS if method not in ("hybrid", "ranker")]
    add("--first-stage", choices=first_stages, help="hybrid: the method to correct (default: %(default)s)")
    parser.set_defaults(**Settings()._asdict() | {"method": None})
    options.add_reading(parser, (*FORMATS, "tagged"))
    return parser


def _from_gold(arguments: argparse.Namespace, settings: Settings, progress: Progress) -> tuple[Trained, str]:
    reading = options.reading_options(arguments, "tagged")
    ranks = settings.method == "ranker"
    sentences = list(options.sentences_of(arguments.inputs, reading))
    properties = arguments.properties or default_properties(sentences)
    if ranks and not arguments.properties:
        properties = whole_properties(sentences, reading.tags)
    tag = (lambda each: named_tag(each.properties, properties)) if ranks else None
    corpus = tagged_corpus(sentences, properties, arguments.inputs[0], tag, most_tags(ranks))
    written = [written_sentence(each) for each in sentences if len(each)] if ranks else []
    del sentences
    if ranks:
        analyser = arguments.analyser
        model = train_language(
            corpus,
            written,
            properties,
            chooses_xpos=bool(arguments.properties),
            analyser=os.path.abspath(analyser) if analyser and os.path.isfile(analyser) else analyser,
            settings=settings,
            progress=progress.stage,
            note=say,
        )
    else:
        model = Trained.train(corpus, settings, properties, progress.stage)
    words = sum(len(each.words) for each in corpus)
    return model, f"{counted(words, 'word')}, {counted(len(model.lexicon.tags), 'tag')}"


def _from_readings(
    arguments: argparse.Namespace, settings: Settings, progress: Progress
) -> tuple[Trained, str]:
    from rudrico.cli.gold import aligned_text
    from rudrico.learning.material import Passage, applied
    from rudrico.learning.ranking import train_ranker
    from rudrico.pipeline.loading import engine_for

    program = options.program_of(arguments)
    sentences, links, criteria = aligned_text(
        arguments, [program], arguments.properties and arguments.properties[:1]
    )
    passages = list(map(Passage, sentences, links))
    # The ranker may run with these rules or without, so it also sees the text as they join and split it.
    recut = [each for each in applied(engine_for(program), passages) if each.is_recut()]
    model = train_ranker(passages + recut, criteria, arguments.properties, settings, progress.stage)
    return model, counted(sum(map(len, sentences)), "word")


def main(argv: Sequence[str]) -> None:
    parser = _parser()
    arguments = parser.parse_intermixed_args(argv)
    arguments.method = arguments.method or (
        "ranker" if arguments.gold or arguments.analyser else Settings().method
    )
    if arguments.gold and arguments.method != "ranker":
        parser.error(
            "--gold is for the ranker. The other methods learn from the gold alone: name it as CORPUS"
        )
    if not arguments.gold and (arguments.rules or arguments.features or arguments.guesses_from):
        parser.error("-r, --features and --guesses-from go with --gold")
    if arguments.analyser and arguments.method != "ranker":
        parser.error("--analyser is for the ranker")
    started = time.monotonic()
    settings = Settings(**{name: getattr(arguments, name) for name in Settings._fields})
    # Opened first, so that a bad path is known before the work and not after it.
    with Output(arguments.output, compress=True) as output, Progress(unit="step") as progress:
        model, size = (_from_readings if arguments.gold else _from_gold)(arguments, settings, progress)
        model.credit = arguments.credit
        model.completed_by = arguments.guesses_from
        save_model(model, output)
    say(f"trained {settings.method} on {size}, in {time.monotonic() - started:.1f} s")
