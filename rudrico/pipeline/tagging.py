"""The job of `rudrico tag`: tokenised text to word/TAG text, and CoNLL-U to CoNLL-U."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.core.base.texts import Buffer
from rudrico.errors import InputError, OutputError, UsageError
from rudrico.formats.faults import Unreadable, Unwritable
from rudrico.formats.options import Options
from rudrico.formats.text import check_tags, split_line, tagged_line
from rudrico.model import nfc
from rudrico.pipeline.worker import Batch, Job, Worker, encoded
from rudrico.taggers.stages import Retagger
from rudrico.taggers.trained import Trained


class TaggingJob(Job):
    unifies_formats = False

    def __init__(self, options: Options, model: Trained, model_name: str, column: str, explain: bool) -> None:
        super().__init__(options, last_stage=Retagger(model, column))
        self.model = model
        self.model_name = model_name
        self.explain = explain

    def new_worker(self) -> Worker:
        return _TaggingWorker(self)


class _TaggingWorker(Worker):
    def __init__(self, job: TaggingJob) -> None:
        super().__init__(job)
        self._tagging = job

    def write_batch(self, batch: Batch, output: Buffer) -> None:
        job = self._tagging
        if batch.source_format == "text":
            self._write_lines(batch, output)
        elif batch.source_format == "conllu" and job.explain:
            codec = self.codec("conllu")
            for piece in (piece for piece in batch.pieces if piece.data):
                words = [word.surface for word in codec.read(piece, batch.file, 0, codec.scan(piece))]
                output.add(encoded(_explained(job.model, words), batch.file))
        elif batch.source_format == "conllu":
            super().write_batch(batch, output)
        elif batch.pieces:
            cause = f"`tag` reads tokenised text or CoNLL-U, and this is {batch.source_format}"
            advice = "To choose among its readings, use `rudrico -m MODEL INPUT`"
            raise InputError(f"{cause}. {advice}; if it is plain text, add --from text", batch.file)

    def _write_lines(self, batch: Batch, output: Buffer) -> None:
        """Plain words need no segments, and are tagged several times faster without them."""
        model = self._tagging.model
        explain = self._tagging.explain
        try:
            check_tags(model.lexicon.tags)
        except Unwritable as fault:
            raise OutputError(str(fault), self._tagging.model_name) from None
        for piece in batch.pieces:
            try:
                words, separator = split_line(piece.data.decode())
            except Unreadable as fault:
                raise InputError(fault.message, batch.file, piece.line) from None
            line = _explained(model, words) if explain else tagged_line(words, model.tag(words), separator)
            output.add(encoded(line, batch.file))


def _explained(model: Trained, words: Sequence[str]) -> str:
    from rudrico.taggers.rdr import TreeTagger
    from rudrico.taggers.rdr_files import rule_text

    if not isinstance(model.tagger, TreeTagger):
        raise UsageError(
            f"--explain needs a model with a tree (rdr or hybrid), and this is {model.settings.method}"
        )
    entries = model.tagger.entries(list(map(nfc, words)))
    lines = []
    for word, entry, path in zip(words, entries, model.tagger.tree.paths(entries), strict=True):
        lines += [
            f"{word}/{path[-1].tag if path else entry.tag} (initially {entry.tag})",
            *map(rule_text, path),
        ]
    return "\n".join([*lines, "", ""])
