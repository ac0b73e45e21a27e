"""The inputs of one output, as a sequence of batches."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from rudrico.core.scan.pieces import Piece
from rudrico.errors import InputError, Warn
from rudrico.formats.reader import Reader
from rudrico.formats.registry import format_of_name
from rudrico.pipeline.worker import Batch, Job


class Batcher:
    """`advance` hears of the bytes read. `patience` is how long a silent pipe is waited for before
    `Batch.then_waits` is set."""

    def __init__(
        self,
        job: Job,
        target_format: str | None,
        warn: Warn,
        advance: Callable[[int], None],
        size: int,
        patience: float,
    ) -> None:
        self._options = job.options
        self._unifies_formats = job.unifies_formats
        self._target_format = target_format
        self._warn = warn
        self._advance = advance
        self._size = size
        self._patience = patience

    def batches(self, paths: Sequence[str], output: str) -> Iterator[Batch]:
        """The last one, which may be empty, has `ends_output` set."""
        target = self._target_format
        merger = None
        written = 0
        for index, path in enumerate(paths):
            reader = Reader(path, self._options, self._warn, settle=bool(target))
            for requests in () if target else reader.early_requests():
                batch = Batch(reader.name, "apertium", "apertium", [Piece(requests)])
                batch.then_waits = True
                yield batch
            if reader.is_blank and len(paths) > 1:
                reader.bytes.close()
                continue
            target = target or (format_of_name(output) if reader.is_raw else None)
            if not target or not self._unifies_formats:
                target = reader.format
            if target == "xml" and len(paths) > 1 and not merger:
                from rudrico.formats.xml.frames import Merger

                merger = Merger()
            in_file = 0
            for source_format, pieces in self._framed(reader, target, more_follow=index + 1 < len(paths)):
                try:
                    if merger and source_format == "xml":
                        pieces = list(merger.merge(pieces))
                except ValueError as error:
                    raise InputError(
                        f"cannot share one output: {error}. Use --output-dir", reader.name
                    ) from None
                batch = Batch(reader.name, source_format, target, pieces)
                batch.sentences_before = in_file
                batch.written_before = written + in_file
                batch.bare_returns = reader.bare_returns
                batch.input_number = index
                batch.then_waits = not reader.bytes.ready(self._patience)
                in_file += sum([bool(piece.data) for piece in pieces])
                yield batch
            written += in_file
        last = Batch("", target or "cg", target or "cg", merger.finish() if merger else [])
        last.ends_output = True
        yield last

    def _framed(self, reader: Reader, target: str, more_follow: bool) -> Iterator[tuple[str, list[Piece]]]:
        closing: list[Piece] = []
        if target == "xml" != reader.format:
            from rudrico.formats.xml.frames import fresh_closing, fresh_opening

            yield target, fresh_opening(self._options.output_encoding)
            closing = fresh_closing()
        position = 0
        ending = ""
        for pieces in reader.batches(self._size):
            self._advance(reader.bytes.position - position)
            position = reader.bytes.position
            ends = [piece.gap[-9:] + piece.data[-9:].decode(errors="replace") for piece in pieces[-3:]]
            ending = (ending + "".join(ends))[-20:]
            yield reader.format, pieces
        if (
            more_follow
            and ending
            and target == reader.format
            and (separator := reader.cutter.separator(ending))
        ):
            closing = [Piece(separator)]
        if closing:
            yield target, closing
