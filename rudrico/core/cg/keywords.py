"""The keywords of Constraint Grammar. Both readers, the checks and the core take them from here.

To add an action, give it a row below, and a branch in the `perform` of the module that has its kind. The row
says all that the rest of the package needs to know of it. A row without a branch is an error as soon as such
a rule would act.

An action's number is only its place among the rows. It is stored nowhere but in the rule cache, and nothing
depends on the order.
"""

from __future__ import annotations

# The kinds of action. The first two act on each reading that matches, and the others once on its cohort.
FILTERS = 0  # it only takes readings away: actions.py
BUILDS = 1  # it changes readings, or adds some: actions.py
RESTRUCTURES = 2  # it adds, removes or moves cohorts, or ends the window: restructuring.py
DEPENDS = 3  # it changes a cohort's parent: dependencies.py
RELATES = 4  # it changes named relations: relations.py
ASSIGNS = 5  # it changes a variable: variables.py
STEERS = 6  # it says which rules come next: scheduler.py

# What a rule takes between its keyword and its target.
ONLY_TARGET = "ONLY_TARGET"
WITH_TAGS = "WITH_TAGS"
WITH_TWO_LISTS = "WITH_TWO_LISTS"
WITH_OLD_AND_NEW_TAGS = "WITH_OLD_AND_NEW_TAGS"
WITH_TAGS_AND_EXCEPT = "WITH_TAGS_AND_EXCEPT"
WITH_TAGS_AND_SIDE = "WITH_TAGS_AND_SIDE"

# The words that can open a rule's destination, which is a context that finds a second cohort.
TO_OR_FROM = ("TO", "FROM")
SIDES = ("BEFORE", "AFTER")  # these two are flags too, which a source writes later in the rule
ALONG_WITH = ("WITH",)


class Action:
    def __init__(
        self,
        keyword: str,
        kind: int,
        syntax: str,
        binary_types: dict[int, str],
        *,
        destination: tuple[str, ...] = (),
        iterates: bool = False,
        skips_mapped: bool = False,
        reads_tree: bool = False,
        makes_cohorts: bool = False,
        is_unnoticed: bool = False,
    ) -> None:
        self.keyword = keyword
        self.kind = kind
        self.syntax = syntax
        self.binary_types = binary_types  # its numbers in cg-comp's files, each with the flag that it implies
        self.destination = destination
        self.iterates = iterates  # whether, without a flag, its work makes the section run again
        self.skips_mapped = skips_mapped  # whether mapped readings are closed to it
        self.reads_tree = reads_tree  # whether it makes a grammar take `#1->2` in the input for a dependency
        self.makes_cohorts = makes_cohorts
        self.is_unnoticed = is_unnoticed  # see memory.py


ACTIONS: list[Action] = []
ACTION_NUMBERS: dict[str, int] = {}


def _numbered(action: Action) -> int:
    ACTION_NUMBERS[action.keyword] = len(ACTIONS)
    ACTIONS.append(action)
    return ACTION_NUMBERS[action.keyword]


def _relation(keyword: str, syntax: str, binary_type: int) -> int:
    return _numbered(Action(keyword, RELATES, syntax, {binary_type: ""}, destination=TO_OR_FROM))


def action_named(keyword: str) -> Action:
    return ACTIONS[ACTION_NUMBERS[keyword]]


SELECT = _numbered(Action("SELECT", FILTERS, ONLY_TARGET, {18: ""}, iterates=True))
REMOVE = _numbered(Action("REMOVE", FILTERS, ONLY_TARGET, {19: ""}, iterates=True))
IFF = _numbered(Action("IFF", FILTERS, ONLY_TARGET, {20: ""}, iterates=True))

MAP = _numbered(Action("MAP", BUILDS, WITH_TAGS, {16: ""}, skips_mapped=True))
ADD = _numbered(Action("ADD", BUILDS, WITH_TAGS, {15: ""}, skips_mapped=True))
REPLACE = _numbered(Action("REPLACE", BUILDS, WITH_TAGS, {17: ""}, skips_mapped=True))
APPEND = _numbered(Action("APPEND", BUILDS, WITH_TAGS, {21: ""}))
SUBSTITUTE = _numbered(Action("SUBSTITUTE", BUILDS, WITH_OLD_AND_NEW_TAGS, {22: ""}))
COPY = _numbered(Action("COPY", BUILDS, WITH_TAGS_AND_EXCEPT, {48: ""}))
UNMAP = _numbered(Action("UNMAP", BUILDS, ONLY_TARGET, {47: ""}))
PROTECT = _numbered(Action("PROTECT", BUILDS, ONLY_TARGET, {60: ""}, is_unnoticed=True))
UNPROTECT = _numbered(Action("UNPROTECT", BUILDS, ONLY_TARGET, {61: ""}, is_unnoticed=True))
RESTORE = _numbered(Action("RESTORE", BUILDS, WITH_TAGS, {63: ""}))

DELIMIT = _numbered(Action("DELIMIT", RESTRUCTURES, ONLY_TARGET, {30: ""}, iterates=True))
REMCOHORT = _numbered(
    Action("REMCOHORT", RESTRUCTURES, ONLY_TARGET, {45: ""}, iterates=True, is_unnoticed=True)
)
ADDCOHORT = _numbered(
    Action("ADDCOHORT", RESTRUCTURES, WITH_TAGS_AND_SIDE, {50: "AFTER", 51: "BEFORE"}, makes_cohorts=True)
)
COPYCOHORT = _numbered(
    Action(
        "COPYCOHORT",
        RESTRUCTURES,
        WITH_TAGS_AND_EXCEPT,
        {69: ""},
        destination=TO_OR_FROM,
        makes_cohorts=True,
        is_unnoticed=True,
    )
)
SPLITCOHORT = _numbered(
    Action("SPLITCOHORT", RESTRUCTURES, WITH_TAGS, {59: ""}, reads_tree=True, makes_cohorts=True)
)
MERGECOHORTS = _numbered(
    Action(
        "MERGECOHORTS",
        RESTRUCTURES,
        WITH_TAGS,
        {62: ""},
        destination=ALONG_WITH,
        reads_tree=True,
        makes_cohorts=True,
    )
)
MOVE = _numbered(
    Action(
        "MOVE",
        RESTRUCTURES,
        ONLY_TARGET,
        {42: "AFTER", 43: "BEFORE"},
        destination=SIDES,
        iterates=True,
        is_unnoticed=True,
    )
)
SWITCH = _numbered(
    Action(
        "SWITCH",
        RESTRUCTURES,
        ONLY_TARGET,
        {44: ""},
        destination=ALONG_WITH,
        iterates=True,
        is_unnoticed=True,
    )
)

SETPARENT = _numbered(
    Action("SETPARENT", DEPENDS, ONLY_TARGET, {32: ""}, destination=TO_OR_FROM, reads_tree=True)
)
SETCHILD = _numbered(
    Action("SETCHILD", DEPENDS, ONLY_TARGET, {33: ""}, destination=TO_OR_FROM, reads_tree=True)
)
REMPARENT = _numbered(Action("REMPARENT", DEPENDS, ONLY_TARGET, {70: ""}, is_unnoticed=True))
SWITCHPARENT = _numbered(Action("SWITCHPARENT", DEPENDS, ONLY_TARGET, {71: ""}, is_unnoticed=True))

ADDRELATION = _relation("ADDRELATION", WITH_TAGS, 34)
SETRELATION = _relation("SETRELATION", WITH_TAGS, 35)
REMRELATION = _relation("REMRELATION", WITH_TAGS, 36)
ADDRELATIONS = _relation("ADDRELATIONS", WITH_TWO_LISTS, 37)
SETRELATIONS = _relation("SETRELATIONS", WITH_TWO_LISTS, 38)
REMRELATIONS = _relation("REMRELATIONS", WITH_TWO_LISTS, 39)

SETVARIABLE = _numbered(Action("SETVARIABLE", ASSIGNS, WITH_TWO_LISTS, {29: ""}, is_unnoticed=True))
REMVARIABLE = _numbered(Action("REMVARIABLE", ASSIGNS, WITH_TAGS, {28: ""}, is_unnoticed=True))

JUMP = _numbered(Action("JUMP", STEERS, WITH_TAGS, {27: ""}, is_unnoticed=True))
WITH = _numbered(Action("WITH", STEERS, ONLY_TARGET, {64: ""}, is_unnoticed=True))
EXECUTE = _numbered(Action("EXECUTE", STEERS, WITH_TAGS, {26: ""}))  # in CG-3 too, it only shows in a trace

# It is read only so that it can be refused by name. These are its numbers in cg-comp's files.
EXTERNAL = "EXTERNAL"
EXTERNAL_TYPES = (53, 54)

# The other words that can open a statement.
DEFINITIONS = ("LIST", "OLIST", "SET", "TEMPLATE", "INCLUDE")
DELIMITER_LISTS = ("DELIMITERS", "SOFT-DELIMITERS", "TEXT-DELIMITERS")
SETTINGS = (
    "MAPPING-PREFIX",
    "PREFERRED-TARGETS",
    "STATIC-SETS",
    "SUBREADINGS",
    "OPTIONS",
    "STRICT-TAGS",
    "LIST-TAGS",
    "UNDEF-SETS",
    "REOPEN-MAPPINGS",
    "PARENTHESES",
    "CMDARGS",
    "CMDARGS-OVERRIDE",
)
HEADERS = (
    "SETS",
    "BEFORE-SECTIONS",
    "MAPPINGS",
    "CORRECTIONS",
    "SECTION",
    "CONSTRAINTS",
    "AFTER-SECTIONS",
    "NULL-SECTION",
    "ANCHOR",
)
STATEMENT_OPENERS = (*ACTION_NUMBERS, EXTERNAL, *DEFINITIONS, *DELIMITER_LISTS, *SETTINGS, *HEADERS)

# A rule's flags, each with its bit in cg-comp's files.
FLAG_BITS = {
    "NEAREST": 0,
    "ALLOWLOOP": 1,
    "DELAYED": 2,
    "IMMEDIATE": 3,
    "LOOKDELETED": 4,
    "LOOKDELAYED": 5,
    "UNSAFE": 6,
    "SAFE": 7,
    "REMEMBERX": 8,
    "RESETX": 9,
    "KEEPORDER": 10,
    "VARYORDER": 11,
    "ENCL_INNER": 12,
    "ENCL_OUTER": 13,
    "ENCL_FINAL": 14,
    "ENCL_ANY": 15,
    "ALLOWCROSS": 16,
    "WITHCHILD": 17,
    "NOCHILD": 18,
    "ITERATE": 19,
    "NOITERATE": 20,
    "UNMAPLAST": 21,
    "REVERSE": 22,
    "OUTPUT": 24,
    "CAPTURE_UNIF": 25,
    "REPEAT": 26,
    "BEFORE": 27,
    "AFTER": 28,
    "IGNORED": 29,
    "LOOKIGNORED": 30,
    "NOMAPPED": 31,
    "NOPARENT": 32,
    "DETACH": 33,
}
