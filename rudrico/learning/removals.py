"""What a rule could remove from each word of a corpus, at what risk, and which rules are worth it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from rudrico.core.stats.evidence import Cases, Evidence
from rudrico.core.stats.layout import BORROWED, BORROWED_VETO, EDGE_FACT, PADDING, PARTS, VETO
from rudrico.language import tree
from rudrico.learning.facts import Atom, Facts, can_be_written
from rudrico.learning.material import Passage, Truth, in_parts, risk_of
from rudrico.learning.search import VETO_VALUE, Search, Witnesses, sample
from rudrico.model import Segment, fold
from rudrico.workbench.readings import Criteria

_WORD_RULES_FROM = 20  # cases, for a word to have rules searched for it alone
_LEAST_CASES = 3
_GAINS = (0.3, 0.6, 1.0)  # for any removal; for leaving one category or one reading; for both
_SCARCE = 4  # how much commoner a tag must be in the protected sentences than in the corpus
_SCARCE_RISK = 0.15  # what a scarce tag's places weigh together, for each case that could lose such a tag
_MOST_BORROWED = 400
_TOLL = 1.0

_Tag = tuple[str, frozenset[Atom]]  # a reading without its lemma
_Case = tuple[int, float, int]  # as the core takes it


class Removal(NamedTuple):
    """On a word that meets `anchor`, remove the readings with `target`; or, with `keep`, all the others."""

    target: Atom
    anchor: Atom
    keep: bool

    @property
    def surface(self) -> str | None:
        """The word's, if that is the anchor."""
        name, value = self.anchor
        return value if name == tree.SURFACE else None


@dataclass(frozen=True)
class Finding:
    removal: Removal
    features: frozenset[int]
    support: int


class _Option(NamedTuple):
    removals: list[Removal]
    removed: int  # a bit for each annotation that the word had when the removals began
    lost: list[int]  # those of them that no reading which is left stands for
    tags: frozenset[_Tag]  # and their tags
    gain: float


class _Places(NamedTuple):
    protected: list[int]
    in_corpus: list[int]


class _Chance(NamedTuple):
    position: int
    part: int
    option: _Option
    risk: float


class Removals:
    """The search for one layer after another, on passages that only lose readings in between."""

    def __init__(
        self, passages: Sequence[Passage], facts: Facts, criteria: Criteria, needs_context: bool
    ) -> None:
        self.facts = facts
        self._criteria = criteria
        self._needs_context = needs_context
        self._evidence = Evidence()
        self._list = cache(self._evidence.add_facts)
        self._options: dict[tuple[int, int], tuple[list[_Option], Segment]] = {}
        self._right_at: dict[Atom, list[int]] = defaultdict(list)
        # The corpus cannot teach where a scarce tag stands, so its places there protect it on any word.
        self._scarce: dict[_Tag, _Places] = {}
        self._note_right_places(passages)

    def _words(self, passages: Sequence[Passage]) -> Iterator[tuple[int, int, Segment, Truth]]:
        """Those whose right reading is known, each after its place and its part."""
        start = PADDING
        for part, passage in in_parts(passages):
            yield from (
                (start + at, part, passage.sentence[at], truth) for at, truth in passage.truths.items()
            )
            start += len(passage.sentence) + 2 * PADDING

    def _note_right_places(self, passages: Sequence[Passage]) -> None:
        protected: dict[_Tag, list[int]] = defaultdict(list)
        in_corpus: dict[_Tag, list[int]] = defaultdict(list)
        for position, part, _, truth in self._words(passages):
            readings = self._criteria.readings(truth.word, truth.read)
            for tag in {readings[at].tag for at in truth.right} if part == VETO else ():
                protected[tag].append(position)
            for at in truth.best[:1]:
                in_corpus[readings[at].tag].append(position)
                for atom in self.facts.targets(truth.word.annotations[at]):
                    self._right_at[atom].append(position)
        sizes = Counter[bool]()
        for passage in passages:
            sizes[passage.is_protected] += len(passage.sentence)
        for tag, places in protected.items():
            if len(places) > 1 and len(places) * sizes[False] > _SCARCE * len(in_corpus[tag]) * sizes[True]:
                self._scarce[tag] = _Places(places, in_corpus[tag])

    def _lay_out(self, passages: Sequence[Passage]) -> None:
        nothing = self._list(())
        edge = self._list((EDGE_FACT,))
        words: list[int] = []
        pairs: list[int] = []
        for part, passage in in_parts(passages):
            segments = passage.sentence.segments
            words += [
                nothing,
                edge,
                *(self._list(self.facts.of(word, part)) for word in segments),
                edge,
                nothing,
            ]
            pairs += [nothing, nothing, *map(self._list, map(self.facts.between, segments, segments[1:]))]
            pairs += [nothing] * (len(words) - len(pairs))
        self._evidence.lay_out(words, pairs, self.facts.is_target_only)

    def _find_options(self, word: Segment, truth: Truth) -> Iterator[_Option]:
        every = self._criteria.readings(truth.word, truth.read)
        readings = {
            at: every[at] for at, each in enumerate(truth.word.annotations) if each in word.annotations
        }
        atoms = {at: self.facts.targets(truth.word.annotations[at]) for at in readings}
        categories = {each.category for each in readings.values()}
        surface = [(tree.SURFACE, fold(word.surface))] * can_be_written(word.surface)
        for target in sorted(set().union(*atoms.values())) if len(set(readings.values())) > 1 else ():
            name, _ = target
            for keep in (False, True) if name == self._criteria.properties[0] else (False,):
                left = [at for at in readings if (target in atoms[at]) == keep]
                after = {readings[at] for at in left}
                if lost := after and [at for at in readings if readings[at] not in after]:
                    others = (
                        set()
                        if keep
                        else {(key, value) for at in left for key, value in atoms[at] if key == name}
                    )
                    has_one_category = len(categories) > 1 == len({each.category for each in after})
                    yield _Option(
                        [Removal(target, anchor, keep) for anchor in (*sorted(others), *surface)],
                        sum(1 << at for at in readings if at not in left),
                        lost,
                        frozenset(readings[at].tag for at in lost),
                        _GAINS[has_one_category + (len(after) == 1)],
                    )

    def _chances(self, passages: Sequence[Passage]) -> dict[Removal, list[_Chance]]:
        chances: dict[Removal, list[_Chance]] = defaultdict(list)
        for position, part, word, truth in self._words(passages):
            if len(word.annotations) < 2:
                continue
            if (key := (id(word), id(truth.word))) not in self._options:
                self._options[key] = list(self._find_options(word, truth)), word
            left = truth.among(word)
            options, _ = self._options[key]
            for option in options:
                chance = _Chance(position, part, option, risk_of(left, option.lost))
                for removal in option.removals if part < PARTS or chance.risk else ():
                    chances[removal].append(chance)
        return chances

    def _cases(self, chances: Sequence[_Chance], price: float) -> list[_Case]:
        cases = [
            (
                chance.position,
                price * chance.option.gain - chance.risk if chance.part < PARTS else VETO_VALUE,
                chance.part,
            )
            for chance in chances
        ]
        at_stake = Counter(
            tag
            for chance in chances
            if chance.part < PARTS
            for tag in chance.option.tags
            if tag in self._scarce
        )
        for tag in sorted(at_stake, key=lambda tag: self._scarce[tag].protected):
            count = at_stake[tag]
            if count >= _LEAST_CASES:
                places = sample(self._scarce[tag].in_corpus, _MOST_BORROWED)
                cases += [(at, VETO_VALUE, BORROWED_VETO) for at in self._scarce[tag].protected]
                cases += [(at, -_SCARCE_RISK * count / max(len(places), 50), BORROWED) for at in places]
        return cases

    def find(self, passages: Sequence[Passage], price: float) -> list[Finding]:
        """`price` is how many errors it is worth to settle one word."""
        self._lay_out(passages)
        chances = self._chances(passages)
        findings = []
        witnesses = cache(self._witnesses)
        gone: dict[int, int] = {}
        # A frequent word follows its own habits, so it comes before the rules for its whole class.
        for removal in sorted(
            chances, key=lambda each: (each.surface is None, -len(chances[each]), each.keep, each)
        ):
            has_surface = removal.surface is not None
            name, _ = removal.target
            open_chances = [
                each for each in chances[removal] if each.option.removed & ~gone.get(each.position, 0)
            ]
            if len(open_chances) < (_WORD_RULES_FROM if has_surface else _LEAST_CASES):
                continue
            rivals = [removal._replace(target=(name, each)) for each in self.facts.categories]
            removed = [each.target for each in rivals if each != removal and each in chances]
            search = Search(
                Cases(self._evidence, self._cases(open_chances, price)),
                witnesses(tuple(removed) if removal.keep else (removal.target,)),
                self.facts,
                _TOLL * (sum(each.risk for each in open_chances) / len(open_chances) + price),
                self._needs_context,
                removal.surface,
            )
            for features, covered in search.rules():
                findings.append(Finding(removal, frozenset(features), len(covered)))
                for chance in map(open_chances.__getitem__, covered):
                    gone[chance.position] = gone.get(chance.position, 0) | chance.option.removed
        return findings

    def _witnesses(self, atoms: tuple[Atom, ...]) -> Witnesses:
        return Witnesses(self._evidence, [at for atom in atoms for at in self._right_at[atom]], self.facts)
