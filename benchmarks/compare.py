"""Compares this checkout with an install of another commit: the bytes that each writes, and its CPU time.

Each side works in a folder of its own, so that messages name the same files. A run is equal if its standard
output, its standard error, its exit code and the file that it writes are. The exit code of this script is 1
if any run differs. Times are only reported, as they depend on the machine's load.
"""

from __future__ import annotations

import argparse
import re
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from compared_work import THEIRS, WRITTEN, Work, all_work
from releases import CLONE, installed
from timing import instructions, print_table, run_once, user_environment


@dataclass(frozen=True)
class Side:
    programs: Path
    folder: Path

    def command(self, work: Work) -> list[object]:
        program, *arguments = shlex.split(work.command)
        return [self.programs / program, *arguments]

    def outcome(self, work: Work) -> dict[str, object]:
        """Everything that a user could see of one run."""
        environment = user_environment(self.folder)
        done = subprocess.run(
            self.command(work), cwd=self.folder, env=environment, capture_output=True, input=b""
        )
        written = self.folder / WRITTEN
        content = written.read_bytes() if written.exists() else None
        if content is not None:
            written.replace(self.folder / (work.kept_as or "last-written"))
        errors = re.sub(rb"in [0-9.]+ s\b", b"in some s", done.stderr)  # training says how long it took
        return {"exit code": done.returncode, "output": done.stdout, "errors": errors, "file": content}


def verdict(work: Work, theirs: Side, ours: Side) -> str:
    """Empty if the two agree. A run that fails on both sides compares nothing, unless it is meant to."""
    expected = theirs.outcome(work)
    actual = ours.outcome(work)
    differing = [part for part in expected if expected[part] != actual[part]]
    if differing:
        return f"DIFFERS in its {' and '.join(differing)}"
    if bool(actual["exit code"]) != work.fails:
        return f"BOTH END WITH {actual['exit code']}: {actual['errors']!r:.200}"
    return ""


def least_times(work: Work, sides: tuple[Side, Side], runs: int) -> list[float]:
    """The sides take turns. Other load only ever adds time, so the least of the runs is the steadiest."""
    times: dict[Side, list[float]] = {side: [] for side in sides}
    for _ in range(runs):
        for side in sides:
            times[side].append(run_once(side.command(work), side.folder).cpu)
            (side.folder / WRITTEN).unlink(missing_ok=True)
    return [min(times[side]) for side in sides]


def counted_instructions(work: Work, sides: tuple[Side, Side]) -> list[float]:
    counts: list[float] = [instructions(side.command(work), side.folder) for side in sides]
    for side in sides:
        (side.folder / WRITTEN).unlink(missing_ok=True)
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", help="such as the last release")
    parser.add_argument("--data", type=Path, required=True, help="a folder with bench/ and data/")
    parser.add_argument("--runs", type=int, default=5, help="timed runs of each side; 0 compares only bytes")
    parser.add_argument("--instructions", action="store_true", help="count those with valgrind, not time")
    parser.add_argument("--only", default="", metavar="REGEX", help="the rows whose titles have a match")
    parser.add_argument("--work", type=Path, help="a folder that keeps the inputs from one run to the next")
    arguments = parser.parse_args()
    release = installed(arguments.commit)
    rows = []
    faults = 0
    with tempfile.TemporaryDirectory() as scratch:
        folder = (arguments.work or Path(scratch)).resolve()
        theirs = Side(release, folder / THEIRS)
        ours = Side(Path(sys.executable).parent, folder / "ours")
        for side in (theirs, ours):
            side.folder.mkdir(parents=True, exist_ok=True)
        for work in all_work(arguments.data.resolve(), folder / "inputs", CLONE):
            is_needed = work.kept_as and not (theirs.folder / work.kept_as).exists()
            if not re.search(arguments.only, work.title):
                if is_needed:
                    theirs.outcome(work)
                continue
            fault = verdict(work, theirs, ours)
            faults += bool(fault)
            cells = ("", "", "")
            is_measured = work.is_timed and not fault
            if is_measured and arguments.instructions:
                before, now = counted_instructions(work, (theirs, ours))
                cells = (f"{before / 1e6:,.0f} M", f"{now / 1e6:,.0f} M", f"{now / before:.3f}×")
            elif is_measured and arguments.runs:
                before, now = least_times(work, (theirs, ours), arguments.runs)
                cells = (f"{before:.3f} s", f"{now:.3f} s", f"{now / before:.2f}×")
            rows.append((work.title, fault or "same", *cells))
            print(*rows[-1], sep="  ", file=sys.stderr)
    print_table(("Work", "Bytes", arguments.commit, "This checkout", "Ratio"), rows)
    print(f"\n{len(rows) - faults} of {len(rows)} are the same.")
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main()
