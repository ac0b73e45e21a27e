"""A model's multiword tokens as a rule file, which a linguist can read, edit and run."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from rudrico.language.printer import quoted
from rudrico.taggers.multiwords import MultiwordSplitter, SplitPattern
from rudrico.taggers.trained import Trained

_USUAL = 0.5  # of a token's occurrences are split so, if its rule is to be switched on
_PRECISE = 0.7  # the same for a pattern, of the tokens that fit it
_MOST_READINGS = 4
_LEAST_SHARE = 0.05
_HEADING = """\
# The multiword tokens of a model. To run these rules in the model's place, add `--multiwords keep`.
# The model also looks at a token's neighbours, and a rule here does not. So a split that is not the usual
# one is switched off by a `#`, and needs a context before it is switched on.
"""


def _bracket(model: Trained, lemma: str, tag: str, surface: str = "") -> str:
    """The lemma and the surface are as a rule spells them."""
    properties = [f"{_name(name)}={quoted(value)}" for name, value in model.properties_of(tag, "")]
    return f"[{', '.join([*[f'surface={surface}'] * bool(surface), f'lemma={lemma}', *properties])}]"


def _name(name: str) -> str:
    return name if name.isidentifier() else quoted(name)


def _known_word(model: Trained, word: str) -> str:
    """With its likely readings, for the ranker to choose among."""
    assert model.guesser
    priors = list(model.guesser.priors_of[word].items())
    likely = priors[:1] + [each for each in priors[1:_MOST_READINGS] if each[1] >= _LEAST_SHARE]
    surfaces = [quoted(word), *[""] * (len(likely) - 1)]
    return "".join(
        _bracket(model, quoted(lemma), tag, surface)
        for ((lemma, tag), _), surface in zip(likely, surfaces, strict=True)
    )


def _rule(layer: int, body: str, words: Sequence[str], note: str, is_on: bool) -> str:
    lines = [f"{layer}> [surface={body}] -->", *(f"    {word}," for word in words[:-1]), f"    {words[-1]}."]
    return f"\n# {note}\n" + "".join(f"{'' if is_on else '# '}{line}\n" for line in lines)


def _token_rules(model: Trained, splitter: MultiwordSplitter) -> Iterator[str]:
    by_frequency = sorted(splitter.counts.items(), key=lambda entry: (-entry[1].total(), entry[0]))
    for token, splits in by_frequency:
        for split, count in splits.most_common():
            if split.words[1:]:
                words = [_known_word(model, word) for word in split.words]
                is_on = count > _USUAL * splits.total() and token not in split.words
                yield _rule(1, _spellings(token), words, f"{count:,} of {splits.total():,} times", is_on)


def _spellings(token: str) -> str:
    curly = token.replace("'", "’")
    return quoted(token) if curly == token else f"({quoted(token)};{quoted(curly)})"


def _regex(text: str) -> str:
    return re.escape(text).replace("/", r"\/").replace("'", "['’]")


def _pattern_rule(model: Trained, pattern: SplitPattern, precision: float) -> str:
    """No rule can look the host up, so it keeps the readings that were guessed for the whole token."""
    pieces = [quoted(pattern.host_beginning)] * bool(pattern.host_beginning) + ["Stem"]
    pieces += [quoted(pattern.host_ending)] * bool(pattern.host_ending)
    before, after = (
        [_known_word(model, word) for word in each] for each in (pattern.words_before, pattern.words_after)
    )
    body = f"/{_regex(pattern.beginning)}(?P<Stem>..+){_regex(pattern.ending)}/i"
    note = f"{precision:.0%} of the distinct tokens that look like this"
    return _rule(
        2, body, [*before, f"@1*{{surface={'+'.join(pieces)}}}", *after], note, precision >= _PRECISE
    )


def split_rules(model: Trained, splitter: MultiwordSplitter) -> str:
    patterns = sorted(splitter.patterns.items(), key=lambda entry: (-entry[1], entry[0]))
    credit = "".join(f"# {' '.join(line.split())}\n" for line in model.credit)
    pattern_rules = [_pattern_rule(model, pattern, precision) for pattern, precision in patterns]
    return "".join([_HEADING, credit, *_token_rules(model, splitter), *pattern_rules])
