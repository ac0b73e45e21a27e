"""Rules that are legal, but almost certainly not what their writer meant."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from rudrico.language import tree
from rudrico.language.advice import FOR_NOT
from rudrico.language.checks import is_optional_negation
from rudrico.language.printer import item_text
from rudrico.model import UNIVERSAL_TAGS


def likely_typos(rule: tree.Rule) -> Iterator[tuple[int, str]]:
    """Each with its offset."""
    yield from _unquoted_values(rule)
    yield from _forgotten_pluses(rule)
    outermost = [*rule.left[: not rule.at_start], *rule.right[::-1][: not rule.at_end]]
    for item in outermost:
        if is_optional_negation(item) and not item.gaps:
            yield item.at, f"{item_text(item)[:60]} may take no word, so it rules nothing out. {FOR_NOT}"


def _unquoted_values(rule: tree.Rule) -> Iterator[tuple[int, str]]:
    conditions = rule.conditions
    named = [(c.name, c.values[0]) for c in conditions if len(c.values) == 1]
    bare = [(name, value) for name, value in named if isinstance(value, tree.Variable)]
    if not bare:
        return
    uses = Counter(
        variable for condition in (*conditions, *rule.changes) for variable in condition.variables()
    )
    uses.update(
        r.source for r in rule.consequent if isinstance(r, tree.Copy) and isinstance(r.source, tree.Variable)
    )
    said = set()
    for name, variable in bare:
        text = variable.name
        is_tag = name in ("UPOS", "CAT") and text in UNIVERSAL_TAGS and len(text) > 1
        if variable not in said and (is_tag or (uses[variable] == 1 and not _is_placeholder(name, text))):
            said.add(variable)
            repair = f"for the value, write {name}='{text}'; for any value, write {name}=/.*/"
            yield variable.at, f"{text} has no quotes, so it is a variable and matches anything: {repair}"


def _is_placeholder(name: str, variable: str) -> bool:
    """The first RuDriCo needs a variable wherever anything will do, as in `S0[L0,'CAT'/C1]` or `GEN=G`."""
    if name in (tree.SURFACE, tree.LEMMA) and (len(variable) < 3 or variable.lower().startswith(name[:3])):
        return True
    stem = re.sub(r"[0-9_]+$", "", variable)
    return name.lower().startswith(stem.lower()) or (len(stem) == 1 and stem != variable)


def _forgotten_pluses(rule: tree.Rule) -> Iterator[tuple[int, str]]:
    """A new segment that only repeats tests of the segment that it replaces."""
    for item, result in zip(rule.body, rule.consequent, strict=False):
        if len(rule.body) != len(rule.consequent) or not isinstance(result, tree.New):
            continue
        written = [condition for test in result.item.tests for condition in test.conditions]
        tested = [c for test in item.tests if not test.negated for c in test.conditions if not c.negated]
        # Whoever names the surface, or carries the lemma over, knows that the segment is a new one.
        deliberate = any(c.name == tree.SURFACE or (c.name == tree.LEMMA and c.variables()) for c in written)
        repeats = all(any(c.name == t.name and c.values[0] in t.values for t in tested) for c in written)
        if written and repeats and not deliberate and not any(c.joined for c in written):
            text = item_text(result.item)[:60]
            cause = f"{text} builds a new word, without the lemma and the other tags of the old one"
            yield (
                result.item.at,
                f"{cause}: to choose that reading, write {text}+; to build one, name its surface",
            )
