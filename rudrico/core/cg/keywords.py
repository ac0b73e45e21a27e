"""The keywords of Constraint Grammar. Both readers, the checks and the core take them from here.

To add an action, give it a row below, and a branch in `Actions.perform`. The row says all that the rest of
the package needs to know of it. A row without a branch is an error as soon as such a rule would act.

An action's number is only its place among the rows. It is stored nowhere but in the rule cache, and nothing
depends on the order.
"""

from __future__ import annotations

# What an action does to the cohort that it acts on.
FILTERS = 0  # it only takes readings away
BUILDS = 1  # it changes readings, or adds some
RESTRUCTURES = 2  # it adds or removes a cohort, or ends the window

# What a rule takes after its keyword.
ONLY_TARGET = "ONLY_TARGET"
WITH_TAGS = "WITH_TAGS"
WITH_OLD_AND_NEW_TAGS = "WITH_OLD_AND_NEW_TAGS"
WITH_TAGS_AND_EXCEPT = "WITH_TAGS_AND_EXCEPT"
WITH_TAGS_AND_SIDE = "WITH_TAGS_AND_SIDE"


class Action:
    def __init__(
        self,
        keyword: str,
        kind: int,
        syntax: str,
        binary_types: dict[int, str],
        *,
        iterates: bool = False,
        skips_mapped: bool = False,
        growth: int = 0,
    ) -> None:
        self.keyword = keyword
        self.kind = kind
        self.syntax = syntax
        self.binary_types = binary_types  # its numbers in cg-comp's files, each with the flag that it implies
        self.iterates = iterates  # whether, without a flag, its work makes the section run again
        self.skips_mapped = skips_mapped  # whether mapped readings are closed to it
        self.growth = growth  # how many cohorts it adds


ACTIONS: list[Action] = []
ACTION_NUMBERS: dict[str, int] = {}


def _numbered(action: Action) -> int:
    ACTION_NUMBERS[action.keyword] = len(ACTIONS)
    ACTIONS.append(action)
    return ACTION_NUMBERS[action.keyword]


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
PROTECT = _numbered(Action("PROTECT", BUILDS, ONLY_TARGET, {60: ""}))
UNPROTECT = _numbered(Action("UNPROTECT", BUILDS, ONLY_TARGET, {61: ""}))
DELIMIT = _numbered(Action("DELIMIT", RESTRUCTURES, ONLY_TARGET, {30: ""}, iterates=True))
ADDCOHORT = _numbered(
    Action("ADDCOHORT", RESTRUCTURES, WITH_TAGS_AND_SIDE, {50: "AFTER", 51: "BEFORE"}, growth=1)
)
REMCOHORT = _numbered(Action("REMCOHORT", RESTRUCTURES, ONLY_TARGET, {45: ""}, iterates=True, growth=-1))

# These statements are read only so that they can be refused by name. Each has its numbers in cg-comp's files.
NOT_BUILT: dict[str, tuple[int, ...]] = {
    "EXECUTE": (26,),
    "JUMP": (27,),
    "REMVARIABLE": (28,),
    "SETVARIABLE": (29,),
    "SETPARENT": (32,),
    "SETCHILD": (33,),
    "ADDRELATION": (34,),
    "SETRELATION": (35,),
    "REMRELATION": (36,),
    "ADDRELATIONS": (37,),
    "SETRELATIONS": (38,),
    "REMRELATIONS": (39,),
    "MOVE": (42, 43),
    "SWITCH": (44,),
    "EXTERNAL": (53, 54),
    "SPLITCOHORT": (59,),
    "MERGECOHORTS": (62,),
    "RESTORE": (63,),
    "WITH": (64,),
    "COPYCOHORT": (69,),
    "REMPARENT": (70,),
    "SWITCHPARENT": (71,),
    "OLIST": (),
    "OSET": (),
}

# The other words that can open a statement.
DEFINITIONS = ("LIST", "SET", "TEMPLATE", "INCLUDE")
DELIMITER_LISTS = ("DELIMITERS", "SOFT-DELIMITERS")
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
    "TEXT-DELIMITERS",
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
STATEMENT_OPENERS = (*ACTION_NUMBERS, *NOT_BUILT, *DEFINITIONS, *DELIMITER_LISTS, *SETTINGS, *HEADERS)

# A rule's flags, each with its bit in cg-comp's files.
BUILT_FLAGS = {
    "UNSAFE": 6,
    "SAFE": 7,
    "KEEPORDER": 10,
    "VARYORDER": 11,
    "ITERATE": 19,
    "NOITERATE": 20,
    "REPEAT": 26,
    "BEFORE": 27,
    "AFTER": 28,
    "NOMAPPED": 31,
}
# These change nothing without dependencies, parentheses or the rules that are not built.
HARMLESS_FLAGS = {
    "ALLOWLOOP": 1,
    "IMMEDIATE": 3,
    "RESETX": 9,
    "ENCL_ANY": 15,
    "ALLOWCROSS": 16,
    "NOCHILD": 18,
    "OUTPUT": 24,
    "CAPTURE_UNIF": 25,
}
REFUSED_FLAGS = {
    "NEAREST": 0,
    "DELAYED": 2,
    "LOOKDELETED": 4,
    "LOOKDELAYED": 5,
    "REMEMBERX": 8,
    "ENCL_INNER": 12,
    "ENCL_OUTER": 13,
    "ENCL_FINAL": 14,
    "WITHCHILD": 17,
    "UNMAPLAST": 21,
    "REVERSE": 22,
    "IGNORED": 29,
    "LOOKIGNORED": 30,
    "NOPARENT": 32,
    "DETACH": 33,
}
FLAG_BITS = BUILT_FLAGS | HARMLESS_FLAGS | REFUSED_FLAGS
SIDES = ("BEFORE", "AFTER")  # the two flags that a source writes later in the rule
