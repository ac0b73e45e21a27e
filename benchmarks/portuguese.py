"""Times the shipped Portuguese rules beside cg-proc with Apertium's own grammar."""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

from timing import RUDRICO, alternate, print_table, run_once
from workload import unpack

GRAMMAR = "/usr/share/apertium/apertium-por-cat/por-cat.rlx.bin"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder with train.apertium, gzipped or not")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        text = unpack(arguments.corpus, "train.apertium", work)
        commands: dict[str, list[object]] = {"cg-proc -w": ["cg-proc", "-w", GRAMMAR, text]}
        for rules in ("pt/disambiguation", "pt"):
            commands[f"rudrico -w -r {rules}"] = [RUDRICO, "-w", "-r", rules, text]
            run_once([RUDRICO, "-r", rules, "/dev/null"], work)
        times = alternate(commands, arguments.runs, work)
    rows = [(f"`{n}`", f"{t.cpu:.2f} s", f"{times['cg-proc -w'].cpu / t.cpu:.1f}×") for n, t in times.items()]
    print_table(("Command", "CPU time", "Speed"), rows)


if __name__ == "__main__":
    main()
