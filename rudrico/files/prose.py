"""Tells prose that merely resembles one of our formats from the format itself, whole or damaged.

`x^2/4 costs 5$` has what could be a unit of the Apertium stream, and `<3` could open XML. But analysed text
has signs that prose lacks, such as a unit with tags, and it has them even when it is cut off. A text with
words and with none of those signs is prose.
"""

from __future__ import annotations

import re

from rudrico.model import UNIVERSAL_TAGS

_INLINE_TAG = r"(?i:[ibu]|em|strong|font)\b"  # as subtitles and forums have
_UPOS = "|".join(sorted(UNIVERSAL_TAGS))
_TAG = r"<[^\W\d][^\s<>]*+>"  # of the Apertium stream
# Each sign is a text that it cannot lack, which spares most prose the search, and a pattern.
_SIGNS_OF_FORMATS = [
    # The Apertium stream.
    ("^", r"\^[^\s$^/][^$^\n/]*+/[^\s$^/<]++<[^\W\d]"),  # ^casa/casa<n
    ("^", rf"\^[^\s$^<]++(?:{_TAG})++[$+#]"),  # ^casa<n>$
    ("^", r"\^([^$^/\n]++)/\*\1"),  # ^casa/*casa
    (">$", rf"\w{_TAG}(?:<[^\s<>]*+>)*+\$"),  # casa<n><f>$
    ("^", r"\A\s*+\^\w[^\s^$/]*+/"),  # ^casa/, at the very beginning
    (".[]", r"\.\[\]"),  # the full stop that a deformatter adds
    ("[[", r"\[\[\w+:"),  # a blank that is bound to a word
    ("]", r"\[[^\[\]]*+(?<=[>\n])\]"),  # [<b>], or a line end in brackets
    ("\0", r"\0"),
    # A CG stream.
    ('"<', r'^"<.*>"(?:\s*$|\s[^\n]*\n\s+")'),  # a cohort
    ('\t"', r'^;?\t+"[^"\n]*" [\w@<].*(?<![.!?,…])$'),  # a reading, unlike indented speech
    ("<STREAMCMD:", r"^<STREAMCMD:"),
    ('"<', r'\A\s*+"<\S*+\s*\Z'),  # a first line that is cut off
    # XML.
    ("<", r"\A\s*+<[?!]"),  # a declaration
    ("<", rf"\A\s*+<(?!{_INLINE_TAG})[\w:.-]++\s++[\w:.-]++\s*="),  # a first tag with an attribute
    ("<", r"\A\s*+<[^\W\d][\w:.-]*+/?>?\s*+\Z"),  # nothing but one tag
    ("</", rf"\A\s*+<(?!{_INLINE_TAG})([^\W\d][\w:.-]*+)>[\s\S]*</\1>"),  # a first tag that is closed
    ("<", rf"(?<!</[ibu])>\s*+<(?!/?{_INLINE_TAG})/?[^\W\d]"),  # two tags in a row
    ("<", r"<(?:word name|class root|id atrib)="),  # one of our elements
    # CoNLL-U.
    ("#", r"^# *+(?:sent_id|text|global\.columns) *+="),
    ("\t", r"^\d[\d.-]*+\t[^\t\n]*+\t"),  # a row
    ("\t", r"^1\t\S++\s*\n2\t\S++\s*$"),  # two rows of two columns
    (" _", rf"^\d[\d.-]*+ ++\S++ ++\S++ ++(?:_|{_UPOS}) ++\S++ ++_"),  # a row whose tabs have become spaces
    ("=", rf"^\d[\d.-]*+ ++\S++ ++\S++ ++(?:_|{_UPOS}) ++\S++ ++\w++="),  # the same with features
]
_USUALLY_ENOUGH = 2000  # characters, to show a format
_UNIT = r"\^[^$^\n]*+\$"
_SIGNS_OF_RULES = [
    ("-->", r"[\]|!*][^\S\n]*+\s*+-->\s*+[\[@&A-Z]"),  # an arrow between the two sides of a rule
    ("-->", r"\]\s*-->"),
    (".rules", r"^\S++(?<=\.rules)[^\S\n]*+$"),  # a line of a layer list
]


def _has_any(signs: list[tuple[str, str]], text: str) -> bool:
    return any(needed in text and re.search(pattern, text, re.MULTILINE) for needed, pattern in signs)


def reads_as_prose(head: str) -> bool:
    if _has_any(_SIGNS_OF_FORMATS, head[:_USUALLY_ENOUGH]) or _has_any(_SIGNS_OF_FORMATS, head):
        return False
    outside_units = re.sub(rf"\\.|{_UNIT}", "", head) if "^" in head or "\\" in head else head
    return re.search(r"[^\W\d_]", outside_units) is not None


def reads_as_rules(head: str) -> bool:
    """A rule file or a layer list. An arrow between two words is not enough."""
    return _has_any(_SIGNS_OF_RULES, head)
