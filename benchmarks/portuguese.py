"""Times the shipped Portuguese rules and model beside Apertium's own stages."""

from __future__ import annotations

import argparse
import shlex
import subprocess
import tempfile
from pathlib import Path

from timing import RUDRICO, alternate, print_table
from workload import plain_text, unpack

GRAMMAR = "/usr/share/apertium/apertium-por-cat/por-cat.rlx.bin"
ANALYSER = "/usr/share/apertium/apertium-por-cat/por-cat.automorf.bin"
TAGGER = "/usr/share/apertium/apertium-por-cat/por-cat.prob"


def groups(text: Path, plain: Path) -> list[dict[str, list[object]]]:
    """Each starts with its peer."""
    tagger = f"cg-proc -w {GRAMMAR} {shlex.quote(str(text))} | apertium-tagger -g {TAGGER}"
    # The peer's time leaves out escaping the text, which rudrico does for itself.
    escaped = plain.with_suffix(".escaped")
    escaped.write_bytes(subprocess.check_output(["apertium-destxt", "-n", plain]))
    analyser = f"lt-proc -w {ANALYSER} {shlex.quote(str(escaped))}"
    chain = f"{analyser} | cg-proc -w {GRAMMAR} | apertium-tagger -g {TAGGER}"
    ours = [RUDRICO, "-w", text, "-r"]
    return [
        {
            "`cg-proc -w`": ["cg-proc", "-w", GRAMMAR, text],
            "`rudrico -w -r pt/disambiguation`": [*ours, "pt/disambiguation"],
            "`rudrico -w -r pt`": [*ours, "pt"],
        },
        {
            "`cg-proc -w` and `apertium-tagger -g`": ["sh", "-c", tagger],
            "`rudrico -w -r pt/disambiguation -m pt`": [*ours, "pt/disambiguation", "-m", "pt"],
        },
        {
            "`lt-proc`, `cg-proc` and `apertium-tagger`, on plain text": ["sh", "-c", chain],
            "`rudrico -r pt -m pt --to conllu`": [RUDRICO, "-r", "pt", "-m", "pt", plain, "--to", "conllu"],
        },
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder with train.apertium, gzipped or not")
    parser.add_argument("treebank", type=Path, help="a CoNLL-U file")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        text = unpack(arguments.corpus, "train.apertium", work)
        treebank = unpack(arguments.treebank.parent, arguments.treebank.name.removesuffix(".gz"), work)
        plain = plain_text(treebank, work / "plain.txt")
        rows = []
        for group in groups(text, plain):
            alternate(group, 1, work)  # fills the rule cache
            times = alternate(group, arguments.runs, work)
            peer = next(iter(times.values()))
            rows += [(name, f"{t.cpu:.2f} s", f"{peer.cpu / t.cpu:.1f}×") for name, t in times.items()]
    print_table(("Command", "CPU time", "Speed"), rows)


if __name__ == "__main__":
    main()
