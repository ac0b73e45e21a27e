"""The text between units: what it holds, and where it goes when words are joined, split or moved."""

from __future__ import annotations

import re
from collections.abc import Sequence

from rudrico.model import Sentence, gap_origins, layout_of, one_spaced, spans_of


def run_without(characters: str) -> str:
    """A pattern for text up to one of these characters, a NUL, or the end. A backslash protects the next."""
    return rf"[^\\{characters}\0]*+(?:\\[^\0][^\\{characters}\0]*+)*"


def blank_pattern(also_without: str = "") -> str:
    plain = rf"[^\\\[^$\0{also_without}]*+"
    inside = run_without(r"\]" + also_without)
    return rf"{plain}(?:(?:\\[^\0]|\[{inside}\]){plain})*"


UNIT_REST = run_without("^$") + r"\$"
BLANK = re.compile(blank_pattern())
UNIT = re.compile(r"\^" + UNIT_REST)
# An escape, a word-bound blank or a superblank. Like the other rare patterns, it is compiled on first use.
_BRACKETS = (
    r"(?s)\\(?P<escaped>.)|(?P<bound>\[\[(?!/\]\])(?:[^\\\]]|\\.)*\]\])"
    r"|(?P<superblank>\[\[/\]\]|\[(?:[^\\\]]|\\.)*\])"
)


def escaped(text: str) -> str:
    return text if text == " " else re.sub(r"[\\^$/<>\[\]{}@]", r"\\\g<0>", text)


def unescape(text: str) -> str:
    return re.sub(r"(?s)\\(.)", r"\1", text) if "\\" in text else text


def wordbound_start(blank: str) -> int:
    """Where the `[[…]]` blanks begin that stand directly before the next unit."""
    start = end = len(blank)
    if blank.endswith("]]"):
        for match in re.finditer(_BRACKETS, blank):
            if match["bound"]:
                if match.start() != end:  # it starts a new run of them
                    start = match.start()
                end = match.end()
    return start if end == len(blank) else len(blank)


def gap_text(blank: str) -> str:
    """The deformatters put line ends and runs of spaces into superblanks, where they are still spaces."""

    def text_of(match: re.Match[str]) -> str:
        if match["escaped"]:
            return match["escaped"]
        outside_tags = re.sub(r"<[^<>]*>", "", match["superblank"] or "")
        return " " if re.search(r"\s", outside_tags) else ""

    return one_spaced(re.sub(_BRACKETS, text_of, blank))


def _left_over(blank: str, is_joined: bool) -> str:
    """Of a blank whose word is gone. After a join of ours, its text is part of the word."""
    if is_joined and gap_text(blank).strip():
        return "".join(match["superblank"] or "" for match in re.finditer(_BRACKETS, blank))
    return blank if blank.strip(" ") else ""


def with_blanks(sentence: Sentence, units: Sequence[str], blanks: Sequence[str]) -> str:
    """A word-bound blank goes with whatever its word became. All other text keeps its order."""
    starts = list(map(wordbound_start, blanks))
    free = [blank[:start] for blank, start in zip(blanks, starts, strict=True)]
    bound = [blank[start:] for blank, start in zip(blanks, starts, strict=True)]
    layout = layout_of(sentence)
    joined = layout.joined_gaps if layout and layout.joined_gaps is not None else range(len(blanks))
    origins = gap_origins(sentence)
    in_use = set(origins)

    def left_over(start: int, stop: int) -> list[str]:
        return [_left_over(free[at], at in joined) for at in range(start, stop)]

    text = []
    done = 0
    for unit, span, origin in zip(units, spans_of(sentence), origins, strict=True):
        text += [*left_over(done, origin), free[origin]] if origin >= 0 else [" "]
        done = max(done, origin + 1)
        # As in cg-proc, what stood between the words that a grammar has merged comes before the new one.
        while min(span) < done <= max(span) and done not in joined and done not in in_use:
            text += left_over(done, done + 1)
            done += 1
        bound_here = [each for each in bound[min(span) : max(span) + 1] if each]
        if len(bound_here) > 1:
            contents = [
                match["bound"][len("[[") : -len("]]")]
                for each in bound_here
                for match in re.finditer(_BRACKETS, each)
            ]
            bound_here = [f"[[{'; '.join(dict.fromkeys(contents))}]]"]
        text += [*bound_here, unit]
    return "".join([*text, *left_over(done, len(free))])
