"""Refuses what is not built, so that no grammar is ever run approximately."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from rudrico.constraint import tree
from rudrico.core.directives import ACTIONS
from rudrico.core.tag_syntax import compiled

_KINDS = ("plain", "any", "caseless", "pattern", "all", "numeric", "meta", "variable", "varstring")
_POSITIONS = frozenset({"NEGATE", "NOT", "**", *"C*@><WoOXxATt?"})
# Those of the second line change nothing without dependencies, parentheses or the rules that are not built.
_FLAGS = frozenset(
    {
        "UNSAFE",
        "SAFE",
        "KEEPORDER",
        "VARYORDER",
        "ITERATE",
        "NOITERATE",
        "REPEAT",
        "BEFORE",
        "AFTER",
        "NOMAPPED",
    }
    | {"CAPTURE_UNIF", "IMMEDIATE", "RESETX", "NOCHILD", "ALLOWLOOP", "ALLOWCROSS", "OUTPUT", "ENCL_ANY"}
)
_ADDING = ("MAP", "ADD", "REPLACE", "APPEND", "SUBSTITUTE", "COPY", "ADDCOHORT")
DEEPEST = 150


def contexts_in(contexts: Iterable[tree.Context]) -> Iterator[tree.Context]:
    """Each once, with those that they link to and call."""
    waiting = list(contexts)
    seen = set(waiting)
    while waiting:
        yield (context := waiting.pop())
        inner = [each for each in (context.link, context.template, *context.alternatives) if each]
        waiting += [each for each in inner if each not in seen]
        seen.update(inner)


def sets_of(rule: tree.Rule) -> list[int]:
    tested = [
        number for c in contexts_in(rule.contexts) for number in (c.wanted, c.barrier, c.careful_barrier)
    ]
    return [number for number in (rule.target, rule.tags, rule.old_tags, rule.beside, *tested) if number >= 0]


def _tag_fault(tag: tree.Tag) -> str:
    if tag.kind not in _KINDS:
        return tree.not_built(tag.kind)
    if tag.kind == "variable" and (tag.pattern or tag.ignores_case):
        return tree.not_built("a pattern after VAR:")
    try:
        compiled(tag.pattern, tag.ignores_case)
    except ValueError as error:
        return f"the regular expression {tag.pattern[:60]} cannot be read: {error}"
    return ""


def _chain(context: tree.Context) -> list[tree.Context]:
    steps = [context]
    while steps[-1].link:
        steps.append(steps[-1].link)
    return steps


def _jump_fault(rule: tree.Rule) -> str:
    """`A`, `X`, `x`, `T` and `t` are built only where CG-3's result does not follow its caches."""
    marked: list[tree.Context] = []
    for chain in map(_chain, rule.contexts):
        marks = [letter for step in chain for letter in "xX" if letter in step.flags]
        is_simple = all(step.wanted >= 0 and step.flags.isdisjoint({"O", "NOT"}) for step in chain)
        marked += chain if marks[:1] == ["X"] and is_simple else []
    for context in contexts_in(rule.contexts):
        flags = context.flags
        if "A" in flags:
            is_alone = context in rule.contexts and context.wanted >= 0 and not context.link
            if not (is_alone and flags <= {"A", "C", "*"} and context.offset and not context.part):
                return "`A` anywhere but in a context of one step, such as (1A X) or (-1*A X),"
            if rule.action == "IFF":
                return "`A` in an IFF"
        if not flags.isdisjoint("Xx") and context not in marked:
            return "`X` or `x` anywhere but in one chain of plain links, with `X` first,"
        if not flags.isdisjoint("Tt") and (context.offset or not flags.isdisjoint({"*", "**", "@", "NOT"})):
            return "`T` or `t` under NOT, or anywhere but at position 0,"
    return ""


def _rule_fault(rule: tree.Rule) -> str:
    if rule.action not in ACTIONS:
        return tree.not_built(rule.action)
    if flags := rule.flags - _FLAGS:
        return tree.not_built(f"the flag {min(flags)}")
    if rule.action in _ADDING and rule.tags < 0:
        return f"{rule.action} has no tags to add"
    for context in contexts_in(rule.contexts):
        if letters := context.flags - _POSITIONS:
            return tree.not_built(f"the position `{min(letters)}`")
        if "@" in context.flags and not context.flags.isdisjoint("<>W"):
            return tree.not_built("`@` in another window")
        if context.wanted < 0 and not context.template and not context.alternatives:
            return "a context has no set"
    return tree.not_built(fault) if (fault := _jump_fault(rule)) else ""


def faults(grammar: tree.Grammar) -> Iterator[tuple[tree.Rule | None, int, str]]:
    """Each with its rule, if it has one, and its line."""
    of_tags = list(map(_tag_fault, grammar.tags))
    of_sets: list[str] = []
    depths: list[int] = []
    for own in grammar.sets:
        found = [
            *(of_tags[tag] for entry in own.entries for tag in entry),
            *(of_sets[m] for m in own.members),
        ]
        depths.append(1 + max((depths[member] for member in own.members), default=0))
        of_sets.append(
            f"sets nest more than {DEEPEST} deep" if depths[-1] > DEEPEST else max(found, default="")
        )
    for name, line in grammar.not_built:
        yield None, line, tree.not_built(name)
    for number in (grammar.delimiters, grammar.soft_delimiters):
        if number >= 0 and of_sets[number]:
            yield None, 0, of_sets[number]
    for rule in grammar.rules:
        fault = _rule_fault(rule) or max(of_sets[number] for number in sets_of(rule))
        if fault and rule.section != tree.NULL_SECTION:
            yield rule, rule.line, fault
