"""`rudrico analyse`."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.cli import options, running
from rudrico.cli.terminal import say
from rudrico.formats.registry import FORMATS, format_of_name
from rudrico.pipeline.worker import Job
from rudrico.taggers.stages import LexiconLookup, column_for
from rudrico.taggers.storage import load_model

_EXAMPLES = """
  echo 'Time flies like an arrow' | rudrico analyse -m en.model | rudrico -r en.rules
  rudrico analyse -m en.model train.conllu -o train.xml
"""


def main(argv: Sequence[str]) -> None:
    about = "Give each word all the readings of a model's lexicon, and guesses if it has none."
    parser = options.new_parser("analyse", about, _EXAMPLES)
    add = parser.add_argument
    add(
        "inputs",
        nargs="*",
        metavar="INPUT",
        help="tokenised text, or any other format (default: standard input)",
    )
    add("-m", "--model", required=True)
    add("--to", choices=FORMATS, help="the output format (default: by the name of -o, else xml)")
    about = "for the model's own corpus: analyse each word as if that occurrence had not been seen"
    add("--held-out", action="store_true", help=about)
    options.add_column(parser)
    options.add_output(parser)
    options.add_reading(parser, ("text", *FORMATS))
    running.add_executor(parser)
    arguments = parser.parse_intermixed_args(argv)
    running.check_executor(parser, arguments)
    target = arguments.to or format_of_name(arguments.output) or "xml"
    model = load_model(arguments.model, say)
    column = column_for(model, arguments.column)
    analyser = LexiconLookup(
        model, column if target == "conllu" or arguments.column else "CAT", arguments.held_out
    )
    job = Job(options.reading_options(arguments, "text"), last_stage=analyser)
    running.run_job(job, [(arguments.inputs or ["-"], arguments.output)], target, arguments)
