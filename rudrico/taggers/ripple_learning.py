"""Learns a ripple-down tree from initial tags and right ones, as Nguyen et al. (2014) describe.

Under each rule, it takes the condition and tag that would fix the most of that rule's words, less those that
it would harm, makes that an exception, and goes on with the words that are left. Then it does the same under
each exception. If `a` starts as DET, and is PRON 40 times before a verb but rightly DET there 3 times, that
exception scores 37. Exceptions to exceptions may harm no word at all.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress

from rudrico.taggers.base import Progress, Settings
from rudrico.taggers.ripple import KEYS, RippleRule, facts_of

# Among equally good conditions the earlier template wins, so the more general ones stand first.
_TEMPLATES = [
    template.split("+")
    for template in [
        "prevTag1",
        "nextTag1",
        "word",
        "suffixL2",
        "suffixL3",
        "suffixL4",
        "prevWord1",
        "nextWord1",
        "prevTag2",
        "nextTag2",
        "prevWord2",
        "nextWord2",
        "word+nextTag1",
        "prevTag1+word",
        "prevTag1+nextTag1",
        "nextTag1+nextTag2",
        "prevTag2+prevTag1",
        "prevWord1+word",
        "word+nextWord1",
        "prevTag1+word+nextTag1",
        "word+nextTag1+nextTag2",
        "prevTag2+prevTag1+word",
        "prevWord2+word",
        "word+nextWord2",
        "prevWord1+nextWord1",
        "prevWord1+word+nextWord1",
        "word+nextWord1+nextWord2",
        "prevWord2+prevWord1+word",
    ]
]
# Beyond the paper's 28: endings in context, which help with unknown words in cross-validation.
_TEMPLATES += [
    ["prevTag1", "suffixL2"],
    ["prevTag1", "suffixL3"],
    ["suffixL2", "nextTag1"],
    ["suffixL3", "nextTag1"],
]
_FIRST_EXCEPTIONS = 2  # their depth. Above them stands one rule for each initial tag, which keeps it.

# A sentence's spelled words, their initial tags and their right tags.
Attempt = tuple[Sequence[str], Sequence[str], Sequence[str]]
_Condition = tuple[int, tuple[str, ...]]


class _InitialTagCases:
    """The words that have one initial tag. Only conditions that could fix enough of them are indexed."""

    def __init__(self, columns: dict[str, list[str]], gold: list[str], initial: str, least: int) -> None:
        self.gold = gold
        wrong = [tag != initial for tag in gold]
        self.conditions: list[_Condition] = []
        self.matching: list[set[int]] = []
        self.of_case: list[list[int]] = [[] for _ in gold]
        for template, keys in enumerate(_TEMPLATES):
            values = list(zip(*[columns[key] for key in keys], strict=True))
            numbers = {}
            for value, count in Counter(compress(values, wrong)).items():
                if count >= least:
                    numbers[value] = len(self.conditions)
                    self.conditions.append((template, value))
                    self.matching.append(set())
            for case in compress(range(len(values)), map(numbers.__contains__, values)):
                number = numbers[values[case]]
                self.matching[number].add(case)
                self.of_case[case].append(number)

    def exceptions(self, cases: set[int], tag: str, depth: int, settings: Settings) -> Iterator[RippleRule]:
        """The exceptions to a rule that gives `tag` to these cases, each followed by its own."""
        gold = self.gold
        of_case = self.of_case
        right = {case for case in cases if gold[case] == tag}
        least = settings.first_threshold if depth == _FIRST_EXCEPTIONS else settings.second_threshold
        fixes = Counter([(number, gold[case]) for case in cases - right for number in of_case[case]])
        candidates = sorted(pair for pair, count in fixes.items() if count >= least)
        harms = {
            number: len(self.matching[number] & right) for number in {number for number, _ in candidates}
        }
        if depth > _FIRST_EXCEPTIONS:
            candidates = [(number, fix) for number, fix in candidates if not harms[number]]
        open_cases = set(cases)
        while candidates := [pair for pair in candidates if fixes[pair] >= least]:
            scores = [fixes[number, fix] - harms[number] for number, fix in candidates]
            if (best := max(scores)) < least:
                return
            number, conclusion = candidates[scores.index(best)]
            matched = self.matching[number] & open_cases
            open_cases -= matched
            for case in matched:
                for other in of_case[case]:
                    if case not in right:
                        fixes[other, gold[case]] -= 1
                    elif other in harms:
                        harms[other] -= 1
            template, values = self.conditions[number]
            yield RippleRule(depth, dict(zip(_TEMPLATES[template], values, strict=True)), conclusion)
            yield from self.exceptions(matched, conclusion, depth + 1, settings)


def learn_tree(sentences: Sequence[Attempt], settings: Settings, progress: Progress) -> list[RippleRule]:
    outside = [facts_of("", "")] * 2
    facts = list(outside)
    gold = ["", ""]
    by_initial: dict[str, list[int]] = defaultdict(list)
    for words, initial, right in sentences:
        for position, tag in enumerate(initial, len(facts)):
            by_initial[tag].append(position)
        facts += [*map(facts_of, words, initial), *outside]
        gold += [*right, "", ""]
    by_fact = list(zip(*facts, strict=True))
    least = min(settings.first_threshold, settings.second_threshold)
    rules = []
    for done, (tag, positions) in enumerate(by_initial.items()):
        progress("learning rules", done, len(by_initial))
        columns = {
            key: [by_fact[fact][at + offset] for at in positions] for key, (offset, fact) in KEYS.items()
        }
        cases = _InitialTagCases(columns, [gold[at] for at in positions], tag, least)
        rules += [
            RippleRule(1, {"tag": tag}, tag),
            *cases.exceptions(set(range(len(positions))), tag, _FIRST_EXCEPTIONS, settings),
        ]
    return rules
