"""The main command: `rudrico -r RULES INPUT`."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence

from rudrico.cli import options, running
from rudrico.cli.main import COMMANDS
from rudrico.core.status import SLOW
from rudrico.errors import OutputError
from rudrico.formats.registry import OUTPUTS, format_of_name
from rudrico.pipeline.loading import OwnAnalyser, job_for
from rudrico.pipeline.worker import Job
from rudrico.version import VERSION

_EXAMPLES = """
  rudrico -r layers.txt input.xml -o output.xml.gz
  lt-proc -w por.automorf.bin | rudrico -r pt/disambiguation -w | apertium-tagger -g por.prob
  rudrico -r pt -m pt.model -j 4 corpus/*.xml --output-dir done
  rudrico input.cg --to conllu
"""


def _parser() -> argparse.ArgumentParser:
    commands = "".join(f"\n  {name:9}{about}" for name, about in COMMANDS.items())
    parser = options.new_parser(
        "",
        "Choose among the readings of analysed text, and join and split its words, by layered rules.",
        f"{_EXAMPLES}\nother commands (rudrico COMMAND --help):{commands}",
        "rudrico [-r RULES] [-m MODEL] [INPUT ...] [-o OUT] [options]\n       rudrico COMMAND ...",
    )
    add = parser.add_argument
    add(
        "inputs",
        nargs="*",
        metavar="INPUT",
        help="plain or analysed text, gzipped or not (default: standard input)",
    )
    options.add_rules(parser, required=False)
    options.add_model(parser)
    add(
        "--probabilities", action="store_true", help="with a ranker: write each reading's probability as PROB"
    )
    options.add_output(parser)
    add("--output-dir", metavar="DIR", help="write each input to a file of the same name in this folder")
    add("--resume", action="store_true", help="with --output-dir: skip the inputs whose results are there")
    add(
        "--to",
        choices=OUTPUTS,
        help="the output format; words and table are for people (default: the input's)",
    )
    add(
        "--output-encoding",
        type=options.encoding_name,
        default="utf-8",
        metavar="NAME",
        help="(default: UTF-8)",
    )
    options.add_reading(parser)
    add("--strict", action="store_true", help="stop at a layer that loops, instead of undoing it")
    add("--keep-going", action="store_true", help="pass an unreadable sentence through, with a warning")
    add(
        "-w",
        "--wordform-case",
        action="store_true",
        help="give lemmas the case of their surface, as cg-proc does",
    )
    add("-1", "--first", action="store_true", help="write only the first reading that is left")
    add("-n", "--no-word-forms", action="store_true", help="Apertium: write no surfaces")
    add("-g", "--generation", action="store_true", help="Apertium: write no `^`, `$` or tags")
    add("-z", "--null-flush", action="store_true", help="accepted for cg-proc's sake: a NUL always flushes")
    running.add_executor(parser)
    add("--version", action="version", version=f"rudrico {VERSION}{SLOW and f' ({SLOW})'}")
    return parser


def main(argv: Sequence[str]) -> None:
    parser = _parser()
    arguments = parser.parse_intermixed_args(argv)
    if not argv and os.isatty(0):
        parser.error("no input: name a file or pipe one in; --help has examples")
    if not arguments.model and (arguments.probabilities or arguments.threshold is not None):
        parser.error("--probabilities and --threshold need a model: add -m")
    running.check_executor(parser, arguments)
    inputs = arguments.inputs or ["-"]
    tasks = _tasks(parser, arguments, inputs)
    job = _job(arguments)
    if arguments.output_dir:
        try:
            os.makedirs(arguments.output_dir, exist_ok=True)
        except OSError as error:
            raise OutputError(f"cannot make the folder: {error.strerror}", arguments.output_dir) from None
    if tasks:
        running.run_job(job, tasks, arguments.to, arguments)


def _job(arguments: argparse.Namespace) -> Job:
    program = options.program_of(arguments) if arguments.rules else None
    reading = options.reading_options(arguments, program=program)
    reading.output_encoding = arguments.output_encoding
    reading.copy_case = arguments.wordform_case
    reading.first_only = arguments.first
    reading.no_surface = arguments.no_word_forms
    reading.generation = arguments.generation
    job = job_for(reading, program)
    if arguments.model:
        from rudrico.taggers.ranking import chooser_for
        from rudrico.taggers.text_tagging import can_tag_text

        model = options.model_of(arguments)
        is_alone = not program and isinstance(reading.analyser, OwnAnalyser)
        only_chooses = arguments.threshold is None and not arguments.probabilities
        if is_alone and only_chooses and can_tag_text(model, reading):
            from rudrico.pipeline.text_job import TextJob

            job = TextJob(reading)
        job.last_stage = chooser_for(model, arguments.threshold, arguments.probabilities)
    job.strict = arguments.strict
    job.keep_going = arguments.keep_going
    return job


def _tasks(
    parser: argparse.ArgumentParser, arguments: argparse.Namespace, inputs: list[str]
) -> list[tuple[list[str], str]]:
    if arguments.resume and not arguments.output_dir:
        parser.error("--resume needs --output-dir")
    if not arguments.output_dir:
        return [(inputs, arguments.output)]
    if arguments.output != "-" or "-" in inputs:
        parser.error("--output-dir needs named inputs, and cannot go with -o")
    by_output: dict[str, str] = {}
    for path in inputs:
        name = os.path.basename(path)
        if arguments.to and format_of_name(name) not in (None, arguments.to):
            plain = name.removesuffix(".gz")
            name = f"{plain.rpartition('.')[0]}.{arguments.to}{name[len(plain) :]}"
        if name in by_output:
            parser.error(f"{by_output[name]} and {path} would both be written to {name}")
        by_output[name] = path
    pairs = [(path, os.path.join(arguments.output_dir, name)) for name, path in by_output.items()]
    if arguments.resume:
        pairs = [(path, output) for path, output in pairs if not _is_finished(parser, path, output)]
    return [([path], output) for path, output in pairs]


def _is_finished(parser: argparse.ArgumentParser, path: str, output: str) -> bool:
    """An output is whole or absent, so one that is no older than its input is that input's result."""
    if not (os.path.isfile(path) and os.path.isfile(output)):
        return False
    if os.path.samefile(path, output):
        parser.error(f"--resume cannot tell whether {path} is done, because its result would replace it")
    return os.path.getmtime(output) >= os.path.getmtime(path)
