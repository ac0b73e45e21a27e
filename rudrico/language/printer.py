"""The canonical text of rules."""

from __future__ import annotations

import re
from collections.abc import Sequence

from rudrico.language import tree

WIDTH = 110
_INDENT = "    "


def quoted(text: str) -> str:
    quote = '"' if "'" in text and '"' not in text else "'"
    return quote + re.sub(rf"[\\\n{quote}]", r"\\\g<0>", text) + quote


def value_text(value: tree.Value) -> str:
    if isinstance(value, tree.Text):
        return quoted(value.value)
    if isinstance(value, tree.Regex):
        return f"/{value.pattern}/{'i' * value.ignore_case}"
    if isinstance(value, tree.BodySurface):
        return "@@" if value.number is None else f"@{value.number}"
    if isinstance(value, tree.WordList):
        return f"from {quoted(value.path)}"
    return value.name if isinstance(value, tree.Variable) else f"@{value.name}"


def _choice(values: Sequence[tree.Value]) -> str:
    return value_text(values[0]) if len(values) == 1 else f"({';'.join(map(value_text, values))})"


def condition_text(condition: tree.Condition) -> str:
    name = condition.name if re.fullmatch(r"\w[\w-]*(\[\w+\])?", condition.name) else quoted(condition.name)
    if not condition.values:
        return name
    operand = "+".join(map(value_text, condition.values)) if condition.joined else _choice(condition.values)
    return f"{name}={'~' * condition.negated}{operand}"


def bracket_text(test: tree.Test) -> str:
    return f"{'~' * test.negated}[{', '.join(map(condition_text, test.conditions))}]{'!' * test.every}"


def item_text(item: tree.Item) -> str:
    alternatives = (
        value_text(each) if isinstance(each, tree.Reference) else "".join(map(bracket_text, each))
        for each in item.alternatives
    )
    return ";".join(alternatives) + item.repeat


def gap_text(gap: tree.Condition) -> str:
    return f"<{_choice(gap.values)}>"


def _entries(items: Sequence[tree.Item], start: bool = False, end: bool = False) -> str:
    entries = ["^"] * start
    for item in items:
        entries += [gap_text(item.gap_before)] if item.gap_before else []
        entries.append(item_text(item))
        entries += [gap_text(item.gap_after)] if item.gap_after else []
    return ", ".join(entries + ["$"] * end)


def negative_text(negative: tree.Negative, on_left: bool) -> str:
    return f"~|{_entries(negative.items, negative.to_edge and on_left, negative.to_edge and not on_left)}|"


def _changes_text(changes: Sequence[tree.Change]) -> str:
    texts = [change.action.strip("=") + condition_text(change.condition) for change in changes]
    return "{" + ", ".join(texts) + "}" if texts else ""


def _old_item_text(item: tree.Item) -> str:
    surface, *first = item.tests[0].conditions
    brackets = ""
    for conditions in [first, *(test.conditions for test in item.tests[1:])] if first else []:
        pairs = [f"{quoted(condition.name)}/{_choice(condition.values)}" for condition in conditions[1:]]
        brackets += f"[{', '.join([_choice(conditions[0].values), *pairs])}]"
    return _choice(surface.values) + brackets


def _consequent_text(rule: tree.Rule) -> str:
    text = ""
    for result in rule.consequent:
        if isinstance(result, tree.Copy):
            comma = "," * (bool(result.changes) and not rule.old_syntax)
            text += f"{value_text(result.source)}*{_changes_text(result.changes)}{comma} "
        elif isinstance(result, tree.Amend):
            text += f"{item_text(result.item)}{'+' * result.only}{_changes_text(result.changes)}, "
        elif isinstance(result, tree.Addition):
            text += f"&{item_text(result.item)}, "
        else:
            text += _old_item_text(result.item) if rule.old_syntax else item_text(result.item)
            if isinstance(result, tree.Filter):
                mark = "+" if result.keep else "-"
            else:
                mark = "" if rule.old_syntax else ","
            text += mark + " "
    return text.rstrip(" ").removesuffix(",")


def rule_text(rule: tree.Rule) -> str:
    left = _entries(rule.left, start=rule.at_start)
    right = _entries(rule.right, end=rule.at_end)
    header = [f"{rule.layer}>"] * (rule.layer is not None) + [f"{rule.name}:"] * bool(rule.name)
    body = " ".join(map(_old_item_text, rule.body)) if rule.old_syntax else _entries(rule.body)
    pattern = [negative_text(negative, True) for negative in rule.not_left]
    pattern += [f"|{left}|"] * bool(left) + [body] + [f"|{right}|"] * bool(right)
    pattern += [negative_text(negative, False) for negative in rule.not_right]
    consequent = f"--> {_consequent_text(rule)}."
    layouts = (
        [" ".join([*header, *pattern, consequent])],
        [" ".join([*header, *pattern]), _INDENT + consequent],
        [" ".join(header), *(_INDENT + part for part in (" ".join(pattern), consequent))],
        [" ".join(header), *(_INDENT + part for part in (*pattern, consequent))],
    )
    lines = next((lines for lines in layouts if max(map(len, lines)) <= WIDTH), layouts[-1])
    return "\n".join(wrapped for line in lines if line for wrapped in _wrapped(line)).lstrip()


def _wrapped(line: str) -> list[str]:
    """Breaks a long line after a `;` or `,` that is not inside a string or a regular expression."""
    if len(line) <= WIDTH:
        return [line]
    string = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|(?<=[=~(;<])/(?:[^/\\]|\\.)+/|(?<== )/(?:[^/\\]|\\.)+/"""
    lines = [""]
    for piece in re.findall(rf"(?s)(?:{string}|\{{[0-9,]+\}}|[^;,])+[;,]?", line):
        if lines[-1] and len(lines[-1]) + len(piece) > WIDTH:
            lines.append(_INDENT * 2 + piece.lstrip(" "))
        else:
            lines[-1] += piece
    return lines


def statement_text(statement: tree.Statement) -> str:
    if isinstance(statement, tree.Use):
        return f"use {quoted(statement.path)}."
    if isinstance(statement, tree.Rule):
        return rule_text(statement)
    meaning = statement.meaning
    return "\n".join(
        _wrapped(
            f"@{statement.name} = "
            f"{item_text(meaning) if isinstance(meaning, tree.Item) else _choice(meaning)}."
        )
    )


def file_text(file: tree.RuleFile) -> str:
    """Comments and paragraph breaks stay. A comment inside a statement moves to just above it."""
    text = file.source.text
    lines: list[str] = []
    previous: tree.Statement | tree.Comment | None = None
    parts: list[tree.Statement | tree.Comment] = [*file.statements, *file.comments]
    for part in sorted(parts, key=lambda each: each.at):
        between = text[previous.end : part.at] if previous else ""
        after_statement = previous is not None and not isinstance(previous, tree.Comment)
        if isinstance(part, tree.Comment) and previous and part.at < previous.end:
            lines.insert(-1, part.text)
            continue
        if isinstance(part, tree.Comment) and after_statement and "\n" not in between:
            lines[-1] += "  " + part.text
        else:
            lines += [""] * (between.count("\n") > 1)
            lines.append(part.text if isinstance(part, tree.Comment) else statement_text(part))
        previous = part
    return "".join(line + "\n" for line in lines)
