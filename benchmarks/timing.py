"""Times whole processes, taking turns so that the machine's moods fall on all of them alike."""

from __future__ import annotations

import os
import platform
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

RUDRICO = str(Path(sys.executable).with_name("rudrico"))


@dataclass(frozen=True)
class Timing:
    cpu: float
    wall: float
    megabytes: float


def user_environment(folder: Path) -> dict[str, str]:
    """An installed package has its bytecode, and a user's run has the cache of compiled rules."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    environment["RUDRICO_CACHE_DIR"] = str(folder / "cache")
    return environment


def run_once(command: list[object], folder: Path) -> Timing:
    log = folder / "stderr.log"
    memory = folder / "memory.log"
    # A child's peak memory starts from its parent's, so a small program has to be the parent.
    wrapped = (
        ["/usr/bin/time", "-f", "%M", "-o", memory, *command] if os.path.exists("/usr/bin/time") else command
    )
    started = time.perf_counter()
    with log.open("wb") as errors:
        words = list(map(str, wrapped))
        process = subprocess.Popen(
            words, stdout=subprocess.DEVNULL, stderr=errors, cwd=folder, env=user_environment(folder)
        )
        _, process.returncode, usage = os.wait4(process.pid, 0)
    wall = time.perf_counter() - started
    if process.returncode:
        sys.exit(f"{' '.join(words)} failed:\n{log.read_text()}")
    kilobytes = int(memory.read_text()) if wrapped is not command else usage.ru_maxrss
    return Timing(usage.ru_utime + usage.ru_stime, wall, kilobytes / 1024)


def instructions(command: list[object], folder: Path) -> int:
    """How many the command and its children execute. Unlike a time, that does not swing with the machine."""
    with tempfile.TemporaryDirectory() as counts:
        valgrind = ["valgrind", "--tool=cachegrind", "--cache-sim=no", "--trace-children=yes"]
        run_once([*valgrind, f"--cachegrind-out-file={counts}/%p", *command], folder)
        totals = [path.read_text().rpartition("summary:")[2] for path in Path(counts).iterdir()]
    return sum(map(int, totals))


def alternate(commands: dict[str, list[object]], runs: int, folder: Path) -> dict[str, Timing]:
    """The median times, and the highest memory, of each command."""
    timings: dict[str, list[Timing]] = {name: [] for name in commands}
    for _ in range(runs):
        for name, command in commands.items():
            timings[name].append(run_once(command, folder))
    return {
        name: Timing(
            median(run.cpu for run in timed),
            median(run.wall for run in timed),
            max(run.megabytes for run in timed),
        )
        for name, timed in timings.items()
    }


def print_table(header: tuple[str, ...], rows: list[tuple[str, ...]]) -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    for row in (header, ("---",) * len(header), *rows):
        print(f"| {' | '.join(row)} |")
