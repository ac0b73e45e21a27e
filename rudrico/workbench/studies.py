"""Times a rule set by the size of its layers, as the RuDriCo2 paper did, and by the size of the text."""

from __future__ import annotations

import gc
import io
import time
from collections.abc import Collection, Sequence
from itertools import cycle, islice
from statistics import median

from rudrico.core.program import Program
from rudrico.core.rewrite.rules import RewriteRule
from rudrico.errors import InputError, RudricoError
from rudrico.formats.options import Options
from rudrico.formats.reader import Reader
from rudrico.pipeline.worker import Batch, Job, Worker
from rudrico.taggers.base import Progress
from rudrico.workbench.report import Row

LAYER_SIZES = (1, 2, 4, 8, 16, 32, 73, 146, 156, 167, 180, 292, 583, 1165, 2330)
TEXT_SIZES = (1, 10, 100, 500, 1000, 5000, 10_000, 50_000)
_SENTENCES_A_BATCH = 100


def relayered(program: Program, size: int, files: Collection[int] | None = None) -> Program:
    """The same rules in the same order, `size` to a layer in the files with these numbers."""
    starts: list[int] = []
    old_starts = set(program.layer_starts)
    file = -1
    first = 0
    for number in range(program.size):
        if number in old_starts and (layer_file := RewriteRule(program, number).file_number) != file:
            file = layer_file
            first = number
        if (number - first) % size == 0 if files is None or file in files else number in old_starts:
            starts.append(number)
    return program.replaced(layer_starts=starts)


class Study:
    """A time is the CPU time to parse, apply and write, from empty tables. Loading the rules is left out."""

    def __init__(
        self, program: Program, reader: Reader, options: Options, most: int, repeats: int, progress: Progress
    ) -> None:
        self._program = program
        self._options = options
        self._repeats = repeats
        self._progress = progress
        self._name = reader.name
        self._format = reader.format
        self._pieces = list(
            islice((piece for pieces in reader.batches() for piece in pieces if piece.data), most)
        )
        if not self._pieces:
            raise InputError("there is no sentence to time", reader.name)

    def _run(self, program: Program, count: int, step: int = _SENTENCES_A_BATCH) -> tuple[float, list[int]]:
        """The time, and a hash of each batch's output."""
        pieces = list(islice(cycle(self._pieces), count))
        batches = [
            Batch(self._name, self._format, self._format, pieces[at : at + step])
            for at in range(0, count, step)
        ]
        gc.collect()  # or one run would pay for freeing the tables of all those before it
        started = time.process_time()
        worker = Worker(Job(self._options, program))
        hashes = []
        for batch in batches:
            result = worker.process(batch)
            if result.error:
                raise result.error
            hashes.append(hash(result.data))
        return time.process_time() - started, hashes

    def _medians(self, name: str, runs: Sequence[tuple[Program, int]]) -> list[float]:
        """Taking turns, so that a slow moment of the machine does not fall on one size."""
        times: list[list[float]] = [[] for _ in runs]
        for turn in range(self._repeats * len(runs)):
            self._progress(name, turn, self._repeats * len(runs))
            seconds, _ = self._run(*runs[turn % len(runs)])
            times[turn % len(runs)].append(seconds)
        return [round(median(each), 4) for each in times]

    def by_layer_size(self, sizes: Sequence[int], files: Collection[int] | None, sentences: int) -> list[Row]:
        count = min(sentences, len(self._pieces))
        programs = [relayered(self._program, size, files) for size in sizes]
        _, usual = self._run(self._program, count, step=1)
        rows: list[Row] = []
        for size, program, seconds in zip(
            sizes, programs, self._medians("layers", [(p, count) for p in programs]), strict=True
        ):
            _, hashes = self._run(program, count, step=1)
            changed = sum(a != b for a, b in zip(usual, hashes, strict=True))
            rows.append(
                {
                    "rules_per_layer": size,
                    "layers": len(program.layer_starts),
                    "sentences": count,
                    "seconds": seconds,
                    "output_changed": changed > 0,
                    "sentences_changed": changed,
                }
            )
        return rows

    def by_text_size(self, sizes: Sequence[int]) -> list[Row]:
        times = self._medians("text", [(self._program, size) for size in sizes])
        return [
            {"sentences": size, "seconds": seconds, "input_repeated": size > len(self._pieces)}
            for size, seconds in zip(sizes, times, strict=True)
        ]


def require_plotting() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise RudricoError("--plot needs the `plot` extra: pip install '.[plot]' in a clone") from None


def plot(studies: dict[str, list[Row]], image_format: str) -> bytes:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5.5 * len(studies), 3.6), layout="constrained")
    for axes, (name, rows) in zip(
        figure.subplots(1, len(studies), squeeze=False)[0], studies.items(), strict=True
    ):
        by_layers = name == "layers"
        column = "rules_per_layer" if by_layers else "sentences"
        points = sorted((float(row[column] or 0), float(row["seconds"] or 0)) for row in rows)
        axes.plot([x for x, _ in points], [y for _, y in points], marker="o")
        axes.set(xscale="log", xlabel=column.replace("_", " "), ylabel="CPU seconds")
        axes.grid(alpha=0.3)
        if by_layers:
            axes.set(
                ylim=(0, 1.3 * max(y for _, y in points) or 1),
                title=f"By layer size, {rows[0]['sentences']:,} sentences",
            )
        else:
            repeated = " (input repeated)" if any(row["input_repeated"] for row in rows) else ""
            axes.set(yscale="log", title=f"By text size{repeated}")
    image = io.BytesIO()
    figure.savefig(
        image, format=image_format, dpi=110, metadata={"Software": None} if image_format == "png" else None
    )
    return image.getvalue()
