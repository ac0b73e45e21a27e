"""How surfaces, lemmas and tags are spelled. As in CG-3, a backslash is mostly just a backslash."""

from __future__ import annotations

import re
from collections.abc import Sequence

from rudrico.formats.faults import Unwritable

OPENS_COHORT = r'"<[^\n]*>"(?!\S)'  # any other line that starts with `"<` is text
# Quotes inside may be raw or escaped, so only a quote before a space or the line's end closes.
_HEAD = r'"<(?:((?:[^\\]|\\.)*?)>"(\s.*|)|(.*)>"(\s.*|))'
_READING = r'(?s)\s+"(?:((?:[^\\]|\\.)*?)"(\s.*|)|(.*)"(\s.*|))'
_PLAIN_READING = re.compile(r'\s+"([^"\\]*)"(\s.*|)')
_QUOTED_TAG = r'"[^"\\]* [^"\\]*"\S*'
_TAG = rf"{_QUOTED_TAG}|(?:\\[^\r]|\S)+"


def _quoted_and_rest(pattern: str, line: str) -> tuple[str, str] | None:
    if not (match := re.fullmatch(pattern, line)):
        return None
    text, rest = (group for group in match.groups() if group is not None)  # those of one alternative
    return text.replace('\\"', '"'), rest


def surface_and_tags(line: str) -> tuple[str, str] | None:
    return _quoted_and_rest(_HEAD, line)


def lemma_and_tags(line: str) -> tuple[str, str] | None:
    if plain := _PLAIN_READING.fullmatch(line):
        return plain[1], plain[2]
    return _quoted_and_rest(_READING, line)


def split_tags(text: str) -> list[str]:
    """A tag in quotes may hold spaces. In any other, backslashes protect only a space or the tag's end."""
    if "\\" not in text and '"' not in text:
        return text.split()
    return [tag for tag, _ in tags_and_spellings(text)]


def tags_and_spellings(text: str) -> list[tuple[str, str]]:
    def unescaped(run: re.Match[str]) -> str:
        return run[1][: (len(run[1]) + (not run[2])) // 2] + run[2]

    return [(re.sub(r"(\\+)(\s|\Z)", unescaped, tag), tag) for tag in re.findall(_TAG, text)]


def _one_line(text: str) -> str:
    if "\n" in text or "\r" in text or "\0" in text:
        raise Unwritable(f"a CG stream has no way to hold the line break or NUL in {text[:60]!r}")
    return text


def _escape(text: str, closing: str) -> str:
    """Only a quote that would be taken for the `closing` one is escaped."""
    if text.isprintable() and '"' not in text:
        return text
    return re.sub(rf'(?<=\\)"|(?<={closing[:-1]})"(?=\s)', r'\\"', _one_line(text))


def _tag_text(tag: str) -> str:
    if tag.isalnum() or re.fullmatch(_QUOTED_TAG, _one_line(tag)):
        return tag
    return re.sub(r"(\\*)(\s|\Z)", lambda run: 2 * run[1] + (run[2] and "\\" + run[2]), tag)


def tags_text(tags: Sequence[str]) -> str:
    return "".join([" " + _tag_text(tag) for tag in tags])


def head_line(surface: str, rest: str = "") -> str:
    line = '"<' + _escape(surface, '>"') + '>"' + rest
    if "\\" in surface and surface_and_tags(line) != (surface, rest):
        raise Unwritable(f"a CG stream has no way to hold the backslash and quote in {surface[:60]!r}")
    return line + "\n"


def reading_line(indent: str, lemma: str, tags: Sequence[str]) -> str:
    rest = tags_text(tags)
    line = indent + '"' + _escape(lemma, '"') + '"' + rest
    if ("\\" in lemma or '"' in rest) and (
        lemma_and_tags(line) != (lemma, rest) or split_tags(rest) != list(tags)
    ):
        raise Unwritable(f"a CG stream has no way to hold the backslash or quote in {line.strip()[:60]!r}")
    return line + "\n"
