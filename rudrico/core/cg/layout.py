"""The tables of a compiled Constraint Grammar. The constraint package writes them, and this room reads them.

Tags, sets, tests and rules are numbered, and a rule's number is its place in the running order. A set is
either a list, which has entries, or a combination of member sets, whose numbers are lower than its own. An
entry is a group of tags that one reading must all have: `LIST N = n (np ant) ;` has two.

Each table is a numbered list of lists:

    entries         entry  ->  its tags
    lists           set    ->  its entries, which have consecutive numbers
    entry_sets      one list, with the set of each entry
    entries_under   tag    ->  the entries whose rarest tag it is. A quoted tag counts as the rarest.
    members         set    ->  its members
    operators       set    ->  the operator before each member. Before the first stands OR.
    parents         set    ->  the sets that it is a member of
    set_flags       one list, with the flags of each set
    aimed_at        set    ->  the rules that have it as their target
    rules           rule   ->  its record
    inner_rules     rule   ->  the rules in its braces, if it is a WITH. Those are numbered after all others.
    tests           test   ->  its record
    quick_tests     rule   ->  its quick tests, one after another

In a record, -1 stands for a set or a test that is absent.
"""

ANY_SUBREADING = 32767  # `SUB:*` and `/*`. Otherwise 0 is the reading itself, and -1 its last sub-reading.

# The operators.
OR = 0
PLUS = 1
MINUS = 2
FAIL_FAST = 3  # `^`

# The flags of a set. It has all but the last two of them if any of its members does.
DYNAMIC = 1 << 0  # only a rule at work can decide it: it has unification, varstrings, MIN, MAX or a magic tag
CAPTURES = 1 << 1  # it has a pattern with a group
SPECIAL = 1 << 2  # it has a mapping tag, or any tag that is more than plain text
HAS_VARSTRINGS = 1 << 3
SUBTRACTS = 1 << 4  # it has `-` or `^`
MATCHES_ALL = 1 << 5  # it has `".*"r` or its like
BINDS_FOR_GOOD = 1 << 6  # it has `$$` over such a set, whose binding no failure undoes
UNIFIES_ENTRY = 1 << 7  # it is `$$` around its one member
UNIFIES_MEMBERS = 1 << 8  # it is `&&` around its one member

# When a rule that has failed on a cohort is worth trying there again. Each takes in those above it.
RETRY_ON_EDIT = 0  # when a rule builds or restructures anywhere in the window
RETRY_ON_NEAR_CHANGE = 1  # when a cohort within NEAR loses a reading
RETRY_ON_ANY_CHANGE = 2  # when any cohort does
NEAR = 2

# A rule. After its own fields come its contexts, in the order in which they are tried.
#     | action | flags | target | … | early contexts | test | retry | as written | test | retry | … |
RULE_ACTION = 0  # see keywords.py
RULE_FLAGS = 1
RULE_TARGET = 2
RULE_SUBREADING = 3
RULE_MAIN_LIST = 4
RULE_SECOND_LIST = 5
RULE_BESIDE = 6
RULE_CHILDREN = 7
RULE_DESTINATION_CHILDREN = 8
RULE_DESTINATION = 9
RULE_NEXT_DESTINATION = 10
RULE_ENCLOSURE = 11
RULE_REMOVAL = 12
RULE_SOURCE_NUMBER = 13  # its place in the source, which is what an anchor names
RULE_RETRY = 14
RULE_EARLY_CONTEXTS = 15
RULE_TARGET_CONTEXTS = 16  # so many of its contexts count from the target, and the rest from the destination
RULE_WITH_TARGETS = 17
RULE_CONTEXTS = 18

# Where a rule runs in a window that has parentheses.
ENCL_ANY = 0
ENCL_INNER = 1
ENCL_OUTER = 2
ENCL_FINAL = 3

# The ways in which a reading can be removed.
DELETED = 0
DELAYED = 1
IGNORED = 2  # it comes back when the window is done
REMOVALS = 3

CONTEXT_TEST = 0
CONTEXT_RETRY = 1
CONTEXT_AS_WRITTEN = 2
CONTEXT_CELLS = 3

# The flags of a rule. rules.pxd explains each, at the field of the same name.
DEPENDS_ON_READING = 1 << 0
USES_VARSTRINGS = 1 << 1
NEEDS_CHOICE = 1 << 2
NEEDS_DIFFERENCE = 1 << 3  # it can do nothing where all the readings meet its target
SHARES_SUCCESS = 1 << 4
SHARES_FAILURE = 1 << 5
SHARES_BY_BINDINGS = 1 << 6
HAS_VARYING_TAGS = 1 << 7
JUMPS = 1 << 8
ITERATES = 1 << 9
REPEATS = 1 << 10
IS_UNSAFE = 1 << 11
GOES_BEFORE = 1 << 12
SKIPS_MAPPED = 1 << 13
SKIPS_ATTACHED = 1 << 14
REMEMBERS_MARK = 1 << 15
HAS_ORIGIN = 1 << 16
TAKES_NEAREST = 1 << 17
ALLOWS_LOOP = 1 << 18
ALLOWS_CROSSING = 1 << 19
IS_REVERSED = 1 << 20
UNMAPS_LAST = 1 << 21
HAS_OUTPUT = 1 << 22
DETACHES = 1 << 23
SHARES_WITH_TWINS = 1 << 24

# A contextual test. One without a set is a choice, and its alternatives follow its fields.
#     | flags | offset | sub-reading | set | … | link | … | alternative | … |
TEST_FLAGS = 0
TEST_OFFSET = 1
TEST_SUBREADING = 2
TEST_SET = 3
TEST_BARRIER = 4
TEST_CAREFUL_BARRIER = 5
TEST_LINK = 6
TEST_REACH = 7
TEST_RELATIVE_FLAGS = 8
TEST_RELATION = 9  # the tag that its name must meet
TEST_JUMP = 10
TEST_ALTERNATIVES = 11

# The flags of a test.
CAREFUL = 1 << 0  # C
NEGATE = 1 << 1
NOT = 1 << 2
SCANS_TO_FIRST = 1 << 3  # *
SCANS_ALL = 1 << 4  # **
ABSOLUTE = 1 << 5  # @
SPANS_LEFT = 1 << 6  # < or W
SPANS_RIGHT = 1 << 7  # > or W
PASSES_ORIGIN = 1 << 8  # o
SETS_ORIGIN = 1 << 9  # O
SETS_MARK = 1 << 10  # X
JUMPS_FIRST = 1 << 11  # x and j
ATTACHES = 1 << 12  # A
ONLY_TARGET_READING = 1 << 13  # T
ONLY_OTHER_READINGS = 1 << 14  # t
HAS_DYNAMIC_SET = 1 << 15
NAMES_COHORT = 1 << 16  # w
INCLUDES_SELF = 1 << 17  # S
HAS_NO_SELF_BARRIER = 1 << 18  # N
ALL = 1 << 19
NONE = 1 << 20
SEES_DELETED = 1 << 21  # D
SEES_DELAYED = 1 << 22  # d
SEES_IGNORED = 1 << 23  # I
IS_PLACED = 1 << 24  # it is a template's first test, with the position of the call
SEES_REMOVED = SEES_DELETED | SEES_DELAYED | SEES_IGNORED
# With any of these, the bits of a cohort's readings are not the whole answer.
LOOKS_AT_EACH_READING = (
    ATTACHES | NAMES_COHORT | ONLY_TARGET_READING | ONLY_OTHER_READINGS | HAS_DYNAMIC_SET | SEES_REMOVED
)

# The reach of a test, which is how it finds its cohorts.
BY_OFFSET = 0
TO_PARENT = 1  # p
TO_CHILDREN = 2  # c
TO_SIBLINGS = 3  # s
TO_RELATED = 4  # r:
TO_LEFT_PARENTHESIS = 5  # L
TO_RIGHT_PARENTHESIS = 6  # R
TO_BAG_OF_TAGS = 7  # B

# The flags of a test that goes to a cohort's relatives.
TRANSITIVE = 1 << 0  # pp and cc
DEEP = 1 << 1  # c* and s*
ONLY_LEFT = 1 << 2  # l
ONLY_RIGHT = 1 << 3  # r
LEFTMOST = 1 << 4  # ll
RIGHTMOST = 1 << 5  # rr

# Where a test jumps before it counts. A number from 1 up is that context of the WITH around it.
JUMP_TO_MARK = 0
JUMP_TO_ATTACHED = -1
JUMP_TO_TARGET = -2

# A quick test: something that must be so for a rule's contexts to hold, and that set bits can answer.
#     | question | flags | offset | set | barrier | retry |
QUICK_QUESTION = 0
QUICK_FLAGS = 1
QUICK_OFFSET = 2
QUICK_SET = 3
QUICK_BARRIER = 4
QUICK_RETRY = 5
QUICK_CELLS = 6

# Its questions. The first three are about the cohort at the offset, and the others scan from there.
SOME_MEETS = 0  # some reading meets the set
ALL_MEET = 1
NONE_MEETS = 2
FOUND_BEFORE_BARRIER = 3
NOT_FOUND_BEFORE_BARRIER = 4
NOT_FOUND_WITHIN_BARRIERS = 5  # the scan goes on only over cohorts that meet the barrier

# Its flags.
SCANS = 1 << 0
LEFTWARDS = 1 << 1
FROM_LAST_FIND = 1 << 2  # the offset counts from where the last scan stopped, and not from the target

# The other layouts are the room's own, and are made as it runs.
#
# A class of readings in classes.py. It is known by the place of its first block of sets.
#     | the number of its list of tags | a bit for each set … | a bit for each rule … |
CLASS_TAGS = -1
CLASS_HEAD_BLOCKS = 1

# A cohort in prefilter.py. Each half has a bit for each set.
#     | the sets that some reading meets | the sets that all meet |
SOME_HALF = 0
ALL_HALF = 1
HALVES = 2
MARGIN = 3  # so many empty cohorts lie on each side of the window

# A quick test that stays within the margin is packed into one number. From the lowest bits up, it has:
#     | 6: the set's bit in its block | 1: the value that fails | 2: retry | the rest: the block |
PACKED_BIT_MASK = 63
PACKED_FAILURE_SHIFT = 6
PACKED_RETRY_SHIFT = 7
PACKED_RETRY_MASK = 3
PACKED_BLOCK_SHIFT = 9

# What scheduler.py keeps for one cohort and one block of rules. Each lane has a bit for each of those rules.
#     | could act here | waits for an edit | waits for a near change | waits for any change |
AIMED = 0
WAITING = 1  # add when to retry
WAITING_FOR_EDIT = WAITING + RETRY_ON_EDIT
WAITING_FOR_NEAR_CHANGE = WAITING + RETRY_ON_NEAR_CHANGE
WAITING_FOR_ANY_CHANGE = WAITING + RETRY_ON_ANY_CHANGE
LANES = 4

# A reading's print order is this times its place, from 1. That leaves room for its copies before and after
# it.
READING_DISTANCE = 1000
COPY_DISTANCE = 100  # to what COPY makes of it

# A binding on the trail in unifier.py.
#     | key | value |
BINDING_KEY = 0
BINDING_VALUE = 1
BINDING_CELLS = 2
# A key of 0 or more is a set. Under these two, the value is the number of a text.
CAPTURE_KEY = -1
FIRST_TAG_KEY = -2  # a tag's key is this, less the tag's number

# What a test finds at one cohort, in contexts.py.
HOLDS = 1 << 0  # the test holds, with all that it links to
SET_MET = 1 << 1  # a reading met the test's set
STOPS = 1 << 2  # a scan ends here

# What an action has done, which is all that the scheduler goes by.
NOTHING = 0
FILTERED = 1  # its cohort has lost readings, and those that are left are as they were
BUILT = 2  # its cohort has new readings or lines, and each has been given its class
LINKED = 3  # only dependencies or relations have changed
RESTRUCTURED = 4  # anything else in the windows may have changed, and all readings have their classes
DELIMITED = 5  # the window is to be cut after its cohort
STEERED = 6  # the scheduler must do the rest

# The passes over a window that has parentheses.
NO_ENCLOSURES = 0
SOME_HIDDEN = 1  # or the last has just been put back
ALL_RESTORED = 2

# Why a rule has not acted. A cause of 0 or more is the place, as written, of the context that failed.
NO_TARGET = -1
NO_CHANGE = -2
ONE_READING = -3
NO_DESTINATION = -4
WOULD_LOOP = -5
WOULD_CROSS = -6
HAS_PARENT = -7
WRONG_ENCLOSURE = -8
SPARED = -9  # see `_spares` in actions.py
