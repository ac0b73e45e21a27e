"""`rudrico check`."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.cli import options
from rudrico.cli.terminal import counted, say, show
from rudrico.errors import RuleError
from rudrico.language.loader import load_rule_set
from rudrico.pipeline.compiling import compile_all
from rudrico.pipeline.loading import engine_for
from rudrico.workbench.grammars import lint_grammars
from rudrico.workbench.lint import CorpusSummary, lint

_EXAMPLES = """
  rudrico check layers.txt
  rudrico check layers.txt --corpus input.xml --strict
"""


def main(argv: Sequence[str]) -> int:
    parser = options.new_parser(
        "check", "Report every mistake in the rules, and what looks like one.", _EXAMPLES
    )
    options.add_rule_files(parser)
    about = "also report properties and values that never occur in it, and rules that never fire"
    parser.add_argument("--corpus", action="extend", nargs="+", metavar="INPUT", help=about)
    parser.add_argument("--strict", action="store_true", help="exit with 1 for warnings too")
    options.add_reading(parser)
    arguments = options.with_rule_files(parser, argv)
    try:
        sources = options.sources_of(arguments)
        rule_set = load_rule_set(sources)
        program = compile_all(rule_set)
    except RuleError as error:
        show(f"{error}\n")
        say(counted(len(error.problems), "error"))
        return 1
    corpus = None
    if arguments.corpus:
        engine = engine_for(program)
        reading = options.reading_options(arguments, program=program)
        sentences = options.sentences_of(arguments.corpus, reading, engine.program.sees_offsets)
        corpus = CorpusSummary(engine, options.seen_by(engine.program, sentences, reading))
    warnings = lint(rule_set, corpus) + lint_grammars(program, sources, corpus.fired if corpus else None)
    show("".join(warning.describe("warning") + "\n" for warning in warnings))
    count = program.size + sum(grammar.size for grammar in program.grammars)
    say(f"{counted(count, 'rule')}, {counted(len(warnings), 'warning')}")
    return int(arguments.strict and bool(warnings))
