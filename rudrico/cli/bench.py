"""`rudrico bench`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from itertools import islice

from rudrico.cli import options
from rudrico.cli.terminal import Progress, say
from rudrico.errors import UsageError
from rudrico.files.writing import Output, write_text
from rudrico.formats.reader import Reader
from rudrico.language.loader import load_rule_set
from rudrico.workbench import studies
from rudrico.workbench.costs import costs_of
from rudrico.workbench.report import Row, render

_EXAMPLES = """
  rudrico bench -r layers.txt corpus.xml --files segmentation.rules --plot layers.png
  rudrico bench -r pt corpus.xml --study text -o times.csv
  rudrico bench -r layers.txt corpus.xml --study rules
"""
_DEAREST_SHOWN = 15


def _file_numbers(wanted: Sequence[str], file_names: Sequence[str]) -> set[int]:
    numbers: set[int] = set()
    for name in (name for text in wanted for name in text.split(",")):
        named = {n for n, path in enumerate(file_names) if (os.sep + path).endswith(os.sep + name)}
        if not named:
            raise UsageError(f"--files: {name!r} is not one of the rule files: {', '.join(file_names)}")
        numbers |= named
    return numbers


def main(argv: Sequence[str]) -> None:
    parser = options.new_parser(
        "bench", "Time your rules by layer size, by text size, or one by one.", _EXAMPLES
    )
    add = parser.add_argument
    add("input", metavar="INPUT")
    options.add_rules(parser)
    add("--study", choices=("layers", "text", "both", "rules"), default="layers", help="(default: layers)")
    add("--sizes", type=options.positives, default=studies.LAYER_SIZES, metavar="N,N", help="rules per layer")
    add("--files", action="append", metavar="NAME", help="re-layer only this rule file; may be repeated")
    add(
        "--sentences",
        type=options.positive,
        default=1000,
        metavar="N",
        help="for the studies of layers and rules (default: 1000)",
    )
    add(
        "--text-sizes", type=options.positives, default=studies.TEXT_SIZES, metavar="N,N", help="in sentences"
    )
    add(
        "--repeat",
        type=options.positive,
        default=3,
        metavar="N",
        help="runs to take the median of (default: 3)",
    )
    add("--plot", metavar="FILE", help="draw the times, as .png, .svg or .pdf (needs the `plot` extra)")
    options.add_report(parser)
    options.add_reading(parser)
    arguments = parser.parse_args(argv)
    image_format = (arguments.plot or "").rpartition(".")[2].lower()
    if arguments.plot:
        if arguments.study == "rules":
            parser.error("--plot draws only the studies of layers and text")
        if image_format not in ("png", "svg", "pdf"):
            parser.error("--plot writes .png, .svg or .pdf")
        studies.require_plotting()
    sources = options.sources_of(arguments)
    program = options.program_of(arguments, sources)
    reading = options.reading_options(arguments)
    if arguments.study == "rules":
        sentences = islice(
            options.sentences_of([arguments.input], reading, program.sees_offsets), arguments.sentences
        )
        costs = costs_of(program, load_rule_set(sources), list(sentences))
        write_text(arguments.output, render(dict(costs), options.report_style(arguments), _DEAREST_SHOWN))
        return
    if program.grammars:
        parser.error("a Constraint Grammar has no layers to resize: time its rules with `--study rules`")
    files = _file_numbers(arguments.files, program.file_names) if arguments.files else None
    most = (
        arguments.sentences
        if arguments.study == "layers"
        else max(arguments.sentences, *arguments.text_sizes)
    )
    results: dict[str, list[Row]] = {}
    with Progress(unit="run") as progress:
        reader = Reader(arguments.input, reading, say)
        study = studies.Study(program, reader, reading, most, arguments.repeat, progress.stage)
        if arguments.study != "text":
            results["layers"] = study.by_layer_size(arguments.sizes, files, arguments.sentences)
        if arguments.study != "layers":
            results["text"] = study.by_text_size(arguments.text_sizes)
    write_text(arguments.output, render(dict(results), options.report_style(arguments)))
    if arguments.plot:
        with Output(arguments.plot) as output:
            output.write(studies.plot(results, image_format))
