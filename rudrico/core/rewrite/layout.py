"""The tables and records of compiled RuDriCo2 rules. `engine/` writes them, and this room reads them.

Rules are numbered in the order in which they run, and a rule's number is its bit in every vector. Their
parts are numbered too, each once however many rules share it:

    atom      a condition on one value                               CAT='nou'
    clause    atoms that one reading must all meet                   CAT='nou', NUM='s'
    test      a clause or, for a filter, any of several              [CAT='nou', NUM='s']
    fact      that some reading meets a test, or that every one does
    pattern   one alternative of an item: the facts that a word      [CAT='nou']~[CAT='ver']
              must have, and those that it must lack

Each table is a numbered list of lists. Most lead from one kind of part to the next:

    literal_buckets   CRC-32 of `name NUL value`, modulo their count  ->  the literals with that code
    literal_atoms     literal  ->  the atoms that list it
    clauses_under     atom     ->  the clauses whose rarest atom it is
    clause_atoms      clause   ->  its atoms
    clause_tests      one list, with the test of each clause
    lexical_tests     one list, with 1 for each test that names a surface or a lemma
    patterns_under    PATTERN_GROUPS * test + GENERAL or LEXICAL  ->  the patterns whose rarest test it is
    needed            pattern  ->  the facts that it needs
    forbidden         pattern  ->  the facts that it forbids
    served            WINDOW * pattern + place  ->  the rules that have the pattern at that place

The records are the rules, and then the keys of the literals. A rule's record is a JSON list, with more such
lists in it. Their fields are numbered below, and this is how they nest:

    rule - items ------ alternatives - tests - conditions - values
         - negatives -- items
         - results ---- tests
                      - changes ------ values
                      - templates ---- values
"""

# How many places the vectors look at. A longer rule has its tail checked by the exact matcher. This is not a
# setting: WordClass has a field for each place.
WINDOW = 4

ALWAYS = 0  # the atom, and the test, that everything meets
ANNOTATED = 1  # the atom that every reading meets
AMBIGUOUS = 1  # the test that stands for "has several readings"

# A fact is FACTS_PER_TEST * test + one of these.
SOME_READING = 0
EVERY_READING = 1
FACTS_PER_TEST = 2

# A pattern is LEXICAL if it names a surface or a lemma.
GENERAL = 0
LEXICAL = 1
PATTERN_GROUPS = 2

# A rule.
RULE_FILE_NUMBER = 0
RULE_LINE = 1
RULE_COLUMN = 2
RULE_NAME = 3
RULE_TEXT_LENGTH = 4
RULE_FLAGS = 5
RULE_LENGTH = 6  # in items, with both contexts
RULE_LEFT_LENGTH = 7
RULE_BODY_LENGTH = 8
RULE_VARIABLE_COUNT = 9  # each variable has a slot, numbered from 0
RULE_NAMED_GAPS = 10  # the places in the body whose gap before them the rule names
RULE_ITEMS = 11  # empty if a bit in the window proves a match
RULE_NEGATIVES = 12
RULE_RESULTS = 13  # the items of the consequent

# Its flags.
AT_START = 1 << 0  # it has `^`
AT_END = 1 << 1  # it has `$`
ONLY_FILTERS = 1 << 2  # it can only take readings away
ONLY_IN_PLACE = 1 << 3  # no segment is new, and none moves
PILES_UP_TEXT = 1 << 4  # a new value can be longer than any that it reads
NEEDS_SEARCH = 1 << 5  # it has variables, gaps or negative contexts
READS_BODY = 1 << 6  # an edit takes more from the body than the word that it changes

# An item of the body or of a context.
ITEM_REPEAT = 0
ITEM_ALTERNATIVES = 1
ITEM_SLOTS = 2  # of the variables that occur in it
ITEM_GAP_BEFORE = 3  # the values that the gap may have, or null. "Before" is in the order of matching.
ITEM_GAP_AFTER = 4

# Its repeats. A counted repeat is spelled out as several items.
ONCE = 0
OPTIONAL = 1
STAR = 2

# An alternative of an item.
ALTERNATIVE_PATTERN = 0  # which leaves variables aside
ALTERNATIVE_TESTS = 1  # only those with variables

# A test with variables.
TEST_RELAXED = 0  # the number of the same test without them
TEST_CONDITIONS = 1  # only those with variables
TEST_ON_READING = 2  # false if it is about the surface alone
TEST_NEGATED = 3
TEST_EVERY = 4

# A condition.
CONDITION_NAME = 0
CONDITION_NEGATED = 1
CONDITION_VALUES = 2

# A value. Only a REGEX has the last two fields.
VALUE_FORM = 0
VALUE_CONTENT = 1
VALUE_IGNORES_CASE = 2
VALUE_GROUPS = 3  # the name and the slot of each group that binds a variable

# Its forms, each with what its content is.
TEXT = 0  # the text. In a condition it is in the form in which it is compared.
VARIABLE = 1  # the slot
REGEX = 2  # the pattern
BODY_SURFACE = 3  # the place in the body, from 0: this is `@1`, `@2` and so on
ALL_SURFACES = 4  # nothing: this is `@@`

# A negative context.
NEGATIVE_DIRECTION = 0
NEGATIVE_TO_EDGE = 1  # it has `^` or `$`
NEGATIVE_ITEMS = 2  # leading away from the body

LEFTWARDS = -1
RIGHTWARDS = 1

# A result. The fields that its form has no use for are empty, or -1.
RESULT_FORM = 0
RESULT_FLAGS = 1
RESULT_COPIED = 2  # for a COPY: the place in the body
RESULT_TEST = 3  # for a FILTER or an AMEND: the number of its test, leaving variables aside
RESULT_TESTS = 4  # the same in full, if it has variables
RESULT_SLOTS = 5  # of those variables
RESULT_CHANGES = 6  # for a COPY or an AMEND
RESULT_SURFACE = 7  # for a NEW: the values to be joined
RESULT_TEMPLATES = 8  # for a NEW or an ADD

# Its forms.
NEW = 0  # [surface='em', CAT='pre']
COPY = 1  # S*, @1*{…}
FILTER = 2  # [CAT='nou']+, [CAT='ver']-
AMEND = 3  # [CAT='ver']{CAT='aux'}
ADD = 4  # &[CAT='nou']

# Its flags.
KEEPS = 1 << 0  # it has `+`: the readings that meet its test stay, and the others go
TAKES_ALL = 1 << 1  # its test is `[]`, which even a word without readings meets
SPANS_BODY = 1 << 2  # a copy that gets a new surface in a join, and so stands for all the body
FOLLOWS_CAPITAL = 1 << 3  # its surface starts with a capital if the body does

# A change within braces.
CHANGE_OPERATOR = 0  # `=`, `+` or `-`
CHANGE_NAME = 1
CHANGE_VALUE = 2  # the values to be joined. A removal with none removes the property.

# The template of a new reading.
TEMPLATE_LEMMA = 0  # the values to be joined. With none, the lemma is the surface.
TEMPLATE_NAMES = 1
TEMPLATE_VALUES = 2  # for each name, the values to be joined

# The last two layouts are the room's own, and are made as it runs.
#
# A word's signature in classifier.py. Each cell has the number of a set of atoms.
#     | surface | first reading's tags | its lemma | second reading's tags | its lemma | …
SIGNATURE_SURFACE = 0
SIGNATURE_READINGS = 1
READING_TAGS = 0
READING_LEMMA = 1
READING_CELLS = 2

# A state of the exact matcher in states.py.
#     | position of the next word | value of slot 0 | value of slot 1 | …
STATE_POSITION = 0
STATE_VARIABLES = 1
UNBOUND = -1
UNDECIDED = -2  # in the place of a state: none has been found yet

NO_SEARCH = -1  # for a result without variables in its test, which needs only the first state

# Few sentences see this many joins, splits and rewrites in one layer, or so long a value. Until they do,
# the layer is not suspected of looping.
UNWATCHED_EDITS = 32
UNWATCHED_CHARACTERS = 1024
