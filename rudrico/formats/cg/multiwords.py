"""Splits the cohorts of a CG stream that a tokeniser has left undecided, as cg-mwesplit does.

Giella's tokeniser gives `kl. 5` one cohort, with a reading for each way of cutting it. In a reading that
cuts, each part has its wordform as a tag, and the first part is the deepest sub-reading:

    "<kl. 5>"                        "<kl.>"
    ⇥"5" Num "< 5>"         →        ⇥"kl" N
    ⇥⇥"kl" N "<kl.>"                 :␣
                                     "<5>"
                                     ⇥"5" Num

Once a grammar has left only such readings, the cohort can be split. Any other is written as it was read.
"""

from __future__ import annotations

import re

from rudrico.formats.cg.lines import lemma_and_tags, surface_and_tags

_WORDFORM_TAG = re.compile(r'\s+"<(?P<before>\s*)(?P<surface>.*?)(?P<after>\s*)>"(?!\S)')

_Cut = tuple[str, str, str]  # a part's surface, with the spaces before and after it


class Undecided(Exception):
    """The cohort's readings do not agree on how to split it."""


def _readings_and_text(lines: list[str]) -> tuple[list[list[str]], list[str]]:
    readings: list[list[str]] = []
    text = []
    top_indent = 0
    for line in lines:
        if not lemma_and_tags(line):
            text.append(line)
            continue
        indent = line.index('"')
        top_indent = top_indent or indent
        if indent <= top_indent:
            readings.append([])
        readings[-1].append(line.strip())
    return readings, text


def _parts_of(reading: list[str]) -> list[tuple[_Cut, list[str]]]:
    """In the order of the text. A line without a wordform is a sub-reading of the part above it."""
    parts: list[tuple[_Cut, list[str]]] = []
    for line in reading:
        _, tags = lemma_and_tags(f" {line}") or ("", "")
        wordform = _WORDFORM_TAG.search(line, len(line) - len(tags))
        if wordform:
            cut = wordform["before"], wordform["surface"], wordform["after"]
            parts.append((cut, [line[: wordform.start()] + line[wordform.end() :]]))
        elif not parts:
            return []
        else:
            parts[-1][1].append(line)
    return parts[::-1]


def split_cohort(cohort: str) -> str:
    """Raises Undecided."""
    head, *lines = cohort.removesuffix("\n").split("\n")
    readings, text = _readings_and_text(lines)
    parted = list(map(_parts_of, readings))
    if not any(parted):
        return cohort
    cuts = {tuple(cut for cut, _ in parts) for parts in parted}
    if len(cuts) > 1:
        surface, _ = surface_and_tags(head) or ("", "")
        raise Undecided(f"the readings of {surface[:60]!r} do not all cut it alike, so it is left whole")
    written = []
    spaces = ""
    for of_part in zip(*parted, strict=True):
        (before, surface, after), _ = of_part[0]
        if spaces + before:
            written.append(f":{spaces}{before}")
        written.append(f'"<{surface}>"')
        for reading in dict.fromkeys(tuple(lines) for _, lines in of_part):
            written += ["\t" * depth + line for depth, line in enumerate(reading, 1)]
        spaces = after
    if spaces:
        written.append(f":{spaces}")
    line_end = "\r\n" if head.endswith("\r") else "\n"
    return "".join(line + line_end for line in written) + "".join(line + "\n" for line in text)
