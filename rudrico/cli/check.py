"""`rudrico check`."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.cli import options
from rudrico.cli.terminal import counted, say, show
from rudrico.engine.compiler import compile_rule_set
from rudrico.engine.engine import Engine
from rudrico.errors import RuleError
from rudrico.language.loader import load_rule_set
from rudrico.workbench.lint import Vocabulary, lint

_EXAMPLES = """
  rudrico check -r layers.txt
  rudrico check -r layers.txt --corpus input.xml --strict
"""


def main(argv: Sequence[str]) -> int:
    parser = options.new_parser(
        "check", "Report every mistake in the rules, and what looks like one.", _EXAMPLES
    )
    options.add_rules(parser)
    about = "also report properties and values that never occur in it, and rules that never fire"
    parser.add_argument("--corpus", action="extend", nargs="+", metavar="INPUT", help=about)
    parser.add_argument("--strict", action="store_true", help="exit with 1 for warnings too")
    options.add_reading(parser)
    arguments = parser.parse_args(argv)
    try:
        rule_set = load_rule_set(options.sources_of(arguments))
    except RuleError as error:
        show(f"{error}\n")
        say(counted(len(error.problems), "error"))
        return 1
    corpus = None
    if arguments.corpus:
        engine = Engine(compile_rule_set(rule_set))
        reading = options.reading_options(arguments)
        sentences = options.sentences_of(arguments.corpus, reading, engine.program.sees_offsets)
        corpus = Vocabulary(engine, options.seen_by(engine.program, sentences, reading))
    warnings = lint(rule_set, corpus)
    show("".join(warning.describe("warning") + "\n" for warning in warnings))
    say(f"{counted(len(rule_set.rules), 'rule')}, {counted(len(warnings), 'warning')}")
    return int(arguments.strict and bool(warnings))
