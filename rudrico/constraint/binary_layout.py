"""The fields and flags of the files that `cg-comp` writes.

Numbers have four bytes, the highest first. A string is its length and then UTF-8. Most records open with a
mask, which has a bit for each field that follows. A field whose bit is not set takes no room:

    grammar   "CG3B" | revision | mask | mapping prefix | tags | … | sets | delimiters | contexts | rules

Sets refer to tags, and rules to sets, by their places in those lists. Contexts are known by their hashes.
binary.py reads the fields in the order in which they lie, which is not always that of their bits.
"""

from __future__ import annotations

from enum import IntFlag

MAGIC = b"CG3B"
OLDEST_REVISION = 10373
NEWEST_REVISION = 13898
FIRST_WITH_LOCAL_VARIABLES = 13893
FIRST_WITH_CMDARGS = 13898


class GrammarField(IntFlag):
    READS_TREE = 1 << 0  # only the bit
    MAPPING_PREFIX = 1 << 1
    LEFT_TO_RIGHT = 1 << 2  # only the bit
    TAGS = 1 << 3
    REOPENED_MAPPINGS = 1 << 4
    PREFERRED_TARGETS = 1 << 5
    PARENTHESES = 1 << 6
    ANCHORS = 1 << 7
    SETS = 1 << 8
    DELIMITERS = 1 << 9
    SOFT_DELIMITERS = 1 << 10
    CONTEXTS = 1 << 11
    RULES = 1 << 12
    READS_RELATIONS = 1 << 13  # only the bit
    ORDERED = 1 << 15  # only the bit
    TEXT_DELIMITERS = 1 << 16
    ATTACHES_ADDED = 1 << 17  # only the bit


class TagField(IntFlag):
    NUMBER = 1 << 0
    HASH = 1 << 1
    PLAIN_HASH = 1 << 2
    SEED = 1 << 3
    FLAGS = 1 << 4
    COMPARISON_HASH = 1 << 5
    COMPARISON = 1 << 6
    OLD_VALUE = 1 << 7
    TEXT = 1 << 8
    PATTERN = 1 << 9
    VARSTRING_SETS = 1 << 10
    VARSTRING_NAMES = 1 << 11
    VALUE = 1 << 12
    VARIABLE_HASH = 1 << 13
    CONTEXT_REFERENCE = 1 << 14


TAG_VALUE_BYTES = 12


class TagFlag(IntFlag):
    FAILS_FAST = 1 << 10
    IGNORES_CASE = 1 << 11
    PATTERN = 1 << 12
    LOCAL_VARIABLE = 1 << 22


# The first of these flags that a tag has gives its kind. tree.Tag says what the kinds are.
TAG_KINDS = {
    **dict.fromkeys([1 << 9, 1 << 13, 1 << 14, 1 << 17, 1 << 18, 1 << 19, 1 << 25, 1 << 27], "magic"),
    1 << 23: "set",
    1 << 31: "line",
    1 << 28: "numeric",  # with arithmetic
    1 << 16: "varstring",
    1 << 4: "meta",
    1 << 3: "variable",
    1 << 15: "all",
    TagFlag.PATTERN.value: "pattern",
    TagFlag.IGNORES_CASE.value: "caseless",
    1 << 1: "numeric",
    1 << 0: "any",
}


class SetField(IntFlag):
    NUMBER = 1 << 0
    FLAGS = 1 << 1
    ONE_BYTE_OF_FLAGS = 1 << 2
    TRIES = 1 << 3
    OPERATORS = 1 << 4
    MEMBERS = 1 << 5
    NAME = 1 << 6


class SetFlag(IntFlag):
    UNIFIES_ENTRY = 1 << 2
    UNIFIES_MEMBERS = 1 << 3


OPERATORS = {3: "OR", 4: "+", 5: "-", 8: "^"}


class ContextField(IntFlag):
    HASH = 1 << 0
    POSITION = 1 << 1
    OFFSET = 1 << 2
    TEMPLATE = 1 << 3
    SET = 1 << 4
    LINE = 1 << 5
    RELATION = 1 << 6
    BARRIER = 1 << 7
    CAREFUL_BARRIER = 1 << 8
    SUBREADING = 1 << 9
    ALTERNATIVES = 1 << 10
    LINK = 1 << 11
    JUMP = 1 << 12


# The letters of a position, each with its bit.
POSITION_BITS = {
    "C": 0,
    "NEGATE": 1,
    "NOT": 2,
    "*": 3,
    "**": 4,
    "@": 5,
    ">": 6,
    "<": 7,
    "W": 8,
    "p": 9,
    "s": 10,
    "c": 11,
    "o": 12,
    "O": 13,
    "L": 14,
    "R": 15,
    "S": 16,
    "NONE": 17,
    "ALL": 18,
    "deep": 19,
    "X": 20,
    "x": 21,
    "D": 22,
    "d": 23,
    "?": 25,
    "r:": 26,
    "A": 27,
    "f": 28,
    "B": 29,
    "cc": 30,
    "l": 32,
    "r": 33,
    "ll": 34,
    "rr": 35,
    "N": 36,
    "w": 37,
    "I": 38,
    "t": 39,
    "T": 40,
}
OVERRIDING_POSITION = 1 << 24  # it takes the place of its template's
WIDE_POSITION = 1 << 31  # a second number follows, with the bits from 32 up


class RuleField(IntFlag):
    SECTION = 1 << 0
    TYPE = 1 << 1
    LINE = 1 << 2
    FLAGS = 1 << 3
    NAME = 1 << 4
    TARGET = 1 << 5
    WORDFORM = 1 << 6
    VARIABLE_NAME = 1 << 7
    VARIABLE_VALUE = 1 << 8
    SUBREADING = 1 << 9
    BESIDE_OR_CHILDREN = 1 << 10
    DESTINATION_CHILDREN = 1 << 11
    MAIN_LIST = 1 << 12
    SECOND_LIST = 1 << 13
    NUMBER = 1 << 14
    INNER_RULES = 1 << 15
    WIDE_FLAGS = 1 << 16  # they take eight bytes


# keywords.py in core/cg has the types of rules, and the bits of their flags.
NEGATIVE_SUBREADING = 1 << 31  # the rest is its size
