"""What the commands that stream text share: the choice of an executor, and the run itself."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence

from rudrico.cli import options
from rudrico.cli.main import kept_until_exit
from rudrico.cli.terminal import Progress, say
from rudrico.pipeline.run import Executor, Report, Task, run_batches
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


def run_job(job: Job, tasks: Sequence[Task], target: str | None, arguments: argparse.Namespace) -> None:
    inputs = [path for paths, _ in tasks for path in paths]
    # Output that goes to the terminal is its own sign of progress.
    wants_bar = not (tasks[0][1] == "-" and os.isatty(1))
    with Progress(options.total_size(inputs), wanted=wants_bar) as progress:
        report = Report(job, say, progress.advance)
        if arguments.scheduler:
            _run_on_cluster(job, tasks, target, report, arguments)
        elif arguments.jobs > 1:
            _run_in_processes(job, tasks, target, report, arguments.jobs)
        else:
            _run(Executor(job), tasks, target, report)
        report.finish()


def _run(executor: Executor, tasks: Sequence[Task], target: str | None, report: Report) -> None:
    try:
        run_batches(executor, tasks, target, report)
    finally:
        executor.close()
    kept_until_exit[:] = [executor]


def _run_alone(job: Job, tasks: Sequence[Task], target: str | None, report: Report) -> None:
    say(f"rudrico: warning: {job.obstacle_to_sharing()}, so one process does all the work")
    _run(Executor(job), tasks, target, report)


def _run_in_processes(
    job: Job, tasks: Sequence[Task], target: str | None, report: Report, count: int
) -> None:
    from rudrico.pipeline.processes import FileProcesses, Processes
    from rudrico.pipeline.whole_files import can_share_files, divide_evenly, run_whole_files

    inputs = [path for paths, _ in tasks for path in paths]
    has_files = len(inputs) > 1 and can_share_files(tasks)
    needs_files = job.obstacle_to_sharing()
    if has_files and (needs_files or (len(tasks) > 1 and divide_evenly(inputs, count))):
        processes = FileProcesses(job, min(count, len(inputs)))
        try:
            run_whole_files(job, processes.distribute, tasks, target, report)
        finally:
            processes.close()
    elif needs_files:
        _run_alone(job, tasks, target, report)
    else:
        _run(Processes(job, count), tasks, target, report)


def _run_on_cluster(
    job: Job, tasks: Sequence[Task], target: str | None, report: Report, arguments: argparse.Namespace
) -> None:
    from rudrico.pipeline.cluster import Cluster
    from rudrico.pipeline.whole_files import can_share_files

    if getattr(arguments, "output_dir", None) and can_share_files(tasks):
        cluster = Cluster(job, arguments.scheduler)
        try:
            cluster.run_whole_files(tasks, target, report)
        finally:
            cluster.close()
    elif job.obstacle_to_sharing():
        _run_alone(job, tasks, target, report)
    else:
        _run(Cluster(job, arguments.scheduler), tasks, target, report)
