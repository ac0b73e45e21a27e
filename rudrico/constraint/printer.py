"""Sets, contexts and rules as a grammar would spell them, for messages."""

from __future__ import annotations

from rudrico.constraint import tree
from rudrico.constraint.tags import PREFIXES
from rudrico.core.cg.layout import ANY_SUBREADING

_WIDTH = 60
_PREFIXES = PREFIXES | {"varstring": "VSTR:"}


def _tag_text(tag: tree.Tag) -> str:
    is_pattern = bool(tag.pattern) or tag.kind == "all"
    text = f"/{tag.text}/" if tag.pattern == tag.text else tag.text
    return (
        f"{'^' * tag.fails_fast}{_PREFIXES.get(tag.kind, '')}{text}{'r' * is_pattern}{'i' * tag.ignores_case}"
    )


def _subreading_text(subreading: int) -> str:
    return "*" if subreading == ANY_SUBREADING else str(subreading)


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


def context_text(grammar: tree.Grammar, context: tree.Context) -> str:
    words: list[str] = [name for name in ("NEGATE", "NOT") if name in context.flags]
    if context.wanted >= 0 or context.overrides:
        letters = "".join(sorted(context.flags - {"NEGATE", "NOT", "@"}))
        subreading = f"/{_subreading_text(context.subreading)}" if context.subreading else ""
        words.append(f"{'@' * ('@' in context.flags)}{context.offset}{letters}{subreading}")
    if context.wanted >= 0:
        words.append(set_text(grammar, context.wanted))
    elif context.template:
        words.append(f"T:{context_text(grammar, context.template)}")
    else:
        words.append(" OR ".join(context_text(grammar, each) for each in context.alternatives))
    for keyword, number in (("CBARRIER", context.careful_barrier), ("BARRIER", context.barrier)):
        if number >= 0:
            words += [keyword, set_text(grammar, number)]
    if context.link:
        words += ["LINK", context_text(grammar, context.link)[1:-1]]
    return f"({' '.join(words)})"


def rule_text(grammar: tree.Grammar, rule: tree.GrammarRule) -> str:
    words = [_tag_text(grammar.tags[rule.wordform])] if rule.wordform >= 0 else []
    words.append(f"{rule.action}:{rule.name}" if rule.name else rule.action)
    if rule.subreading:
        words.append(f"SUB:{_subreading_text(rule.subreading)}")
    lists = (rule.old_tags, rule.new_tags) if rule.action == "SUBSTITUTE" else (rule.new_tags,)
    words += [set_text(grammar, number) for number in (*lists, rule.target) if number >= 0]
    if rule.contexts:
        words += ["IF", *(context_text(grammar, context) for context in rule.contexts)]
    return " ".join([*words, ";"])
