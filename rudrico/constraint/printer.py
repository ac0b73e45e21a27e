"""Sets and contexts as a grammar would spell them, for messages."""

from __future__ import annotations

from rudrico.constraint import tree
from rudrico.core.directives import ANY_PART

_WIDTH = 60
_PREFIXES = {"meta": "META:", "variable": "VAR:", "varstring": "VSTR:"}


def _tag_text(tag: tree.Tag) -> str:
    is_pattern = bool(tag.pattern) or tag.kind == "all"
    text = f"/{tag.text}/" if tag.pattern == tag.text else tag.text
    return (
        f"{'^' * tag.fails_fast}{_PREFIXES.get(tag.kind, '')}{text}{'r' * is_pattern}{'i' * tag.ignores_case}"
    )


def set_text(grammar: tree.Grammar, number: int, room: int = _WIDTH) -> str:
    """Its name; or, as a compiled grammar has none, the beginning of its content."""
    own = grammar.sets[number]
    if own.name:
        return own.name
    if own.unifies:
        return own.unifies + set_text(grammar, own.members[0], room)
    text = ""
    for entry in own.entries:
        if len(text) > room:
            return text + " OR …"
        text += " OR " * bool(text) + f"({' '.join(_tag_text(grammar.tags[tag]) for tag in entry)})"
    for operator, member in zip(("", *own.operators), own.members, strict=False):
        if len(text) > room:
            return f"{text} {operator} …"
        inner = grammar.sets[member]
        spelled = set_text(grammar, member, room - len(text))
        is_one = inner.name or inner.unifies or len(inner.entries) == 1
        text += f" {operator} " * bool(operator) + (spelled if is_one else f"[{spelled}]")
    return text


def context_text(grammar: tree.Grammar, context: tree.Context) -> str:
    words: list[str] = [name for name in ("NEGATE", "NOT") if name in context.flags]
    if context.wanted >= 0 or context.overrides:
        letters = "".join(sorted(context.flags - {"NEGATE", "NOT", "@"}))
        part = {0: "", ANY_PART: "/*"}.get(context.part, f"/{context.part}")
        words.append(f"{'@' * ('@' in context.flags)}{context.offset}{letters}{part}")
    if context.wanted >= 0:
        words.append(set_text(grammar, context.wanted))
    elif context.template:
        words.append(f"T:{context_text(grammar, context.template)}")
    else:
        words.append(" OR ".join(context_text(grammar, each) for each in context.alternatives))
    for keyword, number in (("CBARRIER", context.careful_barrier), ("BARRIER", context.barrier)):
        words += [keyword, set_text(grammar, number)] if number >= 0 else []
    if context.link:
        words += ["LINK", context_text(grammar, context.link)[1:-1]]
    return f"({' '.join(words)})"


def rule_text(grammar: tree.Grammar, rule: tree.Rule) -> str:
    words = [_tag_text(grammar.tags[rule.wordform])] if rule.wordform >= 0 else []
    words.append(rule.action + f":{rule.name}" * bool(rule.name))
    words += [f"SUB:{'*' if rule.part == ANY_PART else rule.part}"] * bool(rule.part)
    lists = (rule.old_tags, rule.tags) if rule.action == "SUBSTITUTE" else (rule.tags,)
    words += [set_text(grammar, number) for number in (*lists, rule.target) if number >= 0]
    return " ".join(
        [*words, *["IF"] * bool(rule.contexts), *(context_text(grammar, c) for c in rule.contexts), ";"]
    )
