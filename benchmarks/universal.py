"""Scores the shipped Portuguese models on a treebank's raw text, with the official UD scorer."""

from __future__ import annotations

import argparse
import re
import subprocess
import tempfile
from pathlib import Path

from timing import RUDRICO, print_table
from workload import unpack

METRICS = ("Words", "Sentences", "UPOS", "UFeats", "Lemmas")


def with_a_tree(row: re.Match[str]) -> str:
    """The scorer demands one, so every word hangs on the first."""
    return f"{row[1]}{row[2]}" + ("0\troot\t_" if row[1] == "1" else "1\tdep\t_")


def raw_text(gold: str) -> str:
    """The sentences run together, with an empty line where a paragraph or a document starts."""
    parts = []
    for block in gold.strip().split("\n\n"):
        gap = "\n\n" if re.search(r"(?m)^# new(?:par|doc)", block) else " "
        parts += [gap, *re.findall(r"(?m)^# text = ?(.*)", block)]
    return "".join(parts[1:]) + "\n"


def scores(gold: Path, result: str, folder: Path) -> dict[str, str]:
    """F1, by the names of the scorer's rows."""
    paths = folder / "scored-gold.conllu", folder / "scored-result.conllu"
    for path, text in zip(paths, (gold.read_text("utf-8"), result), strict=True):
        path.write_text(
            re.sub(r"(?m)^(\d+)(\t(?:[^\t]*\t){5})[^\t]*\t[^\t]*\t[^\t]*", with_a_tree, text), "utf-8"
        )
    table = subprocess.check_output([Path(RUDRICO).with_name("udeval"), "-v", *paths], text=True)
    rows = [[cell.strip() for cell in line.split("|")] for line in table.splitlines() if "|" in line]
    return {name: f1 for name, _, _, f1, *_ in rows}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("treebank", type=Path, help="a CoNLL-U file")
    treebank = parser.parse_args().treebank
    rows = []
    with tempfile.TemporaryDirectory() as name:
        gold = unpack(treebank.parent, treebank.name.removesuffix(".gz"), Path(name))
        for stages in ("-m pt/ud", "-r pt -m pt"):
            command = [RUDRICO, *stages.split(), "--to", "conllu"]
            result = subprocess.check_output(
                command, input=raw_text(gold.read_text("utf-8")), encoding="utf-8"
            )
            figures = scores(gold, result, Path(name))
            rows.append((f"`{stages}`", *(figures[metric] for metric in METRICS)))
    print_table(("Stages", *METRICS), rows)


if __name__ == "__main__":
    main()
