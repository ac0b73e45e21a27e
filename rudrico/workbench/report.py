"""Figures and tables, written as text, JSON or CSV."""

from __future__ import annotations

import csv
import io
import json
import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TypeVar

from rudrico.model import printable

WIDTH = 80
_Name = TypeVar("_Name", str, tuple[str, str])


def wrap(text: str, indent: int) -> list[str]:
    """`indent` is that of the lines after the first."""
    return textwrap.wrap(
        text, WIDTH, subsequent_indent=" " * indent, break_on_hyphens=False, break_long_words=False
    )


class Percent(float):
    """A share from 0 to 100."""


Cell = str | int | float | bool | None
Row = Mapping[str, Cell]
# A section is named figures, or a table.
Report = dict[str, Row | Sequence[Row]]


def percent(part: int, whole: int) -> Percent | None:
    return Percent(round(100 * part / whole, 2)) if whole else None


def commonest_first(counters: Mapping[_Name, Counter[str]]) -> list[tuple[_Name, Counter[str]]]:
    """The rows of a table that counts words under each name."""
    return [
        (name, counters[name]) for name in sorted(counters, key=lambda name: (-counters[name].total(), name))
    ]


def word_rows(heading: str, counters: Mapping[str, Counter[str]]) -> list[Row]:
    """A table with a row for each name: how many words it has, and the commonest of them."""
    return [
        {
            heading: name,
            "count": words.total(),
            "words": ", ".join(f"{word} ({count})" for word, count in words.most_common(5)),
        }
        for name, words in commonest_first(counters)
    ]


def _shown(cell: Cell) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, Percent):
        return f"{cell:.2f}%"
    if cell is None:
        return "-"
    return printable(cell) if isinstance(cell, str) else f"{cell:,}"


def _aligned(rows: Sequence[Sequence[Cell]], header: Sequence[str] = ()) -> list[str]:
    texts = [list(header)] * bool(header) + [list(map(_shown, row)) for row in rows]
    columns = range(len(rows[0]))
    widths = [max(len(row[column]) for row in texts) for column in columns]
    numeric = [not any(isinstance(row[column], str) for row in rows) for column in columns]
    # In a table that is too wide, the longest names and the examples get lines of their own.
    has_examples = not numeric[-1]
    others = sum(width + 2 for width in widths[1 : len(widths) - has_examples])
    widths[0] = min(widths[0], max(WIDTH - 2 - others, WIDTH // 4))
    lines = []
    for row in texts:
        if len(row[0]) > widths[0]:
            lines.append("  " + row[0])
            row[0] = ""
        line = "  " + "  ".join(
            row[c].rjust(widths[c]) if numeric[c] else row[c].ljust(widths[c]) for c in columns
        )
        if has_examples and row[-1] and len(line.rstrip()) > WIDTH:
            lines += [line.rstrip().removesuffix(row[-1]).rstrip(), *wrap(" " * 6 + row[-1], 6)]
        else:
            lines.append(line.rstrip())
    return lines


def _as_text(report: Report, most_rows: int | None) -> str:
    blocks = []
    for title, section in report.items():
        if isinstance(section, Mapping):
            lines = _aligned([[name.replace("_", " "), cell] for name, cell in section.items()])
        elif section:
            shown = section[:most_rows]
            lines = _aligned(
                [list(row.values()) for row in shown], [name.replace("_", " ") for name in shown[0]]
            )
            lines += [f"  … and {len(section) - len(shown):,} more"] * (len(section) > len(shown))
        else:
            continue
        blocks.append("\n".join([title.replace("_", " ").capitalize(), *lines, ""]))
    return "\n".join(blocks)


def _inert(cell: Cell) -> Cell:
    """A spreadsheet would run a word like `=A1` or `-se` as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def _as_csv(report: Report) -> str:
    """One table, whose first column names the section. Figures are rows of `name` and `value`."""
    rows: list[dict[str, Cell]] = []
    for title, section in report.items():
        table = (
            [{"name": name, "value": cell} for name, cell in section.items()]
            if isinstance(section, Mapping)
            else section
        )
        rows += [{"section": title, **{name: _inert(cell) for name, cell in row.items()}} for row in table]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def render(report: Report, style: str, most_rows: int | None = None) -> str:
    """`most_rows` shortens the tables of the text style only."""
    if style == "json":
        return json.dumps(report, ensure_ascii=False, indent=1) + "\n"
    return _as_csv(report) if style == "csv" else _as_text(report, most_rows)
