"""`rudrico test`."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.cli import options
from rudrico.cli.terminal import counted, say, show
from rudrico.language.loader import load_rule_set
from rudrico.pipeline.compiling import compile_all
from rudrico.pipeline.loading import warnings_of
from rudrico.workbench.examples import failures, find_examples

_EXAMPLES = """
  rudrico test -r layers.txt

  # test: o/det canto/nou/ver -> o canto/nou
  # keep: eu/pro canto/nou/ver
  |[CAT='det']!| [CAT='nou'][CAT='ver'] --> [CAT='nou']+.
"""


def main(argv: Sequence[str]) -> int:
    parser = options.new_parser("test", "Run the examples in the rules' comments.", _EXAMPLES)
    options.add_rules(parser)
    rule_set = load_rule_set(options.sources_of(parser.parse_args(argv)))
    program = compile_all(rule_set)
    for warning in warnings_of(program):
        say(warning)
    examples = find_examples(rule_set)
    if not examples:
        say(
            "rudrico: warning: the rules have no `# test:` or `# "
            "keep:` comments; --help shows how to write them"
        )
    failed = list(failures(program, examples))
    show(
        "".join(failure + "\n" for failure in failed)
        + f"{counted(len(examples), 'example')}, {len(failed)} failed\n"
    )
    return int(bool(failed))
