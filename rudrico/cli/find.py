"""`rudrico find`."""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Sequence

from rudrico.cli import options
from rudrico.cli.gold import aligned_text
from rudrico.cli.terminal import say
from rudrico.core.program import Program
from rudrico.errors import RudricoError
from rudrico.files.writing import Output, utf8
from rudrico.pipeline.loading import engine_for, warnings_of
from rudrico.workbench.concordance import Hit, HitTally, hits_in
from rudrico.workbench.report import Report, Row, render
from rudrico.workbench.search import SearchPattern

_EXAMPLES = """
  rudrico find "|[CAT='det']| [CAT='nou'][CAT='ver']" input.xml
  rudrico find "[CAT='nou'][CAT='ver']" -r pt input.xml --count surface
  rudrico find "[surface='que']" -r pt input.xml --gold gold.conllu
"""
# The exit codes are grep's.
_FOUND = 0
_NOT_FOUND = 1
_TROUBLE = 2


def _parser() -> argparse.ArgumentParser:
    parser = options.new_parser("find", "Show where the left side of a rule matches.", _EXAMPLES)
    add = parser.add_argument
    add("pattern", type=options.user_text, metavar="PATTERN", help="a rule without its `-->` and consequent")
    add("inputs", nargs="*", metavar="INPUT", help="(default: standard input)")
    options.add_rules(parser, required=False)
    about = "count the matches by `surface`, `lemma` or a property, and do not list them"
    add("--count", type=options.user_text, metavar="NAME", help=about)
    about = "the words to show on each side (default: 4)"
    add("--context", type=options.positive, default=4, metavar="N", help=about)
    add("--readings", action="store_true", help="show the readings of the words that match")
    options.add_gold(parser, required=False)
    options.add_report(parser)
    options.add_reading(parser)
    return parser


def _hits(pattern: SearchPattern, program: Program, arguments: argparse.Namespace) -> Iterator[Hit]:
    """In the text as the rules leave it."""
    engine = engine_for(program)
    if arguments.gold:
        sentences, links, criteria = aligned_text(arguments, [program, pattern.program], arguments.properties)
        for (_, result, _, _), linked in zip(engine.apply_all(sentences), links, strict=True):
            yield from hits_in(result, pattern, linked, criteria)
        return
    reading = options.reading_options(arguments, program=program)
    with_offsets = program.sees_offsets or pattern.program.sees_offsets
    for path in arguments.inputs or ["-"]:
        read = options.sentences_of([path], reading, with_offsets)
        # With rules, the pattern may test what only they give.
        seen = options.seen_by(program if arguments.rules else pattern.program, read, reading)
        for _, result, _, _ in engine.apply_all(seen):
            yield from hits_in(result, pattern)


def _find(arguments: argparse.Namespace) -> int:
    sources = options.sources_of(arguments)
    pattern = SearchPattern(arguments.pattern, sources)
    for warning in warnings_of(pattern.program):
        say(warning)
    style = options.report_style(arguments)
    tally = HitTally(arguments.count)
    rows: list[Row] = []
    with Output(arguments.output) as output:
        for hit in _hits(pattern, options.program_of(arguments, sources), arguments):
            tally.add(hit)
            if arguments.count:
                continue
            if style == "text":
                output.write(utf8(hit.line(arguments.context, arguments.readings)))
            else:
                rows.append(hit.row(arguments.context))
        report: Report = {"counts": tally.counts()} if arguments.count else {"matches": rows}
        if arguments.gold:
            report["right_in_gold"] = tally.right_categories()
        tables = render(report, style)
        follows_lines = style == "text" and not arguments.count
        if tables and follows_lines:
            output.write(b"\n")
        output.write(utf8(tables))
    return _FOUND if tally.total else _NOT_FOUND


def main(argv: Sequence[str]) -> int:
    arguments = _parser().parse_intermixed_args(argv)
    try:
        return _find(arguments)
    except RudricoError as error:
        say(str(error))
        return _TROUBLE
