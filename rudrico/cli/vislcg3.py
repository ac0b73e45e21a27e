"""`rudrico-vislcg3`, which takes vislcg3's arguments."""

from __future__ import annotations

import argparse
import os
import re
from collections.abc import Sequence

from rudrico.cli import options, running, terminal
from rudrico.constraint.arguments import FOR_COMPILING, add_options, refusal_of
from rudrico.errors import OutputError, UsageError
from rudrico.formats.options import Options
from rudrico.pipeline.grammar_job import GrammarJob
from rudrico.version import VERSION

_EXAMPLES = """
  hfst-tokenise -g tokeniser.pmhfst | rudrico-vislcg3 -g disambiguator.cg3 | rudrico-vislcg3 -g dependency.bin
"""
_OWN = ("grammar", "stdin", "stdout", "stderr", "grammar_only")
_STANDARD_ERROR = 2


def main(argv: Sequence[str]) -> None:
    parser = options.new_parser("", "Run a Constraint Grammar on a CG stream.", _EXAMPLES)
    parser.prog = "rudrico-vislcg3"
    add = parser.add_argument
    add("-g", "--grammar", metavar="FILE", help="compiled or source")
    add("-I", "--stdin", default="-", metavar="FILE", help="read this, and not standard input")
    add("-O", "--stdout", default="-", metavar="FILE", help="write this, and not standard output")
    add("-E", "--stderr", metavar="FILE", help="write messages here, and not to standard error")
    add("--grammar-only", action="store_true", help="only see whether the grammar can be compiled")
    add("-V", "--version", action="version", version=f"rudrico {VERSION}")
    add_options(parser)
    arguments, unknown = parser.parse_known_args(argv)
    if unknown:
        parser.error(refusal_of(unknown))
    if not arguments.grammar:
        parser.error("name the grammar with -g")
    if arguments.stderr:
        _send_messages_to(arguments.stderr)
    given = {name: value for name, value in vars(arguments).items() if name not in _OWN}
    if given.get("quiet"):
        terminal.silence_warnings()
    job = _job(arguments.grammar, given)
    if not arguments.grammar_only:
        alone = argparse.Namespace(jobs=1, scheduler=None)
        running.run_job(job, [([arguments.stdin], arguments.stdout)], None, alone)


def _send_messages_to(path: str) -> None:
    try:
        with open(path, "wb") as file:
            os.dup2(file.fileno(), _STANDARD_ERROR)
    except OSError as error:
        raise OutputError(f"cannot write: {error.strerror}", path) from None


def _has_only_comments(text: str) -> bool:
    return re.search(r"(?m)^[^\S\n]*[^#\s]", text) is None


def _job(grammar: str, given: dict[str, object]) -> GrammarJob:
    loading = argparse.Namespace(rules=[grammar], no_cache=False, rules_encoding=None)
    sources = options.sources_of(loading)
    for source in sources:
        if not source.is_grammar and not _has_only_comments(source.text):
            raise UsageError(f"{grammar} is no Constraint Grammar: run other rules with `rudrico -r`")
        source.is_grammar = True
        source.grammar_options = {name: given[name] for name in FOR_COMPILING if name in given}
    job = GrammarJob(Options(input_format="cg", for_grammar=True), options.program_of(loading, sources))
    job.grammar_options = given
    return job
