"""`rudrico test`."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.cli import options
from rudrico.cli.terminal import counted, say, show
from rudrico.language.loader import load_rule_set
from rudrico.pipeline.compiling import compile_all
from rudrico.pipeline.loading import engine_for, warnings_of
from rudrico.workbench.examples import failures, find_examples
from rudrico.workbench.history import histories
from rudrico.workbench.labelled import read_labelled

_EXAMPLES = """
  rudrico test layers.txt

  # test: o/det canto/nou/ver -> o canto/nou
  # keep: eu/pro canto/nou/ver
  |[CAT='det']!| [CAT='nou'][CAT='ver'] --> [CAT='nou']+.
"""


def main(argv: Sequence[str]) -> int:
    parser = options.new_parser("test", "Run the examples in the rules' comments.", _EXAMPLES)
    options.add_rule_files(parser)
    about = "also sentences with labelled words, as in `Eu o/pro amo/ver`, that must keep those readings"
    parser.add_argument("--sentences", action="append", default=[], metavar="FILE", help=about)
    options.add_reading(parser)
    arguments = options.with_rule_files(parser, argv)
    rule_set = load_rule_set(options.sources_of(arguments))
    program = compile_all(rule_set)
    for warning in warnings_of(program):
        say(warning)
    examples = find_examples(rule_set)
    reading = options.reading_options(arguments, program=program)
    labelled = [each for path in arguments.sentences for each in read_labelled(path, reading, say)]
    if not examples and not labelled:
        say(
            "rudrico: warning: the rules have no `# test:` or `# "
            "keep:` comments; --help shows how to write them"
        )
    failed = list(failures(program, examples))
    results = zip(labelled, histories(engine_for(program), [each.sentence for each in labelled]), strict=True)
    failed += filter(None, ("\n".join(each.faults(history)) for each, history in results))
    show(
        "".join(failure + "\n" for failure in failed)
        + f"{counted(len(examples) + len(labelled), 'example')}, {len(failed)} failed\n"
    )
    return int(bool(failed))
