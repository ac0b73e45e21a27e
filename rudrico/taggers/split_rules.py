"""A model's multiword tokens as a rule file, which a linguist can read, edit and run."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator, Sequence

from rudrico.language.printer import quoted
from rudrico.taggers.multiwords import MultiwordSplitter, Split, SplitPattern, pattern_of
from rudrico.taggers.trained import Trained

_USUAL = 0.5  # of a token's occurrences are split so, if its rule is to be switched on
_PRECISE = 0.7  # the same for a pattern, of the tokens that fit it
_WIDTH = 108
_HEADING = """\
# The multiword tokens of a model. To run these rules in the model's place, add `--multiwords keep`.
# The model also looks at a token's neighbours, and a rule here does not. So a split that is not the usual
# one is switched off by a `#`, and needs a context before it is switched on.
"""


def _name(name: str) -> str:
    return name if name.isidentifier() else quoted(name)


def _new_words(model: Trained, split: Split) -> list[str]:
    """Each with its commonest reading in this split; or, if they are tokens of their own, its likeliest."""
    assert model.text and model.guesser
    priors_of = model.guesser.priors_of
    readings = model.text.data["readings_of_splits"].get(" ".join(split.words))
    brackets = []
    for word, (lemma, tag) in zip(
        split.words, readings or [next(iter(priors_of[w])) for w in split.words], strict=True
    ):
        pairs = [("surface", word), ("lemma", lemma), *model.properties_of(tag, "")]
        brackets.append(f"[{', '.join(f'{_name(name)}={quoted(value)}' for name, value in pairs)}]")
    return brackets


def _rule(layer: int, body: str, words: Sequence[str], note: str, is_on: bool) -> str:
    lines = [f"{layer}> [surface={body}] -->", *(f"    {word}," for word in words[:-1]), f"    {words[-1]}."]
    return f"\n# {note}\n" + "".join(f"{'' if is_on else '# '}{line}\n" for line in lines)


def _token_rules(model: Trained, splitter: MultiwordSplitter) -> Iterator[str]:
    by_frequency = sorted(splitter.counts.items(), key=lambda entry: (-entry[1].total(), entry[0]))
    for token, splits in by_frequency:
        for split, count in splits.most_common():
            if split.words[1:]:
                words = _new_words(model, split)
                is_on = count > _USUAL * splits.total() and token not in split.words
                yield _rule(1, _spellings(token), words, f"{count:,} of {splits.total():,} times", is_on)


def _spellings(token: str) -> str:
    curly = token.replace("'", "’")
    return quoted(token) if curly == token else f"({quoted(token)};{quoted(curly)})"


def _regex(text: str) -> str:
    return re.escape(text).replace("/", r"\/").replace("'", "['’]")


def _pattern_rule(model: Trained, pattern: SplitPattern, precision: float, example: Split) -> str:
    """No rule can look the host up, so it keeps the readings that were guessed for the whole token."""
    pieces = [quoted(pattern.host_beginning)] * bool(pattern.host_beginning) + ["Stem"]
    pieces += [quoted(pattern.host_ending)] * bool(pattern.host_ending)
    words = _new_words(model, example)
    words[len(pattern.words_before)] = f"@1*{{surface={'+'.join(pieces)}}}"
    body = f"/{_regex(pattern.beginning)}(?P<Stem>..+){_regex(pattern.ending)}/i"
    note = f"{precision:.0%} of the distinct tokens that look like this"
    return _rule(2, body, words, note, precision >= _PRECISE)


def split_rules(model: Trained, splitter: MultiwordSplitter) -> str:
    credit = [f"# {line}\n" for line in textwrap.wrap(" ".join(model.credit), _WIDTH)]
    splits = sorted(
        (count, token, split) for token, each in splitter.counts.items() for split, count in each.items()
    )
    examples = {pattern_of(token, split): split for _, token, split in splits}  # the commonest comes last
    patterns = sorted(splitter.patterns.items(), key=lambda entry: (-entry[1], entry[0]))
    pattern_rules = [_pattern_rule(model, pattern, share, examples[pattern]) for pattern, share in patterns]
    return "".join([_HEADING, *credit, *_token_rules(model, splitter), *pattern_rules])
