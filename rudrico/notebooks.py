"""The HTML table that a notebook shows for a sentence or a trace."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape


def html_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A notebook would take `$` for the start of a formula, unless told not to."""

    def row(tag: str, cells: Sequence[object]) -> str:
        opening = f'<{tag} style="text-align: left; white-space: pre-wrap">'
        return f"<tr>{''.join(f'{opening}{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"

    body = "".join(row("td", cells) for cells in rows)
    return f'<table class="tex2jax_ignore mathjax_ignore">{row("th", header)}{body}</table>'
