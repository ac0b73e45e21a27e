"""A job without rules, whose model is its own analyser. Its workers tag plain text in one step."""

from __future__ import annotations

from itertools import groupby

from rudrico.core.base.texts import Buffer
from rudrico.core.scan.pieces import Piece
from rudrico.errors import InputError
from rudrico.formats.conllu.heading import sentence_of_text
from rudrico.pipeline.worker import Batch, Job, Worker
from rudrico.taggers.text_tagging import TextTagger


class TextJob(Job):
    analyses_in_workers = True

    def new_worker(self) -> Worker:
        return TextWorker(self)


class TextWorker(Worker):
    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self._tagger: TextTagger | None = None

    def _rows(self, batch: Batch, sentences: list[Piece]) -> list[bytes | None]:
        assert self.job.last_stage
        self._tagger = self._tagger or TextTagger(self.job.last_stage.model, self.job.options)
        try:
            return self._tagger.rows([piece.scope.written_text or "" for piece in sentences])
        except InputError as error:  # that of an outside analyser
            raise InputError(error.message, batch.file, batch.pieces[0].line) from None

    def write_batch(self, batch: Batch, output: Buffer) -> None:
        if batch.pieces:  # the empty batch that ends an output is not worth importing a codec for
            super().write_batch(batch, output)

    def write_text(self, batch: Batch, output: Buffer) -> None:
        if batch.target_format != "conllu":
            super().write_text(batch, output)
            return
        sentences = [piece for piece in batch.pieces if piece.data]
        tagged = zip(sentences, self._rows(batch, sentences), strict=True)
        done = 0
        for is_left, group in groupby(tagged, lambda pair: pair[1] is None):
            run = list(group)
            if is_left:
                super().write_text(batch.part([piece for piece, _ in run], done), output)
            else:
                for serial, (piece, rows) in enumerate(run, batch.written_before + done + 1):
                    output.add(sentence_of_text(serial, piece.scope.written_text or "", rows or b""))
            done += len(run)
