"""The loops that make an Apertium stream of a sentence of plain text and its words.

The stream is built from the text itself, so no fault of an analyser can lose or move a character. Only a
multiword token is replaced, by its words with a space between them:

    text     «do rio»
    units    (1, 3, de) (1, 3, o) (4, 7)
    stream   «^de/…$ ^o/…$ ^rio/…$»
"""

from __future__ import annotations

from collections.abc import Callable, Mapping

from rudrico.core.scan.pieces import Multiwords

# A word: where its token starts and stops in the text, its surface, and its readings as the Apertium stream
# spells them. The surface is empty, unless the word is one of several that a multiword token stands for.
Unit = tuple[int, int, str, str]
Escape = Callable[[str], str]


def texts_of(text: str, spans: list[tuple[int, int]]) -> list[str]:
    return [text[start:stop] for start, stop in spans]


def units_of(
    spans: list[tuple[int, int]],
    tokens: list[str],
    readings_of: Mapping[str, str | None],
    split: Callable[[list[str], int, int], list[Unit]],
) -> list[Unit]:
    """A token whose readings are None goes to `split`, with its index and its start."""
    units: list[Unit] = []
    for at in range(len(tokens)):
        start, stop = spans[at]
        readings = readings_of[tokens[at]]
        if readings is None:
            units += split(tokens, at, start)
        else:
            units.append((start, stop, "", readings))
    return units


def stream_of(
    text: str, units: list[Unit], escapes: tuple[Escape, Escape] | None
) -> tuple[str, str, Multiwords]:
    """The sentence up to its last unit, the rest of it, and its multiword tokens.

    If the text has anything to escape, the two functions do that for a blank and for a surface.
    """
    parts: list[str] = []
    multiwords: list[tuple[int, int, int]] = []
    done = 0
    for start, stop, surface, readings in units:
        blank = text[done:start]
        if not surface:
            surface = text[start:stop]
        elif start < done:
            blank = " "
            first, count, length = multiwords.pop()
            multiwords.append((first, count + 1, length))
        else:
            multiwords.append((len(parts), 1, stop - start))
        if len(surface) > 1 and not surface.isalnum():
            surface = " ".join(surface.split())
        if escapes is not None:
            escape_blank, escape_surface = escapes
            blank = escape_blank(blank)
            surface = escape_surface(surface)
        parts.append(f"{blank}^{surface}{readings}$")
        done = stop
    rest = text[done:]
    if escapes is not None:
        escape_blank, _ = escapes
        rest = escape_blank(rest)
    return "".join(parts), rest, tuple(multiwords)
