"""Sentences and traces as the HTML tables that a notebook shows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from rudrico.model import OFFSETS, Segment, Sentence


def sentence_table(sentence: Sentence) -> str:
    rows = [(number, word.surface, _readings_text(word)) for number, word in enumerate(sentence)]
    return html_table(("", "word", "readings"), rows)


def words_text(words: Sequence[Segment]) -> str:
    """One reading a line, each after its word."""
    return "\n".join(f"{word.surface}: {line}" for word in words for line in _readings_text(word).split("\n"))


def _readings_text(word: Segment) -> str:
    """One a line."""
    return "\n".join(
        " ".join([each.lemma, *(f"{name}={value}" for name, value in each.properties if name not in OFFSETS)])
        for each in word.annotations
    )


def html_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A notebook would take `$` for the start of a formula, unless told not to."""

    def row(tag: str, cells: Sequence[object]) -> str:
        opening = f'<{tag} style="text-align: left; white-space: pre-wrap">'
        return f"<tr>{''.join(f'{opening}{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"

    body = "".join(row("td", cells) for cells in rows)
    return f'<table class="tex2jax_ignore mathjax_ignore">{row("th", header)}{body}</table>'
