"""`rudrico-cg-proc`, which takes cg-proc's arguments."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from rudrico.cli import options, running
from rudrico.errors import UsageError
from rudrico.formats.options import Options
from rudrico.language.layers import tag_map_for
from rudrico.pipeline.grammar_job import GrammarJob
from rudrico.pipeline.loading import job_for
from rudrico.pipeline.worker import Job
from rudrico.version import VERSION

_EXAMPLES = """
  lt-proc -w por-cat.automorf.bin | rudrico-cg-proc -w por-cat.rlx.bin
"""
_SWITCHES = {
    ("-w", "--wordform-case"): "give lemmas the case of their surface",
    ("-1", "--first"): "write only the first reading that is left",
    ("-n", "--no-word-forms"): "write no surfaces",
    ("-g", "--generation"): "write no `^`, `$` or tags",
    ("-t", "--trace"): "name the rules on the readings, and keep the removed ones after `¬`",
    ("-z", "--null-flush"): "changes nothing: a NUL always flushes",
    ("-d", "--disambiguation"): "changes nothing",
}


def main(argv: Sequence[str]) -> None:
    parser = options.new_parser("", "Run a Constraint Grammar on an Apertium stream.", _EXAMPLES)
    parser.prog = "rudrico-cg-proc"
    add = parser.add_argument
    add("grammar", help="compiled or source; or anything else that `rudrico -r` takes")
    add("input", nargs="?", default="-", help="(default: standard input)")
    add("output", nargs="?", default="-", help="(default: standard output)")
    for names, about in _SWITCHES.items():
        add(*names, action="store_true", help=about)
    add("-s", "--sections", type=options.positive, metavar="N", help="run only the first N sections")
    add("-f", "--stream-format", choices=("0", "1"), default="1", help="0 is the CG stream, and 1 Apertium's")
    add("-v", "--version", action="version", version=f"rudrico {VERSION}")
    parser.set_defaults(no_cache=False, rules_encoding=None, jobs=1, scheduler=None)
    arguments = parser.parse_intermixed_args(argv)
    arguments.rules = [arguments.grammar]
    running.run_job(_job(arguments), [([arguments.input], arguments.output)], None, arguments)


def _job(arguments: argparse.Namespace) -> Job:
    program = options.program_of(arguments)
    reading = Options(
        input_format="apertium" if arguments.stream_format == "1" else "cg",
        tags=options.tag_map_of(tag_map_for(arguments.rules)) if program.size else None,
        copy_case=arguments.wordform_case,
        first_only=arguments.first,
        no_surface=arguments.no_word_forms,
        generation=arguments.generation,
        for_grammar=bool(program.grammars),
    )
    job = job_for(reading, program)
    if isinstance(job, GrammarJob):
        if arguments.sections:
            most = max(len(grammar.section_ends) for grammar in program.grammars) - 1
            job.grammar_options["sections"] = list(range(1, min(arguments.sections, most) + 1))
        if arguments.trace:
            job.grammar_options["trace"] = True
    elif arguments.sections or arguments.trace:
        raise UsageError("-s and -t are for a Constraint Grammar: for other rules, use `rudrico trace`")
    return job
