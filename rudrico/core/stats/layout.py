"""The numbers and records of each subject in this room."""

from __future__ import annotations

# The perceptron.
#
# It sees the word being tagged, and REACH words on each side.
REACH = 2
WINDOW = 2 * REACH + 1

# A feature is a template and up to three parts, each the number of a text. Models store it by its name, which
# is the template's name, a space, and the parts: `tw 7 casa` is the word casa after the tag 7. The templates'
# numbers are not stored. In their names, w is a word in lower case, k its ambiguity class, h its shape, and t
# a tag.
TEMPLATES: list[tuple[bytes, int, bytes]] = []  # the name, the number of parts, and what separates them
TEMPLATE_LIMIT = 64  # there must be no more than this


def _template(name: bytes, part_count: int = 1, separator: bytes = b" ") -> int:
    TEMPLATES.append((name, part_count, separator))
    return len(TEMPLATES) - 1


def _run_of_templates(names: bytes) -> int:
    """Gives the number of the first."""
    return min([_template(name) for name in names.split()])


BIAS = _template(b"bias")  # its one part is empty
WORD_AS_WRITTEN = _template(b"W")
WORD = _template(b"w")
CLASS = _template(b"k")
SHAPE = _template(b"h")
SUFFIXES = _run_of_templates(b"s1 s2 s3 s4 s5")
LONGEST_SUFFIX = 5
PREFIXES = _run_of_templates(b"p1 p2 p3 p4")
LONGEST_PREFIX = 4
COMPOUND = _run_of_templates(b"F L Fk Lk")  # its first word and its last, and then their classes

# Each neighbour has a run of its own, from left to right.
NEIGHBOURS = _run_of_templates(b"-2w -2k -2s -2h -1w -1k -1s -1h 1w 1k 1s 1h 2w 2k 2s 2h")
NEIGHBOUR_WORD = 0
NEIGHBOUR_CLASS = 1
NEIGHBOUR_SUFFIX = 2
NEIGHBOUR_SHAPE = 3
NEIGHBOUR_TEMPLATES = 4
NEIGHBOUR_SUFFIX_LENGTH = 3

SHAPE_CLASS_IS_FIRST = _template(b"hk", 3)
THREE_SHAPES = _template(b"hhh", 3)
WORD_WITH_LEFT_WORD = _template(b"ww-", 2, b"\t")  # a word may hold a space
WORD_WITH_RIGHT_WORD = _template(b"ww+", 2, b"\t")
WORD_WITH_LEFT_CLASS = _template(b"wk-", 2)
WORD_WITH_RIGHT_CLASS = _template(b"wk+", 2)
CLASS_WITH_LEFT_CLASS = _template(b"kk-", 2)
CLASS_WITH_RIGHT_CLASS = _template(b"kk+", 2)
CLASS_WITH_LEFT_WORD = _template(b"kw-", 2)
CLASS_WITH_RIGHT_WORD = _template(b"kw+", 2)
NEXT_TWO_CLASSES = _template(b"kk++", 2)
TAG = _template(b"t")
TWO_TAGS = _template(b"tt", 2)
TAG_WITH_WORD = _template(b"tw", 2)
TAG_WITH_CLASS = _template(b"tk", 2)
TAG_WITH_TWO_CLASSES = _template(b"tkk", 3)

# The first parts of features have fixed numbers. Then come the tags, from -1 for "before the sentence".
NO_PART = 0
FALSE_PART = 1
TRUE_PART = 2
TAG_PARTS = 4  # the part of tag 0, which leaves 3 for tag -1

# The key of a feature, as it is asked for and as training keeps it.
#     | TEMPLATE_LIMIT * first part + template | second part | third part |
KEY_HEAD = 0
KEY_SECOND = 1
KEY_THIRD = 2
KEY_CELLS = 3

# The ranker.
#
# A token's `aspects` start with the codes of those that tell its candidates apart. Then each candidate has a
# run of the indexes of its own among those. They share one array, because making an array takes long.
#     | code | code | code | 0 | 2 | END_OF_CANDIDATE | 1 | END_OF_CANDIDATE |
END_OF_CANDIDATE = -1

# An aspect, while a token's are being counted.
TALLY_ASPECT = 0
TALLY_COUNT = 1  # of the candidates that have it
TALLY_INDEX = 2  # among the token's codes, if it is one of them
TALLY_CELLS = 3

# Where the features of a word, or of an edge, lie among those of the sentence.
#     | start | stop |
RANGE_START = 0
RANGE_STOP = 1
RANGE_CELLS = 2

# The guesser.
#
# A word's entry in a lexicon is one flat list, which loads fastest. Models store it so. Its commonest tag
# comes first:
#     | tag's number | count | commonest lemma, or "" for the word itself | next tag's number | …
ENTRY_TAG = 0
ENTRY_COUNT = 1
ENTRY_LEMMA = 2
ENTRY_CELLS = 3

# A node of affixes.py. Its entries are a chain, until they are handed down to its children.
NODE_KEY = 0  # the code of the letter that leads to it, or for a root its group
NODE_FIRST_ENTRY = 1
NODE_ENTRIES = 2  # how many have reached it
NODE_FIRST_CHILD = 3  # its children lie side by side, in the order of their keys
NODE_CHILDREN = 4  # how many; 0 until a word goes past it
NODE_START = 5  # of its outcomes; -1 until a word reaches it
NODE_STOP = 6
NODE_CELLS = 7

# The shape of a word.
SMALL_LETTERS = 0
FIRST_CAPITAL = 1
ALL_CAPITALS = 2
WITH_DIGITS = 3
NO_LETTERS = 4
WORD_SHAPES = 5

# The casing of a lemma.
IN_LOWER_CASE = 0
AS_THE_WORD = 1
CAPITALISED = 2

# The cutting of text.
#
# What atoms.py knows of a character.
CHARACTER_CLASS = 0
CHARACTER_PLAIN = 1  # the code point that it is compared as
CHARACTER_IS_CAPITAL = 2
CHARACTER_STANDS_ALONE = 3
CHARACTER_CELLS = 4

# An atom.
ATOM_START = 0
ATOM_STOP = 1
ATOM_WORD = 2  # the code of its text
ATOM_ENDING = 3  # that of its last two characters
ATOM_SHAPE = 4  # a sign is its own shape. Another atom's is its script, and whether it starts with a capital.
ATOM_CAPITALS = 5  # how many it has: 0, 1, or 2 for more
ATOM_IS_SPACED = 6  # whether a space stands before it
ATOM_IS_SIGN = 7
ATOM_CELLS = 8

# The default's verdict on whether a token or a sentence ends at some place. A model may overrule only the
# middle two. Code compares them by this order.
NEVER_ENDS = 0
GOES_ON = 1
ENDS = 2
SURELY_ENDS = 3

# The folds of a known token, outside training, where none is ever hidden.
EVERY_FOLD = 1

# In place of a sentence's end.
NOT_YET = -1
NEEDS_TEXT = -2

# The rule learner.
#
# A feature is a fact at a slot near the word that a rule would act on:
#     SLOTS * fact + slot, and + NEGATED if a word must be there and lack the fact
#
#     slot        0    1    2    3    4    5                   6
#     stands for  -2   -1   0    +1   +2   the pair -1 and 0   the pair 0 and +1
TARGET_SLOT = 2
FIRST_PAIR_SLOT = 5
SLOTS_IN_USE = 7
NEGATED = 8
SLOTS = 16
PADDING = 2  # so many places without a word lie on each side of a sentence

# The first two facts.
EDGE_FACT = 0  # the sentence ends just here
WORD_FACT = 1  # there is a word here

# A case is a word on which a rule could act. The corpus is cut into PARTS, numbered from 0, so that a rule
# can be seen to pay in several. A case that is not from the corpus is in one of the parts after those.
PARTS = 10
VETO = PARTS  # a place where no rule may act
# Where a reading is seldom the right one, the places at which it is are borrowed from other words. A borrowed
# case lends only its context, and its word is taken to meet any condition.
BORROWED_VETO = PARTS + 1
BORROWED = PARTS + 2
ALL_PARTS = PARTS + 3
