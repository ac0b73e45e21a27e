"""XPOS as a column that the ranker does not choose.

Some treebanks put a word's syntactic function there. That gives a common word dozens of readings, which makes
training slow and the other columns worse. A word then gets the XPOS that it most often has with its tag.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from typing import Any

from rudrico.taggers.lexicon import Corpus, Lexicon, commonest

XPOS = "XPOS"
_IN_TAG = re.compile(rf"\|{XPOS}=([^|]*)")
_MOST_GROWTH = 1.5  # of the readings of a running word, for which XPOS is still chosen like any feature


def _readings_per_word(lexicon: Lexicon) -> float:
    return sum(len(counts) * sum(counts.values()) for counts in map(lexicon.counts, lexicon.entries))


def without_xpos(corpus: Corpus) -> tuple[Corpus, dict[str, Any] | None]:
    """The corpus to learn from. If that has lost its XPOS, there is also the table that gives it back."""
    bare = {tag: _IN_TAG.sub("", tag) for tag in {tag for sentence in corpus for tag in sentence.tags}}
    plain = [sentence._replace(tags=[bare[tag] for tag in sentence.tags]) for sentence in corpus]
    whole = Lexicon.of(corpus)
    if _readings_per_word(whole) <= _MOST_GROWTH * _readings_per_word(Lexicon.of(plain)):
        return corpus, None
    by_tag: dict[str, Counter[str]] = defaultdict(Counter)
    by_word: dict[tuple[str, str], str] = {}
    for word in whole.entries:
        for tag, _ in whole.readings(word):  # the commonest comes first
            xpos = "".join(_IN_TAG.findall(tag))
            by_word.setdefault((word, bare[tag]), xpos)
            by_tag[bare[tag]][xpos] += 1
    usual = {tag: commonest(counts) for tag, counts in by_tag.items()}
    exceptions: dict[str, dict[str, str]] = defaultdict(dict)
    for (word, tag), xpos in by_word.items():
        if xpos != usual[tag]:
            exceptions[tag][word] = xpos
    return plain, {tag: [xpos, exceptions[tag]] for tag, xpos in usual.items()}


def with_xpos(table: dict[str, Any], word: str, tag: str) -> str:
    usual, exceptions = table[tag]
    xpos = exceptions.get(word, usual)
    return f"{tag}|{XPOS}={xpos}" if xpos else tag
