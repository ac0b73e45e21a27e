"""Times real Constraint Grammars beside cg-proc, and counts the words on which the two differ."""

from __future__ import annotations

import argparse
import csv
import gzip
import re
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

from timing import RUDRICO, alternate, print_table, run_once

APERTIUM = Path("/usr/share/apertium")
OURS = RUDRICO + "-cg-proc"


def real_grammars() -> list[dict[str, str]]:
    """Each has its name, its Debian package, its file, and the flags and analyser of its Apertium mode."""
    with Path(__file__).with_name("grammars.tsv").open() as table:
        return list(csv.DictReader(table, delimiter="\t"))


def analyse(row: dict[str, str], texts: Path) -> bytes:
    """The text of one row of the table, as that row's analyser gives it."""
    text = gzip.decompress((texts / f"{row['name']}.txt.gz").read_bytes())
    return subprocess.check_output(row["analyser"], shell=True, input=text, cwd=APERTIUM)


def units(command: list[object], stream: Path) -> list[bytes]:
    done = subprocess.run([*map(str, command), stream], capture_output=True, check=True)
    return re.findall(rb"(?<!\\)\^(?:\\.|[^$\\])*\$", done.stdout)


def answer_time(command: list[object], stream: Path) -> float:
    """The median time from a flushed sentence to its answer, in a process that is already running."""
    sentences = re.findall(rb"(?s).*?\^\./[^$]*\$", stream.read_bytes())[:200]
    times = []
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([*map(str, command), "-z"], bufsize=0, **pipes) as process:
        for sentence in sentences:
            started = time.perf_counter()
            answer = b""
            process.stdin.write(sentence + b"\0")
            while not answer.endswith(b"\0"):
                answer = process.stdout.read(1 << 16) or b"\0"
            times.append(time.perf_counter() - started)
    return median(times[1:])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("texts", type=Path, help="a folder with NAME.txt.gz for each row of grammars.tsv")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    missing = {row["package"] for row in real_grammars() if not (APERTIUM / row["grammar"]).exists()}
    if missing:
        parser.error(f"install these Debian packages first: {' '.join(sorted(missing))}")
    rows = []
    totals = [0.0, 0.0]
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        for row in real_grammars():
            stream = work / "in"
            stream.write_bytes(analyse(row, arguments.texts))
            peer, our_command = (
                [program, *row["flags"].split(), APERTIUM / row["grammar"]] for program in ("cg-proc", OURS)
            )
            cold = run_once([*our_command, "/dev/null"], work).cpu
            times = alternate({"peer": [*peer, stream], "ours": [*our_command, stream]}, arguments.runs, work)
            theirs = times["peer"].cpu
            ours = times["ours"].cpu
            totals = [totals[0] + theirs, totals[1] + ours]
            wanted = units(peer, stream)
            differing = sum(
                one != other for one, other in zip(wanted, units(our_command, stream), strict=True)
            )
            speed = f"{theirs:.2f} s", f"{ours:.2f} s", f"{theirs / ours:.1f}×", f"{cold:.2f} s"
            answers = " and ".join(
                f"{1000 * answer_time(command, stream):.1f}" for command in (peer, our_command)
            )
            rows.append((row["name"], f"{len(wanted):,}", str(differing), *speed, f"{answers} ms"))
    rows.append(
        ("all", "", "", f"{totals[0]:.1f} s", f"{totals[1]:.2f} s", f"{totals[0] / totals[1]:.1f}×", "", "")
    )
    print_table(
        ("Grammar", "Words", "Differ", "cg-proc", "rudrico", "Speed", "Cold start", "One sentence"), rows
    )


if __name__ == "__main__":
    main()
