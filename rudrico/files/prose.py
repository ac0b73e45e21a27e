"""Tells prose that merely resembles one of our formats from the format itself, whole or damaged.

`x^2/4 costs 5$` has what could be a unit of the Apertium stream, and `<3` could open XML. But analysed text
has signs that prose lacks, such as a unit with tags, and it has them even when it is cut off. A text with
words and with none of those signs is prose.
"""

from __future__ import annotations

import re

from rudrico.model import UNIVERSAL_TAGS

_INLINE_TAG = r"(?i:[ibu]|em|strong|font)\b"  # as subtitles and forums have
_SIGNS_OF_FORMATS = [
    # The Apertium stream: tags in a unit, an unknown word, the end of a unit, and a deformatter's marks.
    r"\^[^\s$^/][^$^\n/]*+/[^\s$^/<]++<[^\W\d]|\^[^\s$^<]++(?:<[^\W\d][^\s<>]*+>)++[$+#]|\^([^$^/\n]++)/\*\1",
    r"\w<[^\W\d][^\s<>]*+>(?:<[^\s<>]*+>)*+\$|\A\s*+\^\w[^\s^$/]*+/|\.\[\]|\[\[\w+:|\[[^\[\]]*+(?<=[>\n])\]|\0",
    # A CG stream: a cohort, a reading, a command, and a first line that is cut off.
    r'^"<.*>"(?:\s*$|\s[^\n]*\n\s+")|^;?\t+"[^"\n]*" [\w@<].*(?<![.!?,…])$|^<STREAMCMD:|\A\s*+"<\S*+\s*\Z',
    # XML: a declaration, one of our elements, a tag with an attribute, and two tags in a row.
    rf"\A\s*+<(?:[?!]|(?!{_INLINE_TAG})[\w:.-]++\s++[\w:.-]++\s*=|[^\W\d][\w:.-]*+/?>?\s*+\Z)",
    rf"\A\s*+<(?!{_INLINE_TAG})([^\W\d][\w:.-]*+)>[\s\S]*</\1>",
    rf"(?<!</[ibu])>\s*+<(?!/?{_INLINE_TAG})/?[^\W\d]|<(?:word name|class root|id atrib)=",
    # CoNLL-U: a comment, a row with tabs, two short rows, and a row whose tabs have become spaces.
    r"^# *+(?:sent_id|text|global\.columns) *+=|^\d[\d.-]*+\t[^\t\n]*+\t|^1\t\S++\s*\n2\t\S++\s*$",
    rf"^\d[\d.-]*+ ++\S++ ++\S++ ++(?:_|{'|'.join(sorted(UNIVERSAL_TAGS))}) ++\S++ ++(?:_|\w++=)",
]
_USUALLY_ENOUGH = 2000  # characters, to show a format
_UNIT = r"\^[^$^\n]*+\$"
_RULE = r"[\]|!*][^\S\n]*+\s*+-->\s*+[\[@&A-Z]|\]\s*-->|^\S++(?<=\.rules)[^\S\n]*+$"


def reads_as_prose(head: str) -> bool:
    for part in (head[:_USUALLY_ENOUGH], head):
        if any(re.search(sign, part, re.MULTILINE) for sign in _SIGNS_OF_FORMATS):
            return False
    return re.search(r"[^\W\d_]", re.sub(rf"\\.|{_UNIT}", "", head)) is not None


def reads_as_rules(head: str) -> bool:
    """A rule file or a layer list. An arrow between two words is not enough."""
    return re.search(_RULE, head, re.MULTILINE) is not None
