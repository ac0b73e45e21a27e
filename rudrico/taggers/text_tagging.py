"""Plain text to CoNLL-U by one model alone. It drives the short cut of core/stats/text_rows.py."""

from __future__ import annotations

from rudrico.core.base.memo import Memo
from rudrico.core.scan.plain_text import texts_of
from rudrico.core.stats.guesser import Proposal
from rudrico.core.stats.text_rows import RowSource, RowWriter
from rudrico.formats.conllu.words import Columns
from rudrico.formats.options import Options
from rudrico.formats.raw.spacing import single_spaced
from rudrico.taggers.ranker import Ranker
from rudrico.taggers.trained import Trained


def can_tag_text(model: Trained, options: Options) -> bool:
    """Whether it is a treebank's model, and no option has a say in the result."""
    has_treebanks_tags = model.properties[:1] == ["UPOS"]
    has_options = options.tags or options.is_for_plain_text or options.changes_every_word
    return bool(
        model.text and model.guesser and has_treebanks_tags and not has_options and options.short_cuts
    )


class TextTagger(RowSource):
    def __init__(self, model: Trained, options: Options) -> None:
        assert isinstance(model.tagger, Ranker) and model.text and model.guesser
        self._model = model
        self._guesser = model.guesser
        self.has_columns_by_word = bool(model.xpos)
        self._most_words = options.max_words
        self._token_finder = model.text.token_finder()
        self._multiwords = model.text.multiword_splitter()
        self._columns = Columns(())
        self._tag_columns = Memo(self._columns_of)
        self._writer = RowWriter(model.tagger.lattice, model.lexicon.tags, self)

    def rows(self, sentences: list[str]) -> list[bytes | None]:
        """For each, as it was written. None for one that must go the long way."""
        texts = [single_spaced(sentence) or "" for sentence in sentences]
        spans = [self._token_finder.tokens(text, [], None) for text in texts]
        if self._guesser.hints:
            self._model.prepare(list(map(texts_of, texts, spans)))
        return [
            self._writer.rows(text, each, self._most_words) for text, each in zip(texts, spans, strict=True)
        ]

    def readings(self, word: str) -> list[Proposal]:
        return self._guesser.readings(word)

    def tag_columns(self, word: str, tag: int) -> str | None:
        return self._tag_columns[self._model.with_xpos(word, self._model.lexicon.tags[tag])]

    def _columns_of(self, tag: str) -> str | None:
        cells = self._columns.universal_cells(self._model.properties_of(tag, "UPOS"))
        return "\t".join(cells) if cells else None

    def may_split(self, token: str) -> bool:
        return self._multiwords.may_split(token)

    def split(self, tokens: list[str], at: int) -> tuple[list[str], bool]:
        return self._multiwords.words_of(tokens, at)
