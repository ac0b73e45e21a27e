"""Trains and times each method beside MBT (Debian's package mbt), and measures accuracy."""

from __future__ import annotations

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

from timing import RUDRICO, alternate, print_table, run_once

import rudrico

METHODS = ("perceptron", "hybrid", "hmm", "rdr", "mbt")


def tagged_words(path: Path) -> list[list[tuple[str, str | None]]]:
    return [
        [(w.surface.replace(" ", "_"), w.annotations[0].get("UPOS")) for w in s] for s in rudrico.read(path)
    ]


def accuracy(model: Path, dev: Path) -> str:
    report = subprocess.run([RUDRICO, "eval", "-m", model, dev, "--json"], capture_output=True, check=True)
    return f"{json.loads(report.stdout)['tagger']['accuracy']:.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "treebanks", type=Path, help="a folder with NAME-train.conllu.gz and NAME-dev.conllu.gz"
    )
    parser.add_argument(
        "--names", nargs="+", default=["pt_bosque", "en_ewt", "vi_vtb"], help="the first is timed"
    )
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    parts = [
        [arguments.treebanks.resolve() / f"{n}-{part}.conllu.gz" for part in ("train", "dev")]
        for n in arguments.names
    ]
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        train, dev = map(tagged_words, parts[0])
        (work / "train").write_text(
            "".join("".join(f"{w} {t}\n" for w, t in s) + "<utt>\n" for s in train), "utf-8"
        )
        lines = [" ".join(word for word, _ in sentence) for sentence in train + dev]
        (work / "text").write_text("".join(f"{line}\n" for line in lines), "utf-8")
        (work / "text.utt").write_text("".join(f"{line} <utt>\n" for line in lines), "utf-8")
        trainers: dict[str, list[object]] = {"MBT": ["mbtg", "-T", "train"]}
        trainers |= {m: [RUDRICO, "train", parts[0][0], "--method", m, "-o", m] for m in METHODS}
        training = alternate(trainers, arguments.runs, work)
        taggers: dict[str, list[object]] = {"MBT": ["mbt", "-s", "train.settings", "-t", "text.utt"]}
        tagging = alternate(
            taggers | {m: [RUDRICO, "tag", "-m", m, "text"] for m in METHODS}, arguments.runs, work
        )
        rows = []
        for method in ("MBT", *METHODS):
            scores = [""] * len(parts)
            for index, (other_train, other_dev) in enumerate(parts if method in METHODS else ()):
                if index:
                    run_once([RUDRICO, "train", other_train, "--method", method, "-o", method], work)
                scores[index] = accuracy(work / method, other_dev)
            trained = training[method].cpu
            tagged = tagging[method].cpu
            times = (
                f"{trained:.1f} s ({trained / training['MBT'].cpu:.1f}×)",
                f"{tagged:.2f} s ({tagging['MBT'].cpu / tagged:.1f}×)",
            )
            rows.append((f"`{method}`" if method in METHODS else "`mbtg`, `mbt`", *scores, *times))
    print_table(("Method", *arguments.names, "Training (× `mbtg`'s time)", "Tagging (× `mbt`'s rate)"), rows)


if __name__ == "__main__":
    main()
