"""What the commands that stream text share: the choice of an executor, and the run itself."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence

from rudrico.cli import options
from rudrico.cli.main import kept_until_exit
from rudrico.cli.terminal import Progress, say
from rudrico.pipeline.run import Executor, run
from rudrico.pipeline.worker import Job

_MOST_JOBS = 256


def add_executor(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-j", "--jobs", type=options.positive, default=1, metavar="N", help="work in N processes"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="work on the Dask cluster at this address")


def check_executor(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> None:
    if arguments.scheduler and arguments.jobs > 1:
        parser.error("choose one of -j and --scheduler")
    if arguments.jobs > _MOST_JOBS:
        parser.error(f"-j takes at most {_MOST_JOBS}")


def _executor(job: Job, arguments: argparse.Namespace) -> Executor:
    obstacle = job.obstacle_to_sharing() if arguments.scheduler or arguments.jobs > 1 else None
    if obstacle:
        say(f"rudrico: warning: {obstacle}, so one process does all the work")
    elif arguments.scheduler:
        from rudrico.pipeline.cluster import Cluster

        return Cluster(job, arguments.scheduler)
    elif arguments.jobs > 1:
        from rudrico.pipeline.processes import Processes

        return Processes(job, arguments.jobs)
    executor = Executor(job)
    kept_until_exit[:] = [executor]
    return executor


def run_job(
    job: Job, tasks: Sequence[tuple[Sequence[str], str]], target: str | None, arguments: argparse.Namespace
) -> None:
    executor = _executor(job, arguments)
    # Output that goes to the terminal is its own sign of progress.
    wants_bar = not (tasks[0][1] == "-" and os.isatty(1))
    size = options.total_size([path for inputs, _ in tasks for path in inputs])
    try:
        with Progress(size, wanted=wants_bar) as progress:
            run(executor, tasks, target, say, progress.advance)
    finally:
        executor.close()
