"""The main command: `rudrico -r RULES INPUT`."""

from __future__ import annotations

import argparse
import os

from rudrico import __version__
from rudrico.cli import options
from rudrico.cli.main import COMMANDS, kept_until_exit
from rudrico.cli.terminal import Progress, say
from rudrico.errors import OutputError
from rudrico.formats.registry import FORMATS, format_of_name
from rudrico.pipeline.run import Crew, run
from rudrico.pipeline.worker import Job

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_MOST_JOBS = 256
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
    add("inputs", nargs="*", metavar="INPUT", help="analysed text, gzipped or not (default: standard input)")
    options.add_rules(parser, required=False)
    add("-m", "--model", help="a tagger model, to keep one reading of those that the rules leave")
    options.add_output(parser)
    add("--output-dir", metavar="DIR", help="write each input to a file of the same name in this folder")
    add("--to", choices=FORMATS, help="the output format (default: the input's)")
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
    add("-z", "--null-flush", action="store_true", help="accepted for cg-proc's sake: a NUL always flushes")
    add("-j", "--jobs", type=options.positive, default=1, metavar="N", help="work in N processes")
    add("--scheduler", metavar="ADDRESS", help="work on the Dask cluster at this address")
    add("--version", action="version", version=f"rudrico {__version__}")
    return parser


def main(argv: Sequence[str]) -> None:
    parser = _parser()
    arguments = parser.parse_intermixed_args(argv)
    if not argv and os.isatty(0):
        parser.error("no input: name a file or pipe one in; --help has examples")
    if arguments.scheduler and arguments.jobs > 1:
        parser.error("choose one of -j and --scheduler")
    if arguments.jobs > _MOST_JOBS:
        parser.error(f"-j takes at most {_MOST_JOBS}")
    inputs = arguments.inputs or ["-"]
    tasks = _tasks(parser, arguments, inputs)
    job = _job(arguments)
    if arguments.output_dir:
        try:
            os.makedirs(arguments.output_dir, exist_ok=True)
        except OSError as error:
            raise OutputError(f"cannot make the folder: {error.strerror}", arguments.output_dir) from None
    crew = _crew(job, arguments)
    # Output that goes to the terminal is its own sign of progress.
    wants_bar = not (tasks[0][1] == "-" and os.isatty(1))
    try:
        with Progress(options.total_size(inputs), wanted=wants_bar) as progress:
            run(crew, tasks, arguments.to, say, progress.advance)
    finally:
        crew.close()


def _job(arguments: argparse.Namespace) -> Job:
    program = options.program_of(arguments) if arguments.rules else None
    job = Job(
        options.reading_options(arguments), program, strict=arguments.strict, keep_going=arguments.keep_going
    )
    job.options.output_encoding = arguments.output_encoding
    job.options.copy_case = arguments.wordform_case
    if arguments.model:
        from rudrico.taggers.stages import Chooser
        from rudrico.taggers.storage import load_model

        job.last_stage = Chooser(load_model(arguments.model, say))
    return job


def _crew(job: Job, arguments: argparse.Namespace) -> Crew:
    if arguments.scheduler:
        from rudrico.pipeline.cluster import Cluster

        return Cluster(job, arguments.scheduler)
    if arguments.jobs > 1:
        from rudrico.pipeline.processes import Processes

        return Processes(job, arguments.jobs)
    crew = Crew(job)
    kept_until_exit[:] = [crew]
    return crew


def _tasks(
    parser: argparse.ArgumentParser, arguments: argparse.Namespace, inputs: list[str]
) -> list[tuple[list[str], str]]:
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
    return [([path], os.path.join(arguments.output_dir, name)) for name, path in by_output.items()]
