"""Tells an input's format from its beginning, without keeping a request waiting."""

from __future__ import annotations

import re

from rudrico.errors import InputError
from rudrico.files.prose import reads_as_prose, reads_as_rules
from rudrico.files.sniffing import APERTIUM_UNIT, is_wordless, sniff_format
from rudrico.formats.options import Options
from rudrico.formats.registry import format_of_name

_FLUSH_LINE = r"(?m)^<STREAMCMD:"
_COHORT = r'^"<.*>"'
_COHORT_LINE = "(?m)" + _COHORT
TEXT = "text"  # what --from calls plain text
RAW = "raw"  # and what detection does
# The end of a unit, a reading of a cohort, or a row of CoNLL-U.
_WRECKAGE = r'(?m)<[^<>\s]+>\$|\^\w+/[^\s/]+<|^\t+"[^"\n]*" [\w@<]|^"<.*>"|^\d+\t(?:[^\t\n]+\t){7}'
_CONLLU_COMMENT = r"#[^\S\n]*[\w.:\[\] -]+=|# *new(?:doc|par)\b"


def evident_format(head: str) -> str | None:
    """None while more text could change the answer."""
    if re.match(r"\s*#\s*global\.columns\s*=", head):
        return "conllu"
    if head.lstrip().startswith(("#", "//")) and not re.match(_CONLLU_COMMENT, head.lstrip()):
        # This may be the text before the first unit, and no comment.
        first_line = head.lstrip().partition("\n")[0]
        if re.search(APERTIUM_UNIT, first_line) and "-->" not in head and "\t" not in head:
            return "apertium"
    first_word = (
        re.search(f"(?P<cohort>{_COHORT})|{APERTIUM_UNIT}", head.replace("\0", "\n"), re.M)
        if "\0" in head
        else None
    )
    if first_word:
        return "cg" if first_word["cohort"] else "apertium"
    return sniff_format(head.replace("\0", " ")) or ("cg" if re.search(_FLUSH_LINE, head) else None)


def settle_format(head: str, evident: str | None, name: str, options: Options) -> str:
    """With all the text that detection will get. Empty for blank input. Raises InputError."""
    asked = options.input_format
    plain = options.plain_format
    whole = head
    head = head.strip()
    if asked == TEXT != plain:
        return _plain_text(name, options)
    if plain and (asked == plain or not (asked or _begins_as(evident, head))):
        return plain
    if options.analyser and not asked and reads_as_prose(whole) and not reads_as_rules(head):
        return RAW
    if asked and evident and asked != evident and not _has_word(asked, head):
        raise InputError(f"this looks like the {evident} format, not {asked}: use --from {evident}", name, 1)
    if asked or evident or not head:
        return asked or evident or format_of_name(name) or ""
    if head.startswith("<") or re.search(
        r"</(?:word|class|sentence)>|<(?:word name|class root|id atrib)=", head
    ):
        return "xml"
    if options.expects_text and is_wordless(head) and "[" not in head:
        return RAW
    if ("\0" in head and not options.expects_text) or is_wordless(head):
        return "apertium"
    if reads_as_rules(head):
        cause = "this looks like rules, not analysed text. Are rules and input swapped? Write: -r RULES INPUT"
        raise InputError(cause + ". If it is plain text, add --from text" * bool(options.analyser), name, 1)
    if re.search(r"(?m)^# *(?:sent_id|text) *=|^1 +\S+ +\S+ +(?:[A-Z]+|_) ", head):
        return "conllu"
    if re.search(APERTIUM_UNIT, head) or re.search(r"\^[^$/<]*+[/<][^$]*+\Z", head[-1000:]):
        return "apertium"
    if all(line.startswith(":") for line in head.split("\n")):
        return "cg"
    if re.search(_WRECKAGE, whole):
        cause = "cannot tell the format: this looks like analysed text whose beginning is damaged"
        raise InputError(f"{cause}. Name the format with --from, which for plain text is `text`", name, 1)
    return _plain_text(name, options)


def _plain_text(name: str, options: Options) -> str:
    if not options.analyser:
        cause = "this is plain text, not XML, an Apertium or CG stream, or CoNLL-U, so it needs an analyser"
        advice = "Name one with --analyser: an Apertium direction such as nob-nno, a transducer, or a model"
        raise InputError(f"{cause}. {advice}", name, 1)
    return RAW


def _begins_as(format_name: str | None, head: str) -> bool:
    """Plain text may quote anything, so against it only the very beginning counts."""
    patterns = {
        "conllu": r"#\s*global\.columns\s*=|(?:\s*+#.*+\n)*\s*+[0-9.-]+(?:\t[^\t\n]*){7}",
        "apertium": r"(?:\[[^\]]*+\]|[^\w\[^])*" + APERTIUM_UNIT,
        "cg": r'(?:<.*\n)*"<.*>"',
        "xml": "<",
    }
    return bool(format_name and re.match(patterns[format_name], head[:100_000].replace("\r", "\n")))


def _has_word(format_name: str, head: str) -> bool:
    """The streams allow any text between words, so their beginning can look like another format."""
    patterns = {"cg": _COHORT_LINE, "apertium": APERTIUM_UNIT}
    return format_name in patterns and re.search(patterns[format_name], head) is not None
