"""Refuses what is not built, so that no grammar is ever run approximately."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from rudrico.constraint import tree
from rudrico.core.cg import keywords
from rudrico.core.cg.tag_syntax import icu_regex

_KINDS = ("plain", "any", "caseless", "pattern", "all", "numeric", "meta", "variable", "varstring")
_POSITIONS = frozenset({"NEGATE", "NOT", "**", *"C*@><WoOXxATt?"})
_FLAGS = frozenset(keywords.BUILT_FLAGS | keywords.HARMLESS_FLAGS)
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


def sets_of(rule: tree.GrammarRule, contexts: Iterable[tree.Context]) -> set[int]:
    """`contexts` are all that are in it."""
    numbers = {rule.target, rule.new_tags, rule.old_tags, rule.beside}
    for context in contexts:
        numbers.update((context.wanted, context.barrier, context.careful_barrier))
    return numbers - {-1}


def _tag_fault(tag: tree.Tag) -> str:
    if tag.kind not in _KINDS:
        return tree.not_built(tag.kind)
    if tag.kind == "variable" and (tag.pattern or tag.ignores_case):
        return tree.not_built("a pattern after VAR:")
    try:
        if tag.pattern:
            icu_regex(tag.pattern, tag.ignores_case)
    except ValueError as error:
        return f"the regular expression {tag.pattern[:60]} cannot be read: {error}"
    return ""


def _chain(context: tree.Context) -> list[tree.Context]:
    tests = [context]
    while tests[-1].link:
        tests.append(tests[-1].link)
    return tests


def _jump_fault(rule: tree.GrammarRule) -> str:
    """`A`, `X`, `x`, `T` and `t` are built only where CG-3's result does not follow its caches."""
    may_have_marks: list[tree.Context] = []
    for chain in map(_chain, rule.contexts):
        marks = [letter for test in chain for letter in "xX" if letter in test.flags]
        is_simple = all(test.wanted >= 0 and test.flags.isdisjoint({"O", "NOT"}) for test in chain)
        if marks[:1] == ["X"] and is_simple:
            may_have_marks += chain
    for context in contexts_in(rule.contexts):
        flags = context.flags
        if "A" in flags:
            is_alone = context in rule.contexts and context.wanted >= 0 and not context.link
            if not (is_alone and flags <= {"A", "C", "*"} and context.offset and not context.subreading):
                return "`A` anywhere but in a context of one step, such as (1A X) or (-1*A X),"
            if rule.action == "IFF":
                return "`A` in an IFF"
        if not flags.isdisjoint("Xx") and context not in may_have_marks:
            return "`X` or `x` anywhere but in one chain of plain links, with `X` first,"
        if not flags.isdisjoint("Tt") and (
            context.offset or context.scans or not flags.isdisjoint({"@", "NOT"})
        ):
            return "`T` or `t` under NOT, or anywhere but at position 0,"
    return ""


def _rule_fault(rule: tree.GrammarRule, contexts: list[tree.Context]) -> str:
    if rule.action not in keywords.ACTION_NUMBERS:
        return tree.not_built(rule.action)
    if flags := rule.flags - _FLAGS:
        return tree.not_built(f"the flag {min(flags)}")
    action = keywords.ACTIONS[keywords.ACTION_NUMBERS[rule.action]]
    if action.syntax != keywords.ONLY_TARGET and rule.new_tags < 0:
        return f"{rule.action} has no tags to add"
    for context in contexts:
        if letters := context.flags - _POSITIONS:
            return tree.not_built(f"the position `{min(letters)}`")
        if "@" in context.flags and not context.flags.isdisjoint(tree.SPANS):
            return tree.not_built("`@` in another window")
        if context.wanted < 0 and not context.template and not context.alternatives:
            return "a context has no set"
    may_jump = any(not context.flags.isdisjoint("AXxTt") for context in contexts)
    fault = _jump_fault(rule) if may_jump else ""
    return tree.not_built(fault) if fault else ""


def _set_faults(grammar: tree.Grammar) -> list[str]:
    """For each set: a fault of its own or of anything in it, or the empty string."""
    tag_faults = list(map(_tag_fault, grammar.tags))
    set_faults: list[str] = []
    depths: list[int] = []
    for tag_set in grammar.sets:
        inner_faults = [tag_faults[tag] for entry in tag_set.entries for tag in entry]
        inner_faults += [set_faults[member] for member in tag_set.members]
        depth = 1 + max((depths[member] for member in tag_set.members), default=0)
        depths.append(depth)
        set_faults.append(
            f"sets nest more than {DEEPEST} deep" if depth > DEEPEST else max(inner_faults, default="")
        )
    return set_faults


def faults(grammar: tree.Grammar) -> Iterator[tuple[tree.GrammarRule | None, int, str]]:
    """Each with its rule, if it has one, and its line. A set is at fault only where it is used."""
    set_faults = _set_faults(grammar)
    for name, line in grammar.not_built:
        yield None, line, tree.not_built(name)
    for number in (grammar.delimiters, grammar.soft_delimiters):
        if number >= 0 and set_faults[number]:
            yield None, 0, set_faults[number]
    for rule in grammar.rules:
        contexts = contexts_in(rule.contexts)
        fault = _rule_fault(rule, contexts) or max([set_faults[number] for number in sets_of(rule, contexts)])
        if fault and rule.section != tree.NULL_SECTION:
            yield rule, rule.line, fault
