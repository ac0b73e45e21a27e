"""The columns of CoNLL-U, the kinds of line in the CG stream, and the items and holes of XML."""

#     1 ⇥ casas ⇥ casa ⇥ NOUN ⇥ _ ⇥ Number=Plur ⇥ 2 ⇥ nsubj ⇥ _ ⇥ SpaceAfter=No
ID = 0
FORM = 1
LEMMA = 2
UPOS = 3
XPOS = 4
FEATS = 5
HEAD = 6
DEPREL = 7
DEPS = 8
MISC = 9
COLUMN_COUNT = 10

UNUSUAL_LINE = 0  # only the formats package can tell
TEXT_LINE = 1  # a reading, or any other text
BLANK_LINE = 2
COHORT_LINE = 3
DELIMITER_LINE = 4  # a cohort that ends its sentence
MARK_LINE = 5  # a cohort that only marks a boundary, and belongs to no sentence

# What an item of XML is.
START_TAG = 0
EMPTY_TAG = 1  # a whole element, such as `<id/>`
END_TAG = 2
CHARACTER_DATA = 3  # text that is more than spaces, or a CDATA section
COMMENT = 4
INSTRUCTION = 5

# Where an attribute lies in the data. Its local name is without any prefix, and its value without the quotes.
#     | name's start | local name's start | name's stop | value's start | value's stop |
NAME_START = 0
LOCAL_START = 1
NAME_STOP = 2
VALUE_START = 3
VALUE_STOP = 4
ATTRIBUTE_CELLS = 5

# A hole in a word of XML is the byte HOLE_MARK, and then a capital letter for its number: A is 0.
HOLE_MARK = 0
HOLE_BYTES = 2
FIRST_HOLE_LETTER = ord("A")
MOST_HOLES = 26
SERIAL = MOST_HOLES + 1  # stands for a serial's hole until that has its number
NO_HOLE = -1
LOW_HOLE = 0
HIGH_HOLE = 1
FIRST_SERIAL_HOLE = 2
