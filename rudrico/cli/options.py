"""The options that several commands share."""

from __future__ import annotations

import argparse
import os
from collections.abc import Iterable, Iterator, Sequence

from rudrico.cli.terminal import say
from rudrico.core.program import Program
from rudrico.files.decoding import text_encoding
from rudrico.files.writing import utf8
from rudrico.formats.options import DEFAULT_MAX_WORDS, Options
from rudrico.formats.reader import Reader
from rudrico.formats.registry import FORMATS
from rudrico.formats.tagmap import TagMap
from rudrico.language.layers import read_sources, tag_map_for
from rudrico.language.source import RuleSource
from rudrico.limits import SENTENCE_WORDS
from rudrico.locations import brings_analyser
from rudrico.model import Sentence
from rudrico.pipeline.loading import analyser_for, load_program, load_tag_map, warnings_of
from rudrico.pipeline.sightings import Sightings

TYPE_CHECKING = False  # most runs need neither
if TYPE_CHECKING:
    from rudrico.formats.raw.user_words import UserWords
    from rudrico.taggers.trained import Trained


def _formatter(prog: str) -> argparse.HelpFormatter:
    # With a width given, argparse does not import shutil to ask for one.
    return argparse.RawDescriptionHelpFormatter(prog, max_help_position=30, width=100)


def new_parser(
    command: str, description: str, examples: str, usage: str | None = None
) -> argparse.ArgumentParser:
    """Abbreviations are off: each would be one more spelling to keep working."""
    return argparse.ArgumentParser(
        f"rudrico {command}".strip(),
        usage,
        description,
        f"examples:{examples}",
        [],
        _formatter,
        allow_abbrev=False,
    )


def user_text(argument: str) -> str:
    """An argument that is text, not a path. In an ASCII locale its bytes arrive undecoded."""
    return utf8(argument).decode()


def encoding_name(label: str) -> str:
    if name := text_encoding(label):
        return name
    raise argparse.ArgumentTypeError(f"unknown encoding {label!r}")


def positive(text: str) -> int:
    if text.isdecimal() and int(text) > 0:
        return int(text)
    raise argparse.ArgumentTypeError(f"expected a whole number above 0, not {text!r}")


def positives(text: str) -> list[int]:
    return [positive(part.strip()) for part in text.split(",")]


def share(text: str) -> float:
    """0.98, 98 and 98% are the same."""
    try:
        number = float(text.removesuffix("%").replace(",", "."))
    except ValueError:
        number = -1
    number /= 100 if number > 1 or text.endswith("%") else 1
    if 0 <= number <= 1:
        return number
    raise argparse.ArgumentTypeError(f"expected a share such as 0.98, not {text!r}")


def names(text: str) -> list[str]:
    if listed := user_text(text).replace(",", " ").split():
        return listed
    raise argparse.ArgumentTypeError("expected one or more names, separated by commas")


def add_rules(parser: argparse.ArgumentParser, required: bool = True) -> None:
    about = (
        "a rule file, a Constraint Grammar, a list of those, or a shipped set such as `pt`; may be repeated"
    )
    parser.add_argument("-r", "--rules", action="append", default=[], required=required, help=about)
    parser.add_argument("--no-cache", action="store_true", help="do not use the cache of compiled rules")
    about = "the encoding of the rule files and the tag map (default: detected)"
    parser.add_argument("--rules-encoding", type=encoding_name, metavar="NAME", help=about)


def add_rule_files(parser: argparse.ArgumentParser) -> None:
    """For a command whose subject is the rules, and which `with_rule_files` parses."""
    parser.add_argument("files", nargs="*", metavar="RULES", help="the same as -r RULES")
    add_rules(parser, required=False)


def with_rule_files(parser: argparse.ArgumentParser, argv: Sequence[str]) -> argparse.Namespace:
    arguments = parser.parse_intermixed_args(argv)
    arguments.rules = [*arguments.rules, *arguments.files]
    if not arguments.rules:
        parser.error("name the rules")
    return arguments


def add_model(parser: argparse.ArgumentParser) -> None:
    about = (
        "a tagger's model, or the shipped `pt` or `pt/ud`, to keep one of the readings that the rules leave"
    )
    parser.add_argument("-m", "--model", help=about)
    about = "with a ranker: keep every reading that is at least this likely, such as 0.1"
    parser.add_argument("--threshold", type=share, metavar="SHARE", help=about)


def add_source(parser: argparse.ArgumentParser, formats: Sequence[str]) -> None:
    add = parser.add_argument
    add("--from", dest="input_format", choices=formats, help="the input format (default: detected)")
    add("--encoding", type=encoding_name, metavar="NAME", help="the input's encoding (default: detected)")


def add_reading(parser: argparse.ArgumentParser, formats: Sequence[str] = FORMATS) -> None:
    add_source(parser, formats if "text" in formats else (*formats, "text"))
    add = parser.add_argument
    if "text" not in formats:  # where it is, it means tokenised text
        about = (
            "for plain text: an Apertium direction, an lttoolbox transducer or a model (default: by -r or -m)"
        )
        add("--analyser", metavar="NAME", help=about)
        about = "for plain text: a file of abbreviations, one a line; may be repeated"
        add("--abbreviations", action="append", default=[], metavar="FILE", help=about)
        about = "for plain text: a file of words, each with its lemma and tags; may be repeated"
        add("--lexicon", action="append", default=[], metavar="FILE", help=about)
        about = "for plain text: what the signs that an analyser passes over are to the rules (default: gaps)"
        add("--signs", choices=("gaps", "words"), help=about)
        about = "for plain text: whether a model splits multiword tokens such as `do` (default: split)"
        add("--multiwords", choices=("split", "keep"), help=about)
    add("--tags", metavar="MAP", help="a tag map, or `none` (default: the tags.map beside the rules)")
    about = "the words that end a sentence in a stream, separated by spaces (default: '. ! ? ... … ¶')"
    add("--delimiters", action="append", type=user_text, metavar="WORDS", help=about)
    about = f"where to cut a stream that has no delimiter (default: {DEFAULT_MAX_WORDS})"
    add("--max-words", type=positive, default=DEFAULT_MAX_WORDS, metavar="N", help=about)


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", default="-", metavar="OUT", help="where to write (default: standard output)"
    )


def add_column(parser: argparse.ArgumentParser) -> None:
    about = "the column of CoNLL-U for a model's bare tags (default: chosen from the tags)"
    parser.add_argument("--column", type=str.upper, choices=("UPOS", "XPOS", "FEATS"), help=about)


def tag_map_of(name: str | None, encoding: str | None = None) -> TagMap | None:
    return load_tag_map(name, say, encoding) if name and name != "none" else None


def reading_options(
    arguments: argparse.Namespace, plain_format: str | None = None, program: Program | None = None
) -> Options:
    model = getattr(arguments, "model", None)
    trained = model_of(arguments) if model and not plain_format else None
    named = getattr(arguments, "analyser", None)
    brought = [*getattr(arguments, "rules", ()), *([model] if model and brings_analyser(model) else [])]
    tags = arguments.tags or tag_map_for(brought)
    reading = Options(
        analyser=None if plain_format else analyser_for(named, brought, trained),
        for_grammar=bool(program and program.grammars),
        input_format=arguments.input_format,
        plain_format=plain_format,
        encoding=arguments.encoding,
        tags=tag_map_of(tags, getattr(arguments, "rules_encoding", None)),
        delimiters=arguments.delimiters and " ".join(arguments.delimiters).split(),
        max_words=min(arguments.max_words, SENTENCE_WORDS - 1),
    )
    reading.expects_text = bool(named and not plain_format)
    reading.user_words = _user_words(arguments)
    reading.signs_are_words = getattr(arguments, "signs", None) == "words"
    reading.keeps_multiwords = getattr(arguments, "multiwords", None) == "keep"
    return reading


def _user_words(arguments: argparse.Namespace) -> UserWords | None:
    if not (getattr(arguments, "abbreviations", None) or getattr(arguments, "lexicon", None)):
        return None
    from rudrico.formats.raw.user_words import UserWords

    return UserWords.read(arguments.abbreviations, arguments.lexicon, say)


def model_of(arguments: argparse.Namespace) -> Trained:
    """That of -m. It is loaded once, as it may serve both as the analyser and as the last stage."""
    from rudrico.taggers.storage import load_model

    if "loaded_model" not in arguments:
        arguments.loaded_model = load_model(arguments.model, say)
    model: Trained = arguments.loaded_model
    return model


def program_of(arguments: argparse.Namespace, sources: Sequence[RuleSource] | None = None) -> Program:
    program = load_program(sources_of(arguments) if sources is None else sources, not arguments.no_cache)
    for warning in warnings_of(program):
        say(warning)
    return program


def total_size(paths: Sequence[str]) -> int | None:
    return sum(map(os.path.getsize, paths)) if all(map(os.path.isfile, paths)) else None


def sources_of(arguments: argparse.Namespace) -> list[RuleSource]:
    return read_sources(arguments.rules, say, arguments.rules_encoding)


def sentences_of(paths: Sequence[str], reading: Options, with_offsets: bool = False) -> Iterator[Sentence]:
    """Leaving LOW and HIG out of the annotations makes equal words one object, which is much faster."""
    for path in paths:
        yield from Reader(path, reading, say).sentences(lift_offsets=not with_offsets)


def seen_by(program: Program, sentences: Iterable[Sentence], reading: Options) -> Iterator[Sentence]:
    """The same sentences; and after the last, a warning if the rules test nothing that they have."""
    sightings = Sightings()
    for sentence in sentences:
        sightings.has_words |= len(sentence) > 0
        sightings.property_names.update(
            name for word in sentence for each in word.annotations for name, _ in each.properties
        )
        yield sentence
    if warning := sightings.blindness(program, reading.tags):
        say(warning)


def add_gold(parser: argparse.ArgumentParser, required: bool) -> None:
    about = "the same text with the right readings, in any format; may be repeated"
    parser.add_argument("--gold", action="append", required=required, help=about)
    about = "the properties that make up a reading's category (default: CAT or UPOS)"
    parser.add_argument("--properties", type=names, metavar="A,B", help=about)
    add_features(parser)


def add_features(parser: argparse.ArgumentParser) -> None:
    about = "what a right reading may not contradict (default: the tag map's list, else all that both have)"
    parser.add_argument("--features", type=names, metavar="A,B", help=about)


def add_report(parser: argparse.ArgumentParser) -> None:
    styles = parser.add_mutually_exclusive_group()
    styles.add_argument(
        "--format", choices=("text", "json", "csv"), help="(default: by the name of -o, else text)"
    )
    styles.add_argument(
        "--json", dest="format", action="store_const", const="json", help="the same as --format json"
    )
    styles.add_argument(
        "--csv", dest="format", action="store_const", const="csv", help="the same as --format csv"
    )
    add_output(parser)


def report_style(arguments: argparse.Namespace) -> str:
    extension: str = arguments.output.rpartition(".")[2].lower()
    return arguments.format or (extension if extension in ("json", "csv") else "text")
