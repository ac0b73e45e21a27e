"""Which words a token stands for: `do` for `de o`, and `disse-me` for `disse me`.

A frequent token is split as the treebank splits it. A rare or a new one may also follow a pattern, which is
what several tokens have in common once their longest word, the host, is taken out:

    disse-me, deu-me, parece-me       *-me  ->  * me

Where that leaves a choice, as between `nos` and `em os`, a small classifier decides by the neighbours.

An outside analyser may know a rare token as several words. Its split is then one more choice, and the
classifier learns how far the treebank goes along with it.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple
from unicodedata import normalize

from rudrico.core.base.memo import Memo
from rudrico.core.stats.loglinear import LogLinear
from rudrico.core.stats.spellings import folded
from rudrico.taggers.hints import Fusion
from rudrico.taggers.lexicon import Lexicon, category_of

_FREQUENT = 3  # occurrences, from which a token is split only in the ways that were seen
_LEAST_SHARE = 0.02
_SHORTEST_HOST = 2
_FEWEST_TOKENS = 2  # that make a pattern
_LEAST_PRECISION = 0.01  # of a pattern: the share of the tokens that fit it which are split so
_MOST_CONTEXT = 3  # letters


class Split(NamedTuple):
    words: tuple[str, ...]  # folded. One word is no split at all.
    is_multiword: bool = True  # or else its words are tokens of their own, which only lack a space


class SplitPattern(NamedTuple):
    """A token is `beginning + stem + ending`, and its host `host_beginning + stem + host_ending`."""

    beginning: str
    ending: str
    words_before: tuple[str, ...]
    host_beginning: str
    host_ending: str
    words_after: tuple[str, ...]
    is_multiword: bool

    def host_of(self, token: str) -> str:
        return (
            self.host_beginning
            + token[len(self.beginning) : len(token) - len(self.ending)]
            + self.host_ending
        )

    def split_of(self, token: str) -> Split:
        return Split((*self.words_before, self.host_of(token), *self.words_after), self.is_multiword)

    def name(self) -> str:
        """What its weights are kept under."""
        return " ".join(self.split_of("").words) + self.ending


SplitCounts = dict[str, Counter[Split]]  # by the folded token


class SplitOption(NamedTuple):
    split: Split
    prior: float
    name: str  # what its weights are kept under
    facts: list[str]
    verdicts: tuple[str, ...] = ()  # what an analyser says of it


def pattern_of(token: str, split: Split) -> SplitPattern | None:
    from difflib import SequenceMatcher

    matches = [SequenceMatcher(None, token, word, False).find_longest_match() for word in split.words]
    host = max(range(len(matches)), key=lambda at: matches[at].size)
    in_token, in_host, size = matches[host]
    if size < _SHORTEST_HOST or size == len(token) or len(split.words) == 1:
        return None
    word = split.words[host]
    return SplitPattern(
        token[:in_token],
        token[in_token + size :],
        split.words[:host],
        word[:in_host],
        word[in_host + size :],
        split.words[host + 1 :],
        split.is_multiword,
    )


class PatternIndex:
    def __init__(self, patterns: Sequence[SplitPattern]) -> None:
        self._by_affixes: dict[tuple[str, str], list[SplitPattern]] = defaultdict(list)
        for pattern in patterns:
            self._by_affixes[pattern.beginning, pattern.ending].append(pattern)
        self._beginnings = tuple(sorted({pattern.beginning for pattern in patterns} - {""}))
        self._endings = tuple(sorted({pattern.ending for pattern in patterns} - {""}))

    def may_fit(self, token: str) -> bool:
        return token.endswith(self._endings) or token.startswith(self._beginnings)

    def fitting(self, token: str) -> list[SplitPattern]:
        if not self.may_fit(token):
            return []
        beginnings = list(filter(token.startswith, self._beginnings))
        endings = list(filter(token.endswith, self._endings))
        return [
            pattern
            for beginning in ("", *beginnings)
            for ending in ("", *endings)
            if len(token) - len(beginning) - len(ending) >= _SHORTEST_HOST
            for pattern in self._by_affixes.get((beginning, ending), ())
        ]


def precise_patterns(counts: SplitCounts) -> dict[SplitPattern, float]:
    """Each with its precision. `counts` must have all the tokens, split or not."""
    splits = [(token, split) for token, of_token in counts.items() for split in of_token if split.words[1:]]
    support = Counter(filter(None, (pattern_of(token, split) for token, split in splits)))
    index = PatternIndex([pattern for pattern, count in support.items() if count >= _FEWEST_TOKENS])
    fits = Counter(pattern for token in counts for pattern in index.fitting(token))
    precisions = {pattern: support[pattern] / (count + 1) for pattern, count in fits.items()}
    return {pattern: round(share, 3) for pattern, share in precisions.items() if share >= _LEAST_PRECISION}


def recased(token: str, split: Split) -> list[str]:
    """The words as this token spells them. One that is not in it takes the capitals of its place."""
    plain = folded(token)
    words = []
    done = 0
    for word in split.words:
        if plain.startswith(word, done) or (len(word) > _SHORTEST_HOST and word in plain[done:]):
            done = plain.index(word, done) + len(word)
            words.append(token[done - len(word) : done])
        elif token.isupper() and len(token) > 1:
            words.append(word.upper())
        else:
            words.append(word.capitalize() if token[0].isupper() and not words else word)
    return words


def splits_from_data(data: Mapping[str, Any]) -> tuple[SplitCounts, dict[SplitPattern, float]]:
    """The reverse of `MultiwordSplitter.to_data`."""
    counts: SplitCounts = {}
    for token, words, is_multiword, count in data["counts"]:
        counts.setdefault(token, Counter())[Split(tuple(words), is_multiword)] = count
    patterns = {}
    for *fields, share in data["patterns"]:
        pattern = SplitPattern(*fields)
        before = tuple(pattern.words_before)  # JSON has made lists of these
        patterns[pattern._replace(words_before=before, words_after=tuple(pattern.words_after))] = share
    return counts, patterns


class MultiwordSplitter:
    def __init__(
        self,
        counts: SplitCounts,
        patterns: Mapping[SplitPattern, float],
        lexicon: Lexicon,
        classifier: LogLinear,
        fusion_of: Callable[[str], Fusion] | None,
    ) -> None:
        """`counts` has the tokens that were ever split. `fusion_of` asks the analyser, if there is one."""
        self._fusion_of = fusion_of
        self.counts = counts
        self.patterns = patterns
        self._index = PatternIndex(list(patterns))
        self._lexicon = lexicon
        self._classifier = classifier
        self.options_of = Memo(self._options)
        self._categories = Memo(self._category)
        self._names = Memo(SplitPattern.name)
        self._recased: Memo[tuple[str, Split], list[str]] = Memo(lambda key: recased(*key))

    def to_data(self) -> dict[str, Any]:
        counts = [
            [token, *split, count] for token, each in self.counts.items() for split, count in each.items()
        ]
        return {"counts": counts, "patterns": [[*pattern, share] for pattern, share in self.patterns.items()]}

    def _category(self, word: str) -> str:
        """Its commonest, or nothing if it is unknown."""
        if word in self.counts:
            return word
        for spelling in (word, word.capitalize()):
            for tag, _ in self._lexicon.readings(spelling):
                return category_of(tag)
        return ""

    def may_split(self, token: str) -> bool:
        """Whether it has any options. For most tokens that is told without a look at those."""
        plain = folded(token)
        is_suspect = plain in self.counts or self._index.may_fit(plain) or self._fusion_of is not None
        return is_suspect and bool(self.options_of[token])

    def _options(self, token: str) -> list[SplitOption]:
        """Empty for a token that is surely one word."""
        if " " in token:
            return []
        plain = folded(token)
        whole = Split((plain,))
        seen = self.counts.get(plain) or {whole: sum(map(self._lexicon.occurrences, {plain, token}))}
        total = sum(seen.values())
        options = {
            split: SplitOption(split, math.log(count), " ".join((plain, *split.words)), [])
            for split, count in seen.items()
            if count > _LEAST_SHARE * total
        }
        if total < _FREQUENT:
            options.setdefault(whole, SplitOption(whole, -total, "", []))
            for pattern in self._index.fitting(plain):
                options.setdefault(pattern.split_of(plain), self._by_pattern(pattern, plain, total))
            if self._fusion_of:
                self._add_analysers_word(options, plain, self._fusion_of(token), total)
        return [] if list(options) == [whole] else list(options.values())

    def _by_pattern(self, pattern: SplitPattern, token: str, occurrences: int) -> SplitOption:
        host = pattern.host_of(token)
        category = self._categories[host]
        facts = [f"{category} {occurrences}", str(min(len(host), 2 * _MOST_CONTEXT))]
        for size in range(1, _MOST_CONTEXT + 1):
            facts += [host[:size], host[-size:]]
        precision = self.patterns[pattern]
        prior = math.log(precision / (1 - precision)) - occurrences
        return SplitOption(pattern.split_of(token), prior, self._names[pattern], facts)

    def _split_like(self, token: str, lemmas: list[str]) -> Split | None:
        """The analyser gives only the lemmas of the words, so their forms must be found in the token."""
        pieces = token.split("-")
        if len(pieces) == len(lemmas) and all(pieces):
            return Split(tuple(pieces))
        first_lemma, last_lemma, *more = lemmas
        if more:
            return None
        cuts = [(token[:cut], token[cut:]) for cut in range(1, len(token))]
        # Both words may share the first letter, which then has an accent: `àquele` is `a aquele`.
        unaccented = normalize("NFD", token[0])[0]
        if unaccented != token[0]:
            cuts.append((unaccented, unaccented + token[1:]))
        for head, tail in cuts:
            if tail == last_lemma or last_lemma in self._lemmas_of(tail):
                is_inflected = len(head) > _SHORTEST_HOST and head.startswith(first_lemma[:_SHORTEST_HOST])
                return Split((head if is_inflected else first_lemma, tail))
        return None

    def _lemmas_of(self, word: str) -> list[str]:
        """A small treebank may lack even `estas`, which the analyser then knows."""
        assert self._fusion_of
        return [lemma for _, lemma in self._lexicon.readings(word)] + self._fusion_of(word).whole_lemmas

    def _add_analysers_word(
        self, options: dict[Split, SplitOption], token: str, fusion: Fusion, occurrences: int
    ) -> None:
        """It may add its own split, and it has a say on each of the others."""
        lemmas = [folded(lemma) for lemma, _ in fusion.parts]
        backed = self._split_like(token, lemmas) if lemmas and all(map(str.isalpha, lemmas)) else None
        if backed:
            option = options.get(backed, SplitOption(backed, -occurrences, "analyser", []))
            # An unreliable pattern that gives the same split must not make it less likely.
            options[backed] = option._replace(prior=max(option.prior, -occurrences))
        categories = "".join(tags.partition(">")[0] for _, tags in fusion.parts)
        for split, option in options.items():
            verdict = f"{split == backed} {bool(lemmas)} {bool(fusion.whole_lemmas)}"
            options[split] = option._replace(
                verdicts=(verdict, f"{verdict} {categories}", f"{verdict} {occurrences}")
            )

    def _ask(self, options: list[SplitOption], tokens: Sequence[str], at: int) -> None:
        before = folded(tokens[at - 1]) if at else ""
        after = folded(tokens[at + 1]) if at + 1 < len(tokens) else ""
        capitals = f"{tokens[at][0].isupper()} {tokens[at].isupper()} {at == 0}"
        categories = [self._categories[before], self._categories[after]]
        context = ["", capitals, before, after, *categories, " ".join(categories), before[-2:], after[-2:]]
        self._classifier.ask()
        for option in options:
            self._classifier.option(option.prior)
            if option.split.words[1:]:
                self._classifier.add_texts("analyser", list(option.verdicts))
                self._classifier.add_texts(option.name, context + option.facts)
                self._classifier.add_texts("", [capitals, *option.facts[:2]] if option.facts else [])

    def words_of(self, tokens: Sequence[str], at: int) -> tuple[list[str], bool]:
        """Those of the token at this place of its sentence, and whether they make a multiword token."""
        token = tokens[at]
        options = self.options_of[token]
        if not options:
            return [token], False
        best = 0
        if len(options) > 1:
            self._ask(options, tokens, at)
            best = self._classifier.best()
        split = options[best].split
        return self._recased[token, split], split.is_multiword and len(split.words) > 1

    def teach(self, tokens: Sequence[str], at: int, right: Split) -> None:
        options = self.options_of[tokens[at]]
        splits = [option.split for option in options]
        if len(options) > 1 and right in splits:
            self._ask(options, tokens, at)
            self._classifier.keep(splits.index(right))
