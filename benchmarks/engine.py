"""Times the engine beside vislcg3, and prints the table of docs/performance.md."""

from __future__ import annotations

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import workload
from timing import RUDRICO, alternate, print_table, run_once


def prepare(arguments: argparse.Namespace, work: Path) -> Path:
    """Puts train.xml, train.cg and rules.bin in the work folder, and gives the layer list."""
    corpus: Path | None = arguments.corpus
    rules = arguments.rules or (corpus and corpus.resolve().parent.parent / "bench")
    if corpus and corpus.is_dir() and (rules / "layers.txt").exists():
        for name in ("train.xml", "train.cg"):
            workload.unpack(corpus, name, work)
    else:
        print("No corpus and rules were found, so the text and the rules are made up.")
        workload.invent(work, arguments.sentences)
        rules = work
    subprocess.run(["cg-comp", rules / "same-rules.cg3", work / "rules.bin"], check=True, capture_output=True)
    return Path(rules).resolve() / "layers.txt"


def measure(layers: Path, work: Path, runs: int, many: int) -> list[tuple[str, ...]]:
    cg = work / "train.cg"
    xml = work / "train.xml"
    lines = workload.rule_lines(layers)
    sets = {"1": workload.layered(lines, 1), "167": workload.layered(lines, 167)}
    sets["many"] = workload.layered(workload.more_rules(lines, cg, many), 167)
    for name, text in sets.items():
        (work / f"{name}.rules").write_text(text, "utf-8")

    def ours(text: Path, *more: object, rules: object = layers) -> list[object]:
        return [RUDRICO, "-r", rules, "--delimiters", "¶", text, *more]

    short = workload.one_sentence(xml, work / "short.xml")
    for rules in (layers, *(f"{name}.rules" for name in sets)):
        run_once(ours(short, rules=rules), work)
    commands = {"vislcg3": ["vislcg3", "-g", "rules.bin", "-I", cg], "cg": ours(cg), "xml": ours(xml)}
    commands |= {name: ours(cg, rules=f"{name}.rules") for name in sets}
    commands["cold"] = ours(short, "--no-cache")
    for text in (cg, xml):
        kind = text.suffix[1:]
        commands[f"tenfold {kind}"] = ours(workload.repeated(text, work / f"tenfold.{kind}", 10))
    commands["fresh"] = ours(workload.repeated(xml, work / "fresh.xml", 3, fresh_words=True))
    for length in (10_000, 100_000):
        commands[f"long {length}"] = ours(workload.one_sentence(xml, work / f"long{length}.xml", length))
    t = alternate(commands, runs, work)
    t |= alternate({"python": [sys.executable, "-c", "pass"], "short": ours(short)}, 10 * runs, work)

    def row(title: str, name: str, ratio: str = "") -> tuple[str, ...]:
        return (
            title,
            f"{t[name].cpu:.3f} s" if t[name].cpu < 0.2 else f"{t[name].cpu:.2f} s",
            f"{t[name].megabytes:.0f} MB",
            ratio,
        )

    def cost(name: str, base: str, what: str) -> str:
        return f"{t[name].cpu / t[base].cpu:.2f}× {what}"

    return [
        row("`vislcg3` on the CG stream", "vislcg3"),
        row("CG stream in and out", "cg", f"{t['vislcg3'].cpu / t['cg'].cpu:.1f}× as fast as `vislcg3`"),
        row("XML in and out", "xml", f"{t['vislcg3'].cpu / t['xml'].cpu:.1f}× as fast as `vislcg3`"),
        row("One XML sentence, start to exit", "short", cost("short", "python", "`python -c pass`")),
        row("The same with `--no-cache`", "cold"),
        row("CG, 167 rules a layer throughout", "167"),
        row("CG, 1 rule a layer", "1", cost("1", "167", "167 a layer")),
        row(f"CG, {many:,} rules", "many", cost("many", "167", f"{len(lines):,} rules")),
        row("CG, repeated ten times", "tenfold cg", cost("tenfold cg", "cg", "the single text")),
        row("XML, repeated ten times", "tenfold xml", cost("tenfold xml", "xml", "the single text")),
        row("XML, three times over with no word twice", "fresh"),
        row("One XML sentence of 10,000 words", "long 10000"),
        row(
            "One XML sentence of 100,000 words",
            "long 100000",
            cost("long 100000", "long 10000", "10,000 words"),
        ),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, help="a folder with train.xml and train.cg, gzipped or not")
    parser.add_argument(
        "--rules", type=Path, help="a folder with layers.txt and same-rules.cg3 (default: CORPUS/../../bench)"
    )
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--sentences", type=int, default=7000, help="of the made-up text")
    parser.add_argument("--many", type=int, default=30_000, help="the size of the large rule set")
    arguments = parser.parse_args()
    if not shutil.which("vislcg3"):
        sys.exit("vislcg3 is missing: it is in Debian's package cg3")
    with tempfile.TemporaryDirectory() as name:
        rows = measure(prepare(arguments, Path(name)), Path(name), arguments.runs, arguments.many)
    print_table(("Work", "CPU time", "Memory", "Ratio"), rows)


if __name__ == "__main__":
    main()
