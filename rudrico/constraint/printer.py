"""Sets, contexts and rules as a grammar would spell them, for messages."""

from __future__ import annotations

from rudrico.constraint import tree
from rudrico.constraint.tags import PREFIXES
from rudrico.core.cg import keywords, layout

_WIDTH = 60
_MODIFIERS = ("ALL", "NONE", "NEGATE", "NOT")
_JUMPS = {layout.JUMP_TO_MARK: "x", layout.JUMP_TO_ATTACHED: "jA", layout.JUMP_TO_TARGET: "jT"}
_WITHOUT_OFFSET = frozenset({"p", "c", "s", "cc", "r:", "L", "R", "B", "?"})
_PREFIXES = PREFIXES | {"varstring": "VSTR:"}


def _tag_text(tag: tree.Tag) -> str:
    if tag.kind == "line":
        return f"/{tag.text}/l"
    is_pattern = bool(tag.pattern) or tag.kind == "all"
    text = f"/{tag.text}/" if tag.pattern == tag.text else tag.text
    return (
        f"{'^' * tag.fails_fast}{_PREFIXES.get(tag.kind, '')}{text}{'r' * is_pattern}{'i' * tag.ignores_case}"
    )


def _subreading_text(subreading: int) -> str:
    return "*" if subreading == layout.ANY_SUBREADING else str(subreading)


def set_text(grammar: tree.Grammar, number: int, room: int = _WIDTH) -> str:
    """Its name; or, as a compiled grammar has none, the beginning of its content."""
    tag_set = grammar.sets[number]
    if tag_set.name:
        return tag_set.name
    if tag_set.unifies:
        return tag_set.unifies + set_text(grammar, tag_set.members[0], room)
    text = ""
    for entry in tag_set.entries:
        if len(text) > room:
            return text + " OR …"
        if text:
            text += " OR "
        text += f"({' '.join(_tag_text(grammar.tags[tag]) for tag in entry)})"
    for operator, member in zip(("", *tag_set.operators), tag_set.members, strict=False):
        if len(text) > room:
            return f"{text} {operator} …"
        inner = grammar.sets[member]
        spelled = set_text(grammar, member, room - len(text))
        if operator:
            text += f" {operator} "
        text += spelled if inner.name or inner.unifies or len(inner.entries) == 1 else f"[{spelled}]"
    return text


def _position_text(grammar: tree.Grammar, context: tree.Context) -> str:
    letters = set(context.flags).difference(_MODIFIERS, ["@", "r:"])
    if {"p", "cc"} <= letters:
        letters = letters - {"p", "cc"} | {"pp"}
    spellings = {tree.DEEP: "*", "x": _JUMPS.get(context.jump, f"jC{context.jump}")}
    text = "@" * ("@" in context.flags)
    if context.offset or context.flags.isdisjoint(_WITHOUT_OFFSET):
        text += str(context.offset)
    text += "".join(spellings.get(letter, letter) for letter in sorted(letters))
    if context.subreading:
        text += f"/{_subreading_text(context.subreading)}"
    return f"{text}r:{_tag_text(grammar.tags[context.relation])}" if context.relation >= 0 else text


def context_text(grammar: tree.Grammar, context: tree.Context, spells_templates: bool = True) -> str:
    """A template is spelled out, but not those that it calls, of which it may be one."""
    words: list[str] = [name for name in _MODIFIERS if name in context.flags]
    if context.wanted >= 0 or context.overrides:
        words.append(_position_text(grammar, context))
    if context.wanted >= 0:
        words.append(set_text(grammar, context.wanted))
    elif context.template:
        words.append(f"T:{context_text(grammar, context.template, False) if spells_templates else '…'}")
    else:
        words.append(
            " OR ".join(context_text(grammar, each, spells_templates) for each in context.alternatives)
        )
    for keyword, number in (("CBARRIER", context.careful_barrier), ("BARRIER", context.barrier)):
        if number >= 0:
            words += [keyword, set_text(grammar, number)]
    if context.link:
        words += ["LINK", context_text(grammar, context.link, spells_templates)[1:-1]]
    return f"({' '.join(words)})"


def rule_text(grammar: tree.Grammar, rule: tree.GrammarRule) -> str:
    action = keywords.action_named(rule.action)
    words = [_tag_text(grammar.tags[rule.wordform])] if rule.wordform >= 0 else []
    words.append(f"{rule.action}:{rule.name}" if rule.name else rule.action)
    if rule.subreading:
        words.append(f"SUB:{_subreading_text(rule.subreading)}")
    lists = [set_text(grammar, number) for number in (rule.main_list, rule.second_list) if number >= 0]
    if action.syntax == keywords.WITH_OLD_AND_NEW_TAGS:
        lists.reverse()
    elif action.syntax == keywords.WITH_TAGS_AND_EXCEPT and len(lists) > 1:
        lists.insert(1, "EXCEPT")
    side = "BEFORE" if "BEFORE" in rule.flags else "AFTER"
    words += [
        *lists,
        *[side] * (action.syntax == keywords.WITH_TAGS_AND_SIDE),
        set_text(grammar, rule.target),
    ]
    if rule.contexts:
        words += ["IF", *(context_text(grammar, context) for context in rule.contexts)]
    if action.destination == keywords.TO_OR_FROM:
        words.append("FROM" if "REVERSE" in rule.flags else "TO")
    elif action.destination:
        words.append(side if action.destination == keywords.SIDES else "WITH")
    words += [context_text(grammar, context) for context in rule.all_contexts()[len(rule.contexts) :]]
    if rule.inner_rules:
        words.append("{ … }")
    return " ".join([*words, ";"])
