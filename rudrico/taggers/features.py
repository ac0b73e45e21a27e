"""What the perceptron sees. Models store these strings, so a change here needs a new model format version."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from rudrico.taggers.base import shape_of

_LEAST_SHARE = 0.05


class View(NamedTuple):
    """`kind` is the word's ambiguity class: its commonest tags in the lexicon."""

    word: str
    lower: str
    kind: str
    shape: str


OUTSIDE = View("", "", "-", "")


def kind_of(counts: dict[int, int]) -> str:
    least = _LEAST_SHARE * sum(counts.values())
    return ",".join(
        [str(tag) for tag in sorted(counts, key=lambda tag: (-counts[tag], tag))[:3] if counts[tag] >= least]
    )


def view_of(word: str, kinds: dict[str, str]) -> View:
    lower = word.lower()
    return View(word, lower, kinds.get(lower, "?"), shape_of(word))


def own_features(view: View, kinds: dict[str, str]) -> list[str]:
    word, lower, kind, shape = view
    features = ["bias", f"W {word}", f"w {lower}", f"k {kind}", f"h {shape}"]
    features += [f"s{length} {lower[-length:]}" for length in range(1, 6)]
    features += [f"p{length} {lower[:length]}" for length in range(1, 5)]
    parts = lower.replace("-", " ").split()
    if len(parts) > 1:
        first, last = parts[0], parts[-1]
        features += [f"F {first}", f"L {last}", f"Fk {kinds.get(first, '?')}", f"Lk {kinds.get(last, '?')}"]
    return features


def neighbour_features(view: View, offset: int) -> list[str]:
    features = [f"{offset}w {view.lower}", f"{offset}k {view.kind}"]
    if abs(offset) == 1:
        features += [f"{offset}s {view.lower[-3:]}", f"{offset}h {view.shape}"]
    return features


def joint_features(views: Sequence[View], at: int) -> list[str]:
    """`views` has two OUTSIDE at each end."""
    _, left, left_kind, left_shape = views[at - 1]
    _, lower, kind, shape = views[at]
    _, right, right_kind, right_shape = views[at + 1]
    return [
        f"hk {shape} {kind} {at == 2}",
        f"hhh {left_shape} {shape} {right_shape}",
        f"ww- {left}\t{lower}",
        f"ww+ {lower}\t{right}",
        f"wk- {lower} {left_kind}",
        f"wk+ {lower} {right_kind}",
        f"kk- {kind} {left_kind}",
        f"kk+ {kind} {right_kind}",
        f"kw- {kind} {left}",
        f"kw+ {kind} {right}",
        f"kk++ {right_kind} {views[at + 2].kind}",
    ]


def history_features(view: View, following: View, previous: int, before: int) -> list[str]:
    return [
        f"t {previous}",
        f"tt {previous} {before}",
        f"tw {previous} {view.lower}",
        f"tk {previous} {view.kind}",
        f"tkk {previous} {view.kind} {following.kind}",
    ]
