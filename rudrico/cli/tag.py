"""`rudrico tag`."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.cli import options, running
from rudrico.cli.terminal import say
from rudrico.formats.options import Options
from rudrico.pipeline.tagging import TaggingJob
from rudrico.taggers.stages import column_for
from rudrico.taggers.storage import load_model

_EXAMPLES = """
  echo 'O canto da casa' | rudrico tag -m pt.model
  rudrico tag -m pt.model dev.conllu -o tagged.conllu
  rudrico tag -m pt-upos.RDR text.txt --explain
"""


def main(argv: Sequence[str]) -> None:
    parser = options.new_parser("tag", "Tag CoNLL-U, or tokenised text with a sentence a line.", _EXAMPLES)
    add = parser.add_argument
    add("inputs", nargs="*", metavar="INPUT", help="(default: standard input)")
    add("-m", "--model", required=True, help="a trained model, or RDRPOSTagger's X.RDR with X.DICT beside it")
    add("--explain", action="store_true", help="rdr, hybrid: print the path of rules that decided each word")
    options.add_column(parser)
    options.add_output(parser)
    options.add_source(parser, ("text", "conllu"))
    running.add_executor(parser)
    arguments = parser.parse_intermixed_args(argv)
    running.check_executor(parser, arguments)
    reading = Options(input_format=arguments.input_format, encoding=arguments.encoding, plain_format="text")
    model = load_model(arguments.model, say)
    job = TaggingJob(reading, model, arguments.model, column_for(model, arguments.column), arguments.explain)
    running.run_job(job, [(arguments.inputs or ["-"], arguments.output)], None, arguments)
