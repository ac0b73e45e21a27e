"""The columns of CoNLL-U, and the kinds of line in the CG stream."""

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
