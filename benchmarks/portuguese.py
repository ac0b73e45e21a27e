"""Times the shipped Portuguese rules and model beside Apertium's own stages, and beside our first release."""

from __future__ import annotations

import argparse
import shlex
import tempfile
from pathlib import Path

from timing import RUDRICO, alternate, first_release, print_table, run_once
from workload import unpack

GRAMMAR = "/usr/share/apertium/apertium-por-cat/por-cat.rlx.bin"
TAGGER = "/usr/share/apertium/apertium-por-cat/por-cat.prob"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder with train.apertium, gzipped or not")
    parser.add_argument("treebank", type=Path, help="a CoNLL-U file")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        text = unpack(arguments.corpus, "train.apertium", work)
        commands: dict[str, list[object]] = {"`cg-proc -w`": ["cg-proc", "-w", GRAMMAR, text]}
        for rules in ("pt/disambiguation", "pt"):
            commands[f"`rudrico -w -r {rules}`"] = [RUDRICO, "-w", "-r", rules, text]
            run_once([RUDRICO, "-r", rules, "/dev/null"], work)
        tagger = f"cg-proc -w {GRAMMAR} {shlex.quote(str(text))} | apertium-tagger -g {TAGGER}"
        with_tagger: dict[str, list[object]] = {
            "`cg-proc -w` and `apertium-tagger -g`": ["sh", "-c", tagger],
            "`rudrico -w -r pt/disambiguation -m pt`": [
                RUDRICO,
                "-w",
                "-r",
                "pt/disambiguation",
                "-m",
                "pt",
                text,
            ],
        }
        on_treebank: dict[str, list[object]] = {}
        treebank = unpack(arguments.treebank.parent, arguments.treebank.name.removesuffix(".gz"), work)
        for title, command in (("first release", first_release(work)), ("now", RUDRICO)):
            on_treebank[f"`rudrico -r pt` on CoNLL-U, {title}"] = [command, "-r", "pt", treebank]
            run_once([command, "-r", "pt", "/dev/null"], work)
        rows = []
        for group in (commands, with_tagger, on_treebank):
            times = alternate(group, arguments.runs, work)
            peer = next(iter(times.values()))
            rows += [(name, f"{t.cpu:.2f} s", f"{peer.cpu / t.cpu:.1f}×") for name, t in times.items()]
    print_table(("Command", "CPU time", "Speed"), rows)


if __name__ == "__main__":
    main()
