"""The faults of a grammar that show only in its whole tree, whichever reader made that."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from rudrico.constraint import tree
from rudrico.core.cg import keywords
from rudrico.core.cg.icu import icu_regex
from rudrico.core.cg.recipes import WrongRecipe, cohorts_in, readings_in
from rudrico.core.cg.tag_syntax import MAGIC_TAG

DEEPEST = 150


def contexts_in(contexts: Iterable[tree.Context]) -> list[tree.Context]:
    """Each once, with those that they link to and call."""
    waiting = list(contexts)
    reached: dict[tree.Context, None] = {}
    while waiting:
        context = waiting.pop()
        if context not in reached:
            reached[context] = None
            if context.link:
                waiting.append(context.link)
            if context.template:
                waiting.append(context.template)
            waiting += context.alternatives
    return list(reached)


def running_order(grammar: tree.Grammar) -> list[tree.GrammarRule]:
    """Those within a WITH come last, each after its WITH."""
    active = [rule for rule in grammar.rules if rule.section != tree.NULL_SECTION]
    rules = sorted(active, key=lambda rule: (rule.section == tree.AFTER_SECTIONS, rule.section))
    placed = set(rules)
    for rule in rules:  # which grows meanwhile
        rules += [inner for inner in rule.inner_rules if inner not in placed]
        placed.update(rule.inner_rules)
    return rules


def _tag_fault(tag: tree.Tag) -> str:
    if tag.kind == "magic" and not re.fullmatch(MAGIC_TAG, tag.text):
        return f"{tag.text[:60]} is no magic set that rudrico knows"
    try:
        if tag.pattern:
            icu_regex(tag.pattern, tag.ignores_case)
    except ValueError as error:
        return f"the regular expression {tag.pattern[:60]} cannot be read: {error}"
    return ""


def fixed_texts(grammar: tree.Grammar, number: int) -> list[str]:
    """The tags of a set that is one entry, if a rule can use them as they stand. Otherwise there are none."""
    entries = grammar.sets[number].entries if number >= 0 else ()
    tags = [grammar.tags[tag] for tag in entries[0]] if len(entries) == 1 else []
    return [] if any(tag.kind == "varstring" for tag in tags) else [tag.text for tag in tags]


def _list_fault(grammar: tree.Grammar, rule: tree.GrammarRule) -> str:
    """What varstrings make is checked as the rule runs."""
    texts = fixed_texts(grammar, rule.main_list)
    try:
        if texts and rule.action == "APPEND":
            readings_in(texts, ())
        elif texts and rule.action in ("ADDCOHORT", "MERGECOHORTS", "SPLITCOHORT"):
            for recipe in cohorts_in(texts, rule.action == "SPLITCOHORT"):
                readings_in(recipe.tags, ())
    except WrongRecipe as error:
        return str(error)
    if texts and rule.action == "JUMP" and texts[0] not in grammar.anchors:
        return f"there is no ANCHOR, section or rule named {texts[0]}"
    return ""


def _rule_fault(grammar: tree.Grammar, rule: tree.GrammarRule) -> str:
    if rule.action == keywords.EXTERNAL:
        return tree.EXTERNAL_IS_REFUSED
    if rule.action not in keywords.ACTION_NUMBERS:
        return f"{rule.action} is newer than any that rudrico knows"
    action = keywords.action_named(rule.action)
    # cg-comp drops the list of an EXECUTE.
    needs_list = action.syntax != keywords.ONLY_TARGET and rule.action != "EXECUTE"
    if needs_list and rule.main_list < 0:
        return f"{rule.action} lacks its list of tags"
    has_destination = rule.destination_contexts if rule.action == "MERGECOHORTS" else rule.destination
    if bool(action.destination) != bool(has_destination):
        return f"{rule.action} has a context that finds a second word where it should not, or lacks one"
    return _list_fault(grammar, rule)


def _deepest_set(grammar: tree.Grammar) -> int:
    depths: list[int] = []
    for tag_set in grammar.sets:
        depths.append(1 + max((depths[member] for member in tag_set.members), default=0))
    return max(depths, default=0)


def faults(grammar: tree.Grammar) -> Iterator[tuple[tree.GrammarRule | None, str]]:
    """Each with its rule, if it has one."""
    for fault in filter(None, map(_tag_fault, grammar.tags)):
        yield None, fault
    if _deepest_set(grammar) > DEEPEST:
        yield None, f"sets nest more than {DEEPEST} deep"
    for rule in running_order(grammar):
        if fault := _rule_fault(grammar, rule):
            yield rule, fault
