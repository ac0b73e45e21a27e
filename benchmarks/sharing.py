"""Times `-j 2` beside two separate processes, and measures the client's share of a run on a Dask cluster.

Two processes on half the text each show what this machine's two cores can give at best.
"""

from __future__ import annotations

import argparse
import os
import shlex
import tempfile
import time
from pathlib import Path

import workload
from grammars import APERTIUM, analyse, real_grammars
from timing import RUDRICO, alternate, print_table, run_once

FILES_ON_CLUSTER = 20


def kinds_of_work(data: Path, work: Path) -> dict[str, tuple[list[object], list[Path], Path]]:
    """Each has its options, its inputs, and an input with half as much."""
    bench = ["-r", data / "bench/layers.txt", "--delimiters", "¶"]
    kinds = {}
    for title, name in {"CG": "train.cg", "XML": "train.xml"}.items():
        text = workload.unpack(data / "data/pt", name, work)
        half = workload.repeated(text, work / f"half-{name}", 5)
        kinds[f"{title}, ten times"] = bench, [workload.repeated(text, work / f"whole-{name}", 10)], half
        two_files = [half, workload.repeated(text, work / f"other-{name}", 5)]
        kinds[f"{title}, as two files with `--output-dir`"] = bench, two_files, half
    treebank = workload.unpack(data / "data/ud", "pt_bosque-train.conllu", work)
    plain = workload.plain_text(treebank, work / "plain.txt")
    whole = workload.repeated(plain, work / "whole.txt", 2)
    kinds["Plain text, twice, with `-r pt -m pt`"] = (
        ["-r", "pt", "-m", "pt", "--to", "conllu"],
        [whole],
        plain,
    )
    (bokmal,) = (row for row in real_grammars() if row["name"] == "nob")
    streams = [work / "one.apertium", work / "other.apertium"]
    for stream in streams:
        stream.write_bytes(analyse(bokmal, data / "data/text") * 4)
    kinds["Bokmål's grammar, on two files"] = ["-r", APERTIUM / bokmal["grammar"]], streams, streams[0]
    return kinds


def process_row(
    title: str, options: list[object], inputs: list[Path], half: Path, runs: int, work: Path
) -> tuple[str, ...]:
    def command(files: list[Path], folder: str) -> list[object]:
        return [RUDRICO, *options, *files, *(["--output-dir", folder] if "--output-dir" in title else [])]

    first, second = (shlex.join(map(str, command([half], folder))) for folder in ("first", "second"))
    commands = {
        "one": command(inputs, "out"),
        "shared": [*command(inputs, "out"), "-j", 2],
        "separate": ["sh", "-c", f"{first} & {second} && wait $!"],
    }
    run_once(commands["one"], work)  # fills the rule cache
    one, shared, separate = (timing.wall for timing in alternate(commands, runs, work).values())
    cells = (f"{shared:.2f} s, {one / shared:.2f}×", f"{separate:.2f} s, {one / separate:.2f}×")
    return title, f"{one:.2f} s", *cells, f"{separate / shared:.0%}"


def cluster_row(title: str, options: list[object], text: Path, work: Path) -> tuple[str, ...]:
    from distributed import Client, LocalCluster

    (work / "files").mkdir(exist_ok=True)
    inputs = [work / "files" / f"{number}-{text.name}" for number in range(FILES_ON_CLUSTER)]
    for path in inputs:
        os.link(text, path)
    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(work / "dask")}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster) as client:
        command = [
            RUDRICO,
            *options,
            *inputs,
            "--output-dir",
            "out",
            "--scheduler",
            cluster.scheduler_address,
        ]
        before = sum(client.run(time.process_time).values())
        timing = run_once(command, work)
        workers = sum(client.run(time.process_time).values()) - before
    return title, f"{timing.cpu:.2f} s", f"{workers:.1f} s", f"{timing.cpu / (timing.cpu + workers):.1%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="a folder with bench/ and data/")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        kinds = kinds_of_work(arguments.data.resolve(), work)
        rows = [process_row(title, *kind, arguments.runs, work) for title, kind in kinds.items()]
        print_table(("Work", "One process", "`-j 2`", "Two on half each", "Share of their gain"), rows)
        options, (whole,), _ = kinds["CG, ten times"]
        row = cluster_row(f"{FILES_ON_CLUSTER} files of CG, ten times each", options, whole, work)
        print_table(("Work", "Client", "Workers", "Client's share"), [row])


if __name__ == "__main__":
    main()
