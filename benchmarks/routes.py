"""Times every route beside vislcg3: each format to each, by command and library, with a model or not."""

from __future__ import annotations

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

import workload
from timing import RUDRICO, alternate, print_table, run_once

FORMATS = ("xml", "cg", "apertium", "conllu")
WAYS = ("command", "library", "command, model", "library, model")
DELIMITERS = {"xml": "¶", "cg": "¶", "apertium": "\\n", "conllu": "¶"}
LIBRARY = """
import os, rudrico
sentences = rudrico.read({text!r}, delimiters=[{delimiter!r}], tags={tags!r})
sentences = rudrico.load_rules({rules!r}).apply_all(sentences)
if {with_model}:
    sentences = map(rudrico.load_model("pt").choose, sentences)
with open(os.devnull, "wb") as output:
    rudrico.write(sentences, output, format={target!r})
"""


def prepare(corpus: Path, rules: Path, work: Path) -> None:
    """The CoNLL-U has the same readings as the rest, so that the rules have the same work."""
    for format_name in ("xml", "cg", "apertium"):
        workload.unpack(corpus, f"train.{format_name}", work)
    run_once([RUDRICO, "train.cg", "--delimiters", "¶", "--to", "conllu", "-o", "train.conllu"], work)
    subprocess.run(["cg-comp", rules / "same-rules.cg3", work / "rules.bin"], check=True, capture_output=True)


def command_for(way: str, source: str, target: str, layers: Path) -> list[object]:
    text = f"train.{source}"
    tags = "pt" if source == "apertium" else "none"
    with_model = way.endswith("model")
    if way.startswith("library"):
        program = LIBRARY.format(
            text=text,
            delimiter=DELIMITERS[source],
            tags=tags,
            rules=str(layers),
            with_model=with_model,
            target=target,
        )
        return [sys.executable, "-c", program]
    flags = ["--delimiters", DELIMITERS[source], "--tags", tags, "--to", target]
    return [RUDRICO, "-r", layers, text, *flags, *(["-m", "pt"] if with_model else [])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder with train.xml, train.cg and train.apertium")
    parser.add_argument("rules", type=Path, help="a folder with layers.txt and same-rules.cg3")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--only", default="", metavar="REGEX", help="for titles such as `xml to cg: library`")
    arguments = parser.parse_args()
    if not shutil.which("vislcg3"):
        sys.exit("vislcg3 is missing: it is in Debian's package cg3")
    layers = arguments.rules.resolve() / "layers.txt"
    commands: dict[str, list[object]] = {"vislcg3": ["vislcg3", "-g", "rules.bin", "-I", "train.cg"]}
    for source, target, way in product(FORMATS, FORMATS, WAYS):
        if re.search(arguments.only, title := f"{source} to {target}: {way}"):
            commands[title] = command_for(way, source, target, layers)
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        prepare(arguments.corpus, arguments.rules, work)
        run_once(command_for("command", "cg", "cg", layers), work)  # fills the rule cache
        timings = alternate(commands, arguments.runs, work)
    peer = timings["vislcg3"].cpu

    def cell(title: str) -> str:
        return f"{timings[title].cpu:.2f} s, {peer / timings[title].cpu:.1f}×" if title in timings else ""

    routes = [f"{source} to {target}" for source, target in product(FORMATS, FORMATS)]
    rows = [(route, *(cell(f"{route}: {way}") for way in WAYS)) for route in routes]
    print_table(("Route", *map(str.capitalize, WAYS)), [row for row in rows if any(row[1:])])
    megabytes = max(timing.megabytes for timing in timings.values())
    print(f"\nvislcg3 took {peer:.2f} s. The most memory was {megabytes:.0f} MB.")


if __name__ == "__main__":
    main()
