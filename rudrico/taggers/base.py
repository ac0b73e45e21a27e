"""The one interface of all methods."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from rudrico.taggers.lexicon import Corpus, Lexicon

if TYPE_CHECKING:
    from rudrico.taggers.proposing import Guesser

# For each word, the tags that it may get, all known to the lexicon; None where any will do.
Allowed = Sequence[frozenset[str] | None]
Progress = Callable[[str, int, int], None]

# The module and the class of each method. A module is imported only when its method is used.
METHODS = {
    "perceptron": ("perceptron", "PerceptronTagger"),
    "hmm": ("hmm", "HmmTagger"),
    "rdr": ("rdr", "RdrTagger"),
    "mbt": ("mbt", "MemoryTagger"),
    "hybrid": ("hybrid", "HybridTagger"),
    "ranker": ("ranker", "Ranker"),
}


class Settings(NamedTuple):
    """The options of all methods. A model keeps them, so that cross-validation can train it again."""

    method: str = "perceptron"
    first_stage: str = "hmm"
    iterations: int = 10
    suffix_support: int = 10
    suffix_words: int = 3
    suffix_share: float = 0.4
    first_threshold: int = 3
    second_threshold: int = 2
    known_pattern: str = "ddfa"
    unknown_pattern: str = "pdassshnc"


class Tagger:
    """Words arrive in NFC. A method's data is plain JSON, and it may lean on the model's lexicon."""

    guesser: Guesser | None = None  # only a ranker may have one

    def __init__(self, data: Mapping[str, Any], lexicon: Lexicon) -> None:
        self.data = data
        self.lexicon = lexicon

    @classmethod
    def train(cls, corpus: Corpus, lexicon: Lexicon, settings: Settings, progress: Progress) -> Self:
        raise NotImplementedError

    def tag(self, words: Sequence[str], allowed: Allowed | None = None) -> list[str]:
        raise NotImplementedError

    def check(self) -> None:
        """Uses the data once, so that damage shows when a model is loaded."""
        self.tag(["a", "A"])


def method_class(name: str) -> type[Tagger]:
    module, class_name = METHODS[name]
    tagger_class: type[Tagger] = getattr(
        __import__(f"rudrico.taggers.{module}", fromlist=[class_name]), class_name
    )
    return tagger_class
