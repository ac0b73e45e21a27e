"""The inputs of one output, as a sequence of batches."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from rudrico.core.scan.pieces import Piece
from rudrico.errors import InputError, Warn
from rudrico.files.reading import CHUNK
from rudrico.formats.reader import Reader
from rudrico.formats.registry import format_of_name
from rudrico.pipeline.worker import Batch, Job

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rudrico.formats.xml.frames import Merger


class BatchPolicy:
    """How an executor wants its batches."""

    def __init__(
        self, size: int = CHUNK, most_pieces: int = CHUNK, patience: float = 0.0, analysed: bool = True
    ) -> None:
        self.size = size  # in bytes of the input
        self.most_pieces = most_pieces
        self.patience = patience  # how many seconds a pipe may be silent before `Batch.then_waits` is set
        self.analysed = analysed  # if not, plain text is left for the workers to analyse


class Series:
    """The inputs that share an output: all that the next one needs to know of those before it."""

    def __init__(self, output: str, target_format: str | None, input_count: int) -> None:
        self.output = output
        self.target_format = target_format  # None until an input has settled it
        self.input_count = input_count
        self.inputs_begun = 0
        self.sentences_written = 0
        self.merger: Merger | None = None

    def last_batch(self) -> Batch:
        """It may be empty."""
        target = self.target_format or "cg"
        batch = Batch("", target, target, self.merger.finish() if self.merger else [])
        batch.ends_output = True
        return batch


class Batcher:
    """`advance` hears of the bytes read."""

    def __init__(
        self, job: Job, policy: BatchPolicy, warn: Warn, advance: Callable[[int], None] = lambda _: None
    ) -> None:
        self._job = job
        self._policy = policy
        self._warn = warn
        self._advance = advance

    def batches(self, paths: Sequence[str], output: str, target_format: str | None) -> Iterator[Batch]:
        series = Series(output, target_format, len(paths))
        for path in paths:
            yield from self.batches_of(path, series)
        yield series.last_batch()

    def batches_of(self, path: str, series: Series) -> Iterator[Batch]:
        """For the next input of a series, which it brings up to date."""
        series.inputs_begun += 1
        is_settled = bool(series.target_format)
        analyses = self._policy.analysed and not self._job.analyses_in_workers
        reader = Reader(path, self._job.options, self._warn, is_settled, analyses)
        for requests in () if is_settled else reader.early_requests():
            batch = Batch(reader.name, "apertium", "apertium", [Piece(requests)])
            batch.then_waits = True
            yield batch
        if reader.is_blank and series.input_count > 1:
            reader.bytes.close()
            return
        target = self._settle_target(reader, series)
        reader.needs_words = target != reader.format
        in_file = 0
        most = self._policy.most_pieces
        for source_format, pieces in self._framed(reader, target, series):
            if series.merger and source_format == "xml":
                pieces = _merged(series.merger, pieces, reader.name)
            for start in range(0, len(pieces) or 1, most):
                batch = Batch(reader.name, source_format, target, pieces[start : start + most])
                batch.sentences_before = in_file
                batch.written_before = series.sentences_written + in_file
                batch.has_words = reader.has_words
                batch.bare_returns = reader.bare_returns
                batch.input_number = series.inputs_begun
                batch.needs_analysis = reader.is_raw and not analyses
                is_last = start + most >= len(pieces)
                batch.then_waits = is_last and not reader.bytes.ready(self._policy.patience)
                in_file += sum([bool(piece.data) for piece in batch.pieces])
                yield batch
        series.sentences_written += in_file

    def _settle_target(self, reader: Reader, series: Series) -> str:
        target = series.target_format or (format_of_name(series.output) if reader.is_raw else None)
        if not target or not self._job.unifies_formats:
            target = reader.format
        series.target_format = target
        if target == "xml" and series.input_count > 1 and not series.merger:
            from rudrico.formats.xml.frames import Merger

            series.merger = Merger()
        return target

    def _framed(self, reader: Reader, target: str, series: Series) -> Iterator[tuple[str, list[Piece]]]:
        """The reader's pieces, after and before what the output needs around them; each with its format."""
        closing: list[Piece] = []
        if target == "xml" != reader.format:
            from rudrico.formats.xml.frames import fresh_closing, fresh_opening

            yield target, fresh_opening(self._job.options.output_encoding)
            closing = fresh_closing()
        needs_separator = series.inputs_begun < series.input_count and target == reader.format
        position = 0
        ending = ""
        for pieces in reader.batches(self._policy.size):
            self._advance(reader.bytes.position - position)
            position = reader.bytes.position
            if needs_separator:
                ends = [piece.gap[-9:] + piece.data[-9:].decode(errors="replace") for piece in pieces[-3:]]
                ending = (ending + "".join(ends))[-20:]
            yield reader.format, pieces
        if ending and (separator := reader.cutter.separator(ending)):
            closing = [Piece(separator)]
        if closing:
            yield target, closing


def _merged(merger: Merger, pieces: list[Piece], file: str) -> list[Piece]:
    try:
        return list(merger.merge(pieces))
    except ValueError as error:
        raise InputError(f"cannot share one output: {error}. Use --output-dir", file) from None
