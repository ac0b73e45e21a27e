"""Scores `rudrico -r pt -m pt` on a treebank's raw text, with the official UD scorer."""

from __future__ import annotations

import argparse
import re
import subprocess
import tempfile
from pathlib import Path

from timing import RUDRICO
from workload import unpack


def with_a_tree(row: re.Match[str]) -> str:
    """The scorer demands one, so every word hangs on the first."""
    return f"{row[1]}{row[2]}" + ("0\troot" if row[1] == "1" else "1\tdep")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("treebank", type=Path, help="a CoNLL-U file")
    treebank = parser.parse_args().treebank
    with tempfile.TemporaryDirectory() as name:
        gold = unpack(treebank.parent, treebank.name.removesuffix(".gz"), Path(name))
        text = " ".join(re.findall(r"(?m)^# text = (.*)", gold.read_text("utf-8")))
        command = [RUDRICO, "-r", "pt", "-m", "pt", "--to", "conllu"]
        result = subprocess.check_output(command, input=text, encoding="utf-8")
        ours = Path(name, "ours.conllu")
        ours.write_text(re.sub(r"(?m)^(\d+)(\t(?:[^\t]*\t){5})_\t_", with_a_tree, result), "utf-8")
        scores = subprocess.check_output([Path(RUDRICO).with_name("udeval"), "-v", gold, ours], text=True)
    print(*scores.splitlines()[:10], sep="\n")


if __name__ == "__main__":
    main()
