"""Reads the files that `cg-comp` writes."""

from __future__ import annotations

import struct
from collections.abc import Sequence

from rudrico.constraint import tree
from rudrico.errors import RuleError

OLDEST, NEWEST = 10373, 13898
_DEEPEST_ENTRY = 200

_ACTIONS = {
    15: "ADD",
    16: "MAP",
    17: "REPLACE",
    18: "SELECT",
    19: "REMOVE",
    20: "IFF",
    21: "APPEND",
    22: "SUBSTITUTE",
    26: "EXECUTE",
    27: "JUMP",
    28: "REMVARIABLE",
    29: "SETVARIABLE",
    30: "DELIMIT",
    32: "SETPARENT",
    33: "SETCHILD",
    34: "ADDRELATION",
    35: "SETRELATION",
    36: "REMRELATION",
    37: "ADDRELATIONS",
    38: "SETRELATIONS",
    39: "REMRELATIONS",
    42: "MOVE",
    43: "MOVE",
    44: "SWITCH",
    45: "REMCOHORT",
    47: "UNMAP",
    48: "COPY",
    50: "ADDCOHORT",
    51: "ADDCOHORT",
    53: "EXTERNAL",
    54: "EXTERNAL",
    59: "SPLITCOHORT",
    60: "PROTECT",
    61: "UNPROTECT",
    62: "MERGECOHORTS",
    63: "RESTORE",
    64: "WITH",
    69: "COPYCOHORT",
    70: "REMPARENT",
    71: "SWITCHPARENT",
}
_SIDES = {50: "AFTER", 51: "BEFORE"}
# By their bits. `-` is one that says nothing of its own.
_RULE_FLAGS = """
NEAREST ALLOWLOOP DELAYED IMMEDIATE LOOKDELETED LOOKDELAYED UNSAFE SAFE REMEMBERX RESETX KEEPORDER
VARYORDER ENCL_INNER ENCL_OUTER ENCL_FINAL ENCL_ANY ALLOWCROSS WITHCHILD NOCHILD ITERATE NOITERATE UNMAPLAST
REVERSE - OUTPUT CAPTURE_UNIF REPEAT BEFORE AFTER IGNORED LOOKIGNORED NOMAPPED NOPARENT DETACH"""
_POSITIONS = (
    "C NEGATE NOT * ** @ > < W p s c o O L R S NONE ALL c X x D d - ? r: A f B cc - l r ll rr N w I t T"
)
_OVERRIDES = 24
_OPERATORS = {3: "OR", 4: "+", 5: "-", 8: "^"}
# The first of these bits that a tag has gives its kind.
_TAG_KINDS = {
    9: "_SAME_BASIC_",
    13: "_LEFT_",
    14: "_RIGHT_",
    17: "_TARGET_",
    18: "_MARK_",
    19: "_ATTACHTO_",
    25: "_ENCL_",
    23: "SET:",
    31: "the suffix `l`",
    27: "_C1_",
    28: "arithmetic",
    29: "PSTR:",
    16: "varstring",
    4: "meta",
    3: "variable",
    15: "all",
    12: "pattern",
    11: "caseless",
    1: "numeric",
    0: "any",
}


class _Damaged(Exception):
    pass


def _names(bits: int, names: str) -> frozenset[str]:
    known = names.split()
    if bits >> len(known):
        raise _Damaged("it has a flag that no revision knows")
    return frozenset(name for bit, name in enumerate(known) if bits >> bit & 1 and name != "-")


def read_binary(data: bytes, file: str) -> tree.Grammar:
    """Raises RuleError."""
    reader = _Reader(data)
    try:
        reader.revision = reader.number()
        if not OLDEST <= reader.revision <= NEWEST:
            cause = (
                f"this compiled grammar has revision {reader.revision}, and {OLDEST} to {NEWEST} can be read"
            )
            raise RuleError(f"{cause}: give rudrico its source instead", file)
        return reader.grammar()
    except (_Damaged, struct.error, UnicodeDecodeError) as fault:
        cause = str(fault) if isinstance(fault, _Damaged) else "it is cut off, or is not what it claims"
        raise RuleError(f"the compiled grammar is damaged near byte {reader.at:,}: {cause}", file) from None


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self.at = 4
        self.revision = 0
        self._grammar = tree.Grammar()
        self._by_hash: dict[int, tree.Tag] = {}
        self._contexts: dict[int, tree.Context] = {}
        self._read_contexts: set[int] = set()

    def _unpack(self, form: str) -> int:
        value: int = struct.unpack_from(form, self._data, self.at)[0]
        self.at += struct.calcsize(form)
        return value

    def number(self) -> int:
        return self._unpack(">I")

    def _count(self) -> range:
        count = self.number()
        if count > len(self._data) - self.at:
            raise _Damaged("a list is longer than the file")
        return range(count)

    def _numbers(self) -> list[int]:
        return [self.number() for _ in self._count()]

    def _string(self) -> str:
        size = len(self._count())
        self.at += size
        return self._data[self.at - size : self.at].decode()

    def _field(self, mask: int, bit: int, absent: int = 0) -> int:
        return self.number() if mask >> bit & 1 else absent

    @staticmethod
    def _among(number: int, things: Sequence[object]) -> int:
        if number >= len(things):
            raise _Damaged("it refers to a tag or a set that it does not have")
        return number

    def _set_field(self, mask: int, bit: int) -> int:
        return self._among(self.number(), self._grammar.sets) if mask >> bit & 1 else -1

    def grammar(self) -> tree.Grammar:
        grammar, mask = self._grammar, self.number()
        grammar.first_part_leads = bool(mask & 4)
        grammar.mapping_prefix = self._string() if mask & 2 else "@"
        if self.revision >= 13898 and any([self._string().strip(), self._string().strip()]):
            grammar.not_built.append(("CMDARGS", 0))
        grammar.tags = [self._tag() for _ in self._count()] if mask & 8 else []
        reopened, _ = (self._numbers() if mask >> bit & 1 else [] for bit in (4, 5))
        grammar.reopened = [self._by_hash[each].text for each in reopened if each in self._by_hash]
        parentheses, _ = (
            [(self.number(), self.number()) for _ in self._count()] if mask >> bit & 1 else []
            for bit in (6, 7)
        )
        for _ in self._count() if mask >> 8 & 1 else ():
            grammar.sets.append(self._set())
        for tag in grammar.tags:
            for _, number in tag.sets:
                self._among(number, grammar.sets)
        grammar.delimiters, grammar.soft_delimiters = self._set_field(mask, 9), self._set_field(mask, 10)
        settings = {"PARENTHESES": parentheses, "TEXT-DELIMITERS": self._set_field(mask, 16) >= 0}
        grammar.not_built += [
            (name, 0) for name, is_set in (settings | {"ordered": mask >> 15 & 1}).items() if is_set
        ]
        for _ in self._count() if mask >> 11 & 1 else ():
            self._context()
        grammar.rules = [self._rule() for _ in self._count()] if mask >> 12 & 1 else []
        if self._contexts.keys() - self._read_contexts:
            raise _Damaged("it refers to a context that it does not have")
        if self.at != len(self._data):
            raise _Damaged("it goes on after its last rule")
        return grammar

    def _tag(self) -> tree.Tag:
        mask = self.number()
        _, own_hash, _, _, flags, _, _, _ = [self._field(mask, bit) for bit in range(8)]
        self.at += 12 * (mask >> 12 & 1)  # a numeric tag's value, which its text has too
        text, pattern = (self._string() if mask >> bit & 1 else "" for bit in (8, 9))
        sets = self._numbers() if mask >> 10 & 1 else []
        names = [self._string() for _ in self._count()] if mask >> 11 & 1 else []
        self._field(mask, 13), self._field(mask, 14)  # a variable's value, which its text has too
        kind = next((kind for bit, kind in _TAG_KINDS.items() if flags >> bit & 1), "plain")
        kind = "LVAR:" if flags >> 22 & 1 and self.revision >= 13893 else kind
        placeholders = tuple(zip(names, sets, strict=False))
        is_pattern = kind == "varstring" and bool(flags >> 12 & 1)
        tag = tree.Tag(
            text, kind, pattern, bool(flags >> 11 & 1), bool(flags >> 10 & 1), is_pattern, placeholders
        )
        self._by_hash[own_hash] = tag
        return tag

    def _set(self) -> tree.TagSet:
        mask = self.number()
        self._field(mask, 0)
        flags = self._field(mask, 1) | (self._unpack("B") if mask & 4 else 0)
        entries = [*self._trie(()), *self._trie(())] if mask & 8 else []
        operators = [_OPERATORS.get(each, "") for each in self._numbers()] if mask & 16 else []
        members = [self._among(each, self._grammar.sets) for each in self._numbers()] if mask & 32 else []
        name = self._string() if mask & 64 else ""
        if (
            "" in operators
            or len(operators) != max(len(members) - 1, 0)
            or (flags & 12 and len(members) != 1)
        ):
            raise _Damaged("a set's operators do not fit its members")
        if flags >> 8 & 1:
            self._grammar.not_built.append(("OLIST and OSET", 0))
        unifies = "$$" if flags & 4 else "&&" if flags & 8 else ""
        return tree.TagSet(tuple(entries), tuple(members), tuple(operators), unifies, name)

    def _trie(self, path: tuple[int, ...]) -> list[tuple[int, ...]]:
        if len(path) > _DEEPEST_ENTRY:
            raise _Damaged(f"an entry of a list has more than {_DEEPEST_ENTRY} tags")
        entries = []
        for _ in self._count():
            longer = (*path, self._among(self.number(), self._grammar.tags))
            entries += [longer] * bool(self._unpack("B"))
            entries += self._trie(longer)
        return entries

    def _context_of(self, key: int) -> tree.Context:
        return self._contexts.setdefault(key, tree.Context())

    def _context(self) -> None:
        mask = self.number()
        key = self._field(mask, 0)
        self._read_contexts.add(key)
        context = self._context_of(key)
        position = self._field(mask, 1)
        position |= self._field(position, 31) << 32
        context.flags, context.overrides = _names(position, _POSITIONS), bool(position >> _OVERRIDES & 1)
        context.offset = self._unpack(">i") if mask & 4 else 0
        context.template = self._context_of(self.number()) if mask & 8 else None
        context.wanted = self._set_field(mask, 4)
        self._field(mask, 5), self._field(mask, 6)
        context.barrier, context.careful_barrier = self._set_field(mask, 7), self._set_field(mask, 8)
        context.part = self._unpack(">i") if mask >> 9 & 1 else 0
        if mask >> 12 & 1 and self._unpack("b"):
            context.flags |= {"j"}
        context.alternatives = list(map(self._context_of, self._numbers())) if mask >> 10 & 1 else []
        context.link = self._context_of(self.number()) if mask >> 11 & 1 else None

    def _rule_flags(self, mask: int) -> int:
        if not mask & 8:
            return 0
        if not mask >> 16 & 1:
            return self.number()
        # Within one revision, the byte order of wide flags changed. Only one order gives flags that exist.
        little, big = (
            int.from_bytes(self._data[self.at : self.at + 8], order) for order in ("little", "big")
        )
        self.at += 8
        return big if 0 < big >> 32 < 4 or little >> 34 else little

    def _rule(self) -> tree.Rule:
        mask = self.number()
        section = self._unpack(">i") if mask & 1 else 0
        kind, line = self._field(mask, 1), self._field(mask, 2)
        flags = _names(self._rule_flags(mask), _RULE_FLAGS) | ({_SIDES[kind]} if kind in _SIDES else set())
        if flags >= {"NEAREST", "IMMEDIATE", "LOOKDELETED"}:  # what cg-comp writes when it means CAPTURE_UNIF
            flags = flags - {"NEAREST", "IMMEDIATE", "LOOKDELETED"} | {"CAPTURE_UNIF"}
        name = self._string() if mask & 16 else ""
        rule = tree.Rule(
            _ACTIONS.get(kind, f"the rule type {kind}"), line, section, self._set_field(mask, 5), flags, name
        )
        rule.wordform = self._among(self.number(), self._grammar.tags) if mask & 64 else -1
        _, _, part = (self._field(mask, bit) for bit in (7, 8, 9))
        rule.part = -(part & 0x7FFFFFFF) if part >> 31 else part
        rule.beside, _, rule.tags, rule.old_tags = (self._set_field(mask, bit) for bit in (10, 11, 12, 13))
        self._field(mask, 14), self.number(), self._numbers()  # its number, and the destination's contexts
        rule.contexts = list(map(self._context_of, reversed(self._numbers())))
        if mask >> 15 & 1:
            self._numbers()
        if rule.target < 0 or section < tree.NULL_SECTION:
            raise _Damaged("a rule has no target or no section")
        return rule
