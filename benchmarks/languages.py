"""From a treebank to raw text, beside UDPipe 1: the official UD scores, and the times to train and to run.

It needs PyPI's ufal.udpipe. UDPipe trains for a quarter of an hour even on a small treebank, so its models
are kept in the folder of --keep, and are not trained again.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
import tempfile
from bisect import bisect_left
from itertools import accumulate
from pathlib import Path

from timing import RUDRICO, alternate, print_table, run_once
from universal import METRICS, raw_text, scores
from workload import unpack

UDPIPE = [sys.executable, Path(__file__).resolve().with_name("udpipe.py")]
HELD_OUT_SHARE = 0.2  # of a treebank that has no dev part


def word_count(conllu: str) -> int:
    return len(re.findall(r"(?m)^\d+\t", conllu))


def parts_of(data: Path, name: str, folder: Path) -> tuple[Path, Path]:
    """The part to train on, and the part to run on. `NAME:WORDS` cuts a training part after so many words."""
    treebank, _, first_words = name.partition(":")
    train = unpack(data, f"{treebank}-train.conllu", folder)
    if not first_words and list(data.glob(f"{treebank}-dev.conllu*")):
        return train, unpack(data, f"{treebank}-dev.conllu", folder)
    blocks = [f"{block}\n\n" for block in train.read_text("utf-8").strip().split("\n\n")]
    cut = int(len(blocks) * (1 - HELD_OUT_SHARE))
    if first_words:
        cut = bisect_left(list(accumulate(map(word_count, blocks))), int(first_words)) + 1
    parts = folder / "kept.conllu", folder / "held-out.conllu"
    for path, of_part in zip(parts, (blocks[:cut], blocks[cut:]), strict=True):
        path.write_text("".join(of_part), "utf-8")
    return parts


def udpipe_model(train: Path, model: Path, folder: Path) -> float:
    """The seconds that it took to train."""
    record = model.with_suffix(".seconds")
    if not record.exists():
        record.write_text(str(run_once([*UDPIPE, "train", train, model], folder).cpu))
    return float(record.read_text())


def rows_of(name: str, arguments: argparse.Namespace, folder: Path) -> list[tuple[str, ...]]:
    train, dev = parts_of(arguments.data, name, folder)
    text = folder / "dev.txt"
    text.write_text(raw_text(dev.read_text("utf-8")), "utf-8")
    training = {
        "rudrico": run_once([RUDRICO, "train", train, "--method", "ranker", "-o", "model"], folder).cpu
    }
    commands: dict[str, list[object]] = {"rudrico": [RUDRICO, "-m", folder / "model", text, "--to", "conllu"]}
    if name not in arguments.without_udpipe:
        model = arguments.keep.resolve() / f"{name}.udpipe"
        training["UDPipe"] = udpipe_model(train, model, folder)
        commands["UDPipe"] = [*UDPIPE, "run", model, text]
    timings = alternate(commands, arguments.runs, folder)
    # A dev part is so short that starting takes much of a run. The training part makes a longer text.
    texts = [dev.read_text("utf-8"), train.read_text("utf-8")]
    longer = folder / "longer.txt"
    longer.write_text("\n".join(map(raw_text, texts)), "utf-8")
    on_longer = {tool: [longer if part == text else part for part in each] for tool, each in commands.items()}
    longer_timings = alternate(on_longer, arguments.runs, folder)
    words, more_words = (len(re.findall(r"(?m)^\d+\t", each)) for each in texts)
    rows = []
    for tool, command in commands.items():
        figures = scores(dev, subprocess.check_output(list(map(str, command)), encoding="utf-8"), folder)
        rates = f"{words / timings[tool].cpu:,.0f}", f"{(words + more_words) / longer_timings[tool].cpu:,.0f}"
        rows.append((name, tool, *(figures[metric] for metric in METRICS), f"{training[tool]:.0f} s", *rates))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder with NAME-train.conllu and NAME-dev.conllu")
    parser.add_argument("names", nargs="+", metavar="NAME")
    parser.add_argument("--keep", type=Path, default=Path("build/udpipe"), metavar="FOLDER")
    parser.add_argument("--without-udpipe", nargs="*", default=[], metavar="NAME")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    arguments.keep.mkdir(parents=True, exist_ok=True)
    rows = []
    for name in arguments.names:
        with tempfile.TemporaryDirectory() as folder:
            rows += rows_of(name, arguments, Path(folder))
    print_table(("Treebank", "Tool", *METRICS, "Training", "Words a second", "On both parts"), rows)


if __name__ == "__main__":
    main()
