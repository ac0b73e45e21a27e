"""Regular expressions that Python accepts, but reads otherwise than grep, Perl or Java do."""

from __future__ import annotations

import re

from rudrico.core.base.regexes import python_tokens

_POSIX_CLASSES = {"alpha": r"[^\W\d_]", "alnum": r"[^\W_]", "digit": r"\d", "space": r"\s", "word": r"\w"}

# Each is sought in one character class, with its escapes blanked out.
_IN_CLASS = (
    (r"&&|.--\[|.--\\", "Python has no operations on classes: write a lookahead, as in (?![aeiou])[a-z]"),
    (r"A-z", "`A-z` also takes signs such as `_` and `^`: write A-Za-z"),
    (r"\w\|\w", "`|` in brackets is the sign itself, and brackets take one character: write (a|b)"),
    (r"\\b", r"`\b` in brackets is a backspace, and no word boundary: move it out of them"),
)
# And these outside the classes.
_OUTSIDE = (
    (
        r"\{\d+,\s+\d*\}|\{\d+\s+,\s*\d*\}|\{\s+\d[\d,\s]*\}|\{[\d,]+\s+\}",
        "a count has no spaces: write {1,3}",
    ),
    (r"\\\{\d+(?:,\d*)?\\\}", r"`\{…\}` is those very signs, and no count: write {1,3}"),
    # A pattern that starts or ends with one of the two, and does not have a tag such as `<n>` in it.
    (r"^\\<(?!.*(?<!\\)>).*[^>]$|^(?!.*<).*\w\\>$", r"`\<` and `\>` are those signs, and no word boundaries"),
)


def regex_doubt(pattern: str) -> str | None:
    """The likeliest misunderstanding, with its repair."""
    tokens = python_tokens(pattern)
    classes = [re.sub(r"\\[^bdswDSW]", "  ", token) for token in tokens if token.startswith("[")]
    for members in classes:
        if posix := re.search(r"\[:\^?([a-z]+):\]", members):
            repair = _POSIX_CLASSES.get(posix[1], "its characters in brackets, as in [A-ZÀ-Þ]")
            return f"Python has no {posix[0]}, and reads it as those very characters: write {repair}"
        for mistake, advice in _IN_CLASS:
            if re.search(mistake, members):
                return advice
    outside = "".join("x" if token.startswith("[") else token for token in tokens)
    return next((advice for mistake, advice in _OUTSIDE if re.search(mistake, outside)), None)
