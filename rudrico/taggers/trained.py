"""A trained model: a tagger, and how its tags stand for properties."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any
from unicodedata import is_normalized

from rudrico.errors import UsageError
from rudrico.locations import shipped_model
from rudrico.model import UNIVERSAL_TAGS, Properties, nfc
from rudrico.taggers.base import Allowed, Progress, Settings, Tagger, method_class
from rudrico.taggers.lexicon import Corpus, Lexicon
from rudrico.taggers.xpos import with_xpos

if TYPE_CHECKING:
    from rudrico.taggers.proposing import Guesser
    from rudrico.taggers.text_model import TextModel

# A tag from word/TAG text names no property, and stands for whichever of these a format uses.
CATEGORIES = ("UPOS", "CAT")
FEATS = "FEATS"
NO_TAG = "_"


def named_tag(properties: Properties, names: Sequence[str]) -> str:
    """The ranker's tag: the value of the first name, and then `|Name=value` for each other that is there."""
    values: dict[str, list[str]] = {}
    for name, value in properties:
        values.setdefault(name, []).append(value.replace("%", "%25").replace("|", "%7C").replace(",", "%2C"))
    named = [f"{name}={','.join(sorted(values[name]))}" for name in names[1:] if name in values]
    return nfc("|".join([",".join(sorted(values.get(names[0], ()))), *named]))


def _unescaped(value: str) -> str:
    return value.replace("%2C", ",").replace("%7C", "|").replace("%25", "%")


class Trained:
    """`properties` is empty for a model whose corpus had bare tags."""

    def __init__(self, tagger: Tagger, settings: Settings, properties: Sequence[str]) -> None:
        self.tagger = tagger
        self.lexicon = tagger.lexicon
        self.settings = settings
        self.properties = list(properties)
        self.ranks = settings.method == "ranker"
        self.credit: list[str] = []
        self.text: TextModel | None = None
        self.xpos: dict[str, Any] | None = None  # the table of xpos.py
        self.completed_by: str | None = None  # the language whose shipped model guesses for this one

    @property
    def guesser(self) -> Guesser | None:
        return self.tagger.guesser

    def has_hints(self) -> bool:
        """Whether it was trained with an outside analyser, and so needs that."""
        return bool(self.guesser and self.guesser.hints)

    def find_analyser_at(self, name: str | None) -> None:
        if name and self.guesser and self.guesser.hints:
            self.guesser.hints.data["name"] = name

    def prepare(self, sentences: Sequence[Sequence[str]]) -> None:
        """Says that the readings of these words will be asked for."""
        if self.guesser and self.guesser.hints:
            self.guesser.prepare([word for words in sentences for word in words])

    def with_xpos(self, word: str, tag: str) -> str:
        return with_xpos(self.xpos, word, tag) if self.xpos else tag

    def need_lexicon(self) -> None:
        if not self.lexicon.tags:
            advice = "it has no lexicon, so give it analysed text, as in `rudrico -m MODEL INPUT`"
            raise UsageError(f"this model only chooses among an analyser's readings: {advice}")

    @classmethod
    def train(
        cls, corpus: Corpus, settings: Settings, properties: Sequence[str], progress: Progress
    ) -> Trained:
        return cls(
            method_class(settings.method).train(corpus, Lexicon.of(corpus), settings, progress),
            settings,
            properties,
        )

    def tag(self, words: Sequence[str], allowed: Allowed | None = None) -> list[str]:
        self.need_lexicon()
        return self.tagger.tag(
            words if is_normalized("NFC", " ".join(words)) else list(map(nfc, words)), allowed
        )

    @cached_property
    def column(self) -> str:
        """The column of CoNLL-U that bare tags like this model's come from."""
        tags = set(self.lexicon.tags) - {NO_TAG}
        if tags and tags <= {*UNIVERSAL_TAGS, "CONJ"}:  # CONJ is version 1's CCONJ
            return "UPOS"
        feature = r"[A-Z][^\s=|]*=[^\s=|]+"
        return FEATS if all(re.fullmatch(rf"{feature}(\|{feature})*", tag) for tag in tags) else "XPOS"

    def properties_of(self, tag: str, category: str) -> Properties:
        """The reverse of `tag_of`. `category` is the name for a bare tag, or FEATS if it lists features."""
        if self.ranks:
            named = [part.partition("=") for part in f"{self.properties[0]}={tag}".split("|")]
            return tuple(
                (name, _unescaped(value)) for name, _, values in named for value in values.split(",")
            )
        if not self.properties and category == FEATS:
            pairs = [feature.partition("=") for feature in tag.split("|") if feature != NO_TAG]
            return tuple((name, value) for name, _, values in pairs for value in values.split(","))
        if not self.properties and category == "XPOS" and tag == NO_TAG:
            return ()
        if len(self.properties) < 2:
            return ((self.properties[0] if self.properties else category, tag),)
        return tuple(
            (name, value.replace("%7C", "|").replace("%25", "%"))
            for name, values in zip(self.properties, tag.split("|"), strict=False)
            for value in values.split(",")
            if value
        )

    def to_data(self) -> dict[str, Any]:
        optional = {
            "credit": self.credit,
            "text": self.text and self.text.data,
            "xpos": self.xpos,
            "completed_by": self.completed_by,
        }
        return {
            "settings": self.settings._asdict(),
            "properties": self.properties,
            "lexicon": self.lexicon.data,
            "tagger": self.tagger.data,
        } | {name: part for name, part in optional.items() if part}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> Trained:
        settings = Settings(**data["settings"])
        tagger = method_class(settings.method)(data["tagger"], Lexicon(data["lexicon"]))
        model = cls(tagger, settings, data["properties"])
        model.credit = list(map(str, data.get("credit", ())))
        if "text" in data:
            from rudrico.taggers.text_model import TextModel

            model.text = TextModel(data["text"], model.lexicon, model.guesser)
        model.xpos = data.get("xpos")
        model.completed_by = data.get("completed_by")
        if model.completed_by and not shipped_model(f"{model.completed_by}/ud"):
            raise ValueError("it names a model that is not shipped")
        if model.xpos and not model.xpos.keys() >= set(model.lexicon.tags):
            raise ValueError("a tag has no XPOS")
        if model.ranks and not (model.properties and all(isinstance(each, str) for each in model.properties)):
            raise ValueError("it names no properties")
        return model

    def __reduce__(self) -> tuple[Any, ...]:
        # For workers: the data travels, and the tables are built again.
        return Trained.from_data, (self.to_data(),)
