"""vislcg3's options, which its command line and a grammar's CMDARGS both give.

They are parsed to a dictionary that has only those that were given. Most of its names are those of
core/cg/settings.py. The rest change what a grammar is compiled to, and are named in FOR_COMPILING.
"""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence

from rudrico.core.cg.settings import DEFAULT_TEXT_DELIMITER

FOR_COMPILING = ("unsafe", "no_pass_origin", "prefix", "ordered")
_DEFAULT_DEP_DELIMIT = 10
_MOST_SECTIONS = 1000
_LARGEST_NUMBER = 1_000_000
_SWITCHES = {
    ("-u", "--unsafe"): "let REMOVE take a word's last reading",
    ("-o", "--no-pass-origin"): "let no context land on the rule's target",
    ("--ordered",): "keep readings apart whose tags differ only in order",
    ("--no-mappings",): "run no MAP, ADD or REPLACE",
    ("--no-corrections",): "run no SUBSTITUTE or APPEND",
    ("--no-before-sections",): "leave out BEFORE-SECTIONS",
    ("--no-sections",): "leave out every SECTION",
    ("--no-after-sections",): "leave out AFTER-SECTIONS",
    ("-t", "--trace"): "name the rules on the readings, and keep the removed ones after `;`",
    ("--trace-name-only",): "the same, without the line of a rule that has a name",
    ("--trace-no-removed",): "the same, without the removed readings",
    ("--trace-encl",): "the same, with the pass over parentheses in which each rule acted",
    ("--split-mappings",): "write a reading for each mapping tag",
    ("--unique-tags",): "write a repeated tag once",
    ("--unicode-tags",): "write #1→2 for #1->2",
    ("-e", "--show-end-tags"): "write <<< on a window's last word",
    ("--print-ids",): "write every word's ID:",
    ("--dep-absolute",): "number the dependencies through the whole stream",
    ("--dep-allow-loops",): "let any rule make a word its own ancestor",
    ("--dep-no-crossing",): "refuse a branch that crosses its parent's",
    ("-B", "--no-break"): "write no empty line after a window",
    ("--quiet",): "give no warnings",
}
_NUMBERS = {
    "--max-runs": "run each section at most N times",
    "--soft-limit": "from N words on, SOFT-DELIMITERS end a window (default: 300)",
    "--hard-limit": "end a window at N words (default: 500)",
    "--num-windows": "let contexts see N windows on each side (default: 2)",
}


def _number(text: str) -> int:
    if text.isdecimal() and len(text) < len(str(_LARGEST_NUMBER)):
        return int(text)
    raise argparse.ArgumentTypeError(f"expected a whole number below {_LARGEST_NUMBER:,}, not {text!r}")


def section_numbers(text: str) -> list[int]:
    """`3` is the first three. `1,4-6` is those four."""
    if not re.fullmatch(r"[1-9][0-9]{0,2}(-[0-9]{1,3})?(,[1-9][0-9]{0,2}(-[0-9]{1,3})?)*", text):
        raise argparse.ArgumentTypeError(f"expected a number above 0, or ranges such as 1,4-6, not {text!r}")
    if text.isdecimal():
        return list(range(1, int(text) + 1))
    ranges = [part.split("-") for part in text.split(",")]
    return [number for ends in ranges for number in range(int(ends[0]), int(ends[-1]) + 1)][:_MOST_SECTIONS]


def _pattern(text: str) -> str:
    from rudrico.core.cg.icu import icu_regex
    from rudrico.core.cg.tag_syntax import text_and_suffix, without_slashes

    spelled, suffix = text_and_suffix(text)
    pattern = "(?i)" * ("i" in suffix) + without_slashes(spelled)
    try:
        icu_regex(pattern, False)
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"this regular expression cannot be read: {error}") from None
    return pattern


def _character(text: str) -> str:
    if len(text) != 1:
        raise argparse.ArgumentTypeError(f"expected one character, not {text!r}")
    return text


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("running the grammar", argument_default=argparse.SUPPRESS).add_argument
    add("-s", "--sections", type=section_numbers, metavar="N", help="run the first N, or such as 1,4-6")
    add("--single-run", dest="max_runs", action="store_const", const=1, help="run each section once")
    add("-p", "--prefix", type=_character, metavar="C", help="the mapping prefix, in place of the grammar's")
    for name, about in _NUMBERS.items():
        add(name, type=_number, metavar="N", help=about)
    about = "end windows where the input's #1->2 start again, or jump by more than N"
    add("-D", "--dep-delimit", type=_number, nargs="?", const=_DEFAULT_DEP_DELIMIT, metavar="N", help=about)
    about = "end a window at a line of text that matches (default: one that starts with </s)"
    add(
        "-T",
        "--text-delimit",
        type=_pattern,
        nargs="?",
        const=DEFAULT_TEXT_DELIMITER,
        metavar="RE",
        help=about,
    )
    for names, about in _SWITCHES.items():
        add(*names, action="store_true", help=about)


def refusal_of(unknown: Sequence[str]) -> str:
    """For what a parser has left over."""
    first = unknown[0]
    if first.startswith("-"):
        return f"rudrico does not have vislcg3's option {first.partition('=')[0]}"
    return f"{first!r} is no option, and the one before it takes no value"


def parsed_arguments(text: str) -> dict[str, object]:
    """For CMDARGS. Raises ValueError."""
    if not text.strip():
        return {}
    import shlex

    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    add_options(parser)
    try:
        arguments, unknown = parser.parse_known_args(shlex.split(text))
    except argparse.ArgumentError as error:
        raise ValueError(str(error)) from None
    if unknown:
        raise ValueError(refusal_of(unknown))
    return vars(arguments)
