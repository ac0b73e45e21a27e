"""`rudrico train`."""

from __future__ import annotations

import argparse
import time
from collections.abc import Sequence

from rudrico.cli import options
from rudrico.cli.terminal import Progress, counted, say
from rudrico.files.writing import Output
from rudrico.formats.registry import FORMATS
from rudrico.taggers.base import METHODS, Settings
from rudrico.taggers.mbt import parse_pattern
from rudrico.taggers.storage import save_model
from rudrico.taggers.trained import Trained
from rudrico.workbench.corpus import default_properties, tagged_corpus

_EXAMPLES = """
  rudrico train train.conllu -o pt.model
  rudrico train gold.xml -o pt.model --method hmm --properties CAT,NUM
  rudrico train tagged.txt -o pt.model --method hybrid --first-stage mbt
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
    add("corpora", nargs="+", metavar="CORPUS")
    add("-o", "--output", required=True, metavar="MODEL")
    add("--properties", type=options.names, metavar="A,B", help="what makes up a tag (default: UPOS or CAT)")
    add("--method", choices=list(METHODS), help="(default: %(default)s)")
    for flag, kind, about in (
        ("--iterations", options.positive, "perceptron: passes over the corpus"),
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
    first_stages = [method for method in METHODS if method != "hybrid"]
    add("--first-stage", choices=first_stages, help="hybrid: the method to correct (default: %(default)s)")
    parser.set_defaults(**Settings()._asdict())
    options.add_reading(parser, (*FORMATS, "tagged"))
    return parser


def main(argv: Sequence[str]) -> None:
    arguments = _parser().parse_intermixed_args(argv)
    started = time.monotonic()
    settings = Settings(**{name: getattr(arguments, name) for name in Settings._fields})
    # Opened first, so that a bad path is known before the work and not after it.
    with Output(arguments.output, compress=True) as output, Progress(unit="step") as progress:
        sentences = list(
            options.sentences_of(arguments.corpora, options.reading_options(arguments, "tagged"))
        )
        properties = arguments.properties or default_properties(sentences)
        corpus = tagged_corpus(sentences, properties, arguments.corpora[0])
        del sentences
        model = Trained.train(corpus, settings, properties, progress.stage)
        save_model(model, output)
    size = (
        f"{counted(sum(len(each.words) for each in corpus), 'word')}, "
        f"{counted(len(model.lexicon.tags), 'tag')}"
    )
    say(f"trained {settings.method} on {size}, in {time.monotonic() - started:.1f} s")
