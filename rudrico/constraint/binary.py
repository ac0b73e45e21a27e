"""Reads the files that `cg-comp` writes. binary_layout.py names their fields.

A file is not trusted. Each count is checked against the bytes that are left, and each reference against the
list that it points into, so a damaged file is an error, and never a large allocation or an endless loop.
"""

from __future__ import annotations

import struct
from collections.abc import Mapping, Sequence

from rudrico.constraint import binary_layout as layout
from rudrico.constraint import tree
from rudrico.constraint.binary_layout import (
    ContextField,
    GrammarField,
    RuleField,
    SetField,
    SetFlag,
    TagField,
    TagFlag,
)
from rudrico.core.cg import keywords
from rudrico.errors import RuleError

_DEEPEST_ENTRY = 200
_NUMBER_BITS = 32
_WIDE_BYTES = 8
# For each type of rule: its keyword, and the flag that it implies, if any.
_RULE_TYPES = {
    **dict.fromkeys(keywords.EXTERNAL_TYPES, (keywords.EXTERNAL, "")),
    **{
        number: (action.keyword, flag)
        for action in keywords.ACTIONS
        for number, flag in action.binary_types.items()
    },
}
_FLAG_COUNT = max(keywords.FLAG_BITS.values()) + 1
_MEANT_AS_CAPTURE_UNIF = frozenset({"NEAREST", "IMMEDIATE", "LOOKDELETED"})  # a fault of cg-comp


class _Damaged(Exception):
    pass


def _names_in(bits: int, bit_numbers: Mapping[str, int]) -> frozenset[str]:
    if bits.bit_length() > max(bit_numbers.values()) + 1:
        raise _Damaged("it has a flag that no revision knows")
    return frozenset(name for name, number in bit_numbers.items() if bits >> number & 1)


def _checked(number: int, things: Sequence[object]) -> int:
    if number >= len(things):
        raise _Damaged("it refers to a tag, a set or a rule that it does not have")
    return number


def read_binary(data: bytes, file: str) -> tree.Grammar:
    """Raises RuleError."""
    reader = _BinaryReader(data)
    try:
        reader.revision = reader.number()
        if not layout.OLDEST_REVISION <= reader.revision <= layout.NEWEST_REVISION:
            raise RuleError(
                f"this compiled grammar has revision {reader.revision}, and {layout.OLDEST_REVISION} to "
                f"{layout.NEWEST_REVISION} can be read: give rudrico its source instead",
                file,
            )
        return reader.grammar()
    except (_Damaged, struct.error, UnicodeDecodeError) as fault:
        cause = str(fault) if isinstance(fault, _Damaged) else "it is cut off, or is not what it claims"
        raise RuleError(f"the compiled grammar is damaged near byte {reader.at:,}: {cause}", file) from None


class _BinaryReader:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self.at = len(layout.MAGIC)
        self.revision = 0
        self._grammar = tree.Grammar()
        self._tag_numbers: dict[int, int] = {}  # by their hashes
        self._contexts: dict[int, tree.Context] = {}  # one may be referred to before it is read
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

    def _pairs(self) -> list[tuple[int, int]]:
        return [(self.number(), self.number()) for _ in self._count()]

    def _string(self) -> str:
        size = len(self._count())
        self.at += size
        return self._data[self.at - size : self.at].decode()

    def _optional(self, mask: int, field: int) -> int:
        return self.number() if mask & field else 0

    def _skip(self, mask: int, *fields: int) -> None:
        """For numbers that the engine has no use for, or that the text of a tag has too."""
        for field in fields:
            self._optional(mask, field)

    def _optional_set(self, mask: int, field: int) -> int:
        return _checked(self.number(), self._grammar.sets) if mask & field else -1

    def _tag_with(self, tag_hash: int) -> int:
        if tag_hash not in self._tag_numbers:
            raise _Damaged("it refers to a tag that it does not have")
        return self._tag_numbers[tag_hash]

    def _text_with(self, tag_hash: int) -> str:
        return self._grammar.tags[self._tag_with(tag_hash)].text

    def grammar(self) -> tree.Grammar:
        grammar = self._grammar
        mask = self.number()
        grammar.is_left_to_right = bool(mask & GrammarField.LEFT_TO_RIGHT)
        grammar.reads_tree = bool(mask & GrammarField.READS_TREE)
        grammar.reads_relations = bool(mask & GrammarField.READS_RELATIONS)
        grammar.is_ordered = bool(mask & GrammarField.ORDERED)
        grammar.attaches_added = bool(mask & GrammarField.ATTACHES_ADDED)
        if mask & GrammarField.MAPPING_PREFIX:
            grammar.mapping_prefix = self._string()
        if self.revision >= layout.FIRST_WITH_CMDARGS:
            grammar.arguments = self._string()
            grammar.overriding_arguments = self._string()
        if mask & GrammarField.TAGS:
            for _ in self._count():
                grammar.tags.append(self._tag())
        if mask & GrammarField.REOPENED_MAPPINGS:
            grammar.reopened = list(map(self._text_with, self._numbers()))
        if mask & GrammarField.PREFERRED_TARGETS:
            self._numbers()
        if mask & GrammarField.PARENTHESES:
            grammar.parentheses = [
                (self._text_with(left), self._text_with(right)) for left, right in self._pairs()
            ]
        if mask & GrammarField.ANCHORS:
            grammar.anchors = {self._text_with(name): rule for name, rule in self._pairs()}
        if mask & GrammarField.SETS:
            for _ in self._count():
                grammar.sets.append(self._set())
        for tag in grammar.tags:
            for _, number in tag.sets:
                _checked(number, grammar.sets)
        grammar.delimiters = self._optional_set(mask, GrammarField.DELIMITERS)
        grammar.soft_delimiters = self._optional_set(mask, GrammarField.SOFT_DELIMITERS)
        grammar.text_delimiters = self._optional_set(mask, GrammarField.TEXT_DELIMITERS)
        if mask & GrammarField.CONTEXTS:
            for _ in self._count():
                self._context()
        if mask & GrammarField.RULES:
            for _ in self._count():
                grammar.rules.append(self._rule())
        if self._contexts.keys() - self._read_contexts:
            raise _Damaged("it refers to a context that it does not have")
        if self.at != len(self._data):
            raise _Damaged("it goes on after its last rule")
        return grammar

    def _tag(self) -> tree.Tag:
        mask = self.number()
        self._skip(mask, TagField.NUMBER)
        tag_hash = self._optional(mask, TagField.HASH)
        self._skip(mask, TagField.PLAIN_HASH, TagField.SEED)
        flags = self._optional(mask, TagField.FLAGS)
        self._skip(mask, TagField.COMPARISON_HASH, TagField.COMPARISON, TagField.OLD_VALUE)
        if mask & TagField.VALUE:
            self.at += layout.TAG_VALUE_BYTES
        text = self._string() if mask & TagField.TEXT else ""
        pattern = self._string() if mask & TagField.PATTERN else ""
        sets = self._numbers() if mask & TagField.VARSTRING_SETS else []
        names = [self._string() for _ in self._count()] if mask & TagField.VARSTRING_NAMES else []
        self._skip(mask, TagField.VARIABLE_HASH, TagField.CONTEXT_REFERENCE)
        kind = next((kind for flag, kind in layout.TAG_KINDS.items() if flags & flag), "plain")
        if flags & TagFlag.LOCAL_VARIABLE and self.revision >= layout.FIRST_WITH_LOCAL_VARIABLES:
            kind = "local variable"
        self._tag_numbers[tag_hash] = len(self._grammar.tags)
        return tree.Tag(
            text,
            kind,
            pattern,
            ignores_case=bool(flags & TagFlag.IGNORES_CASE),
            fails_fast=bool(flags & TagFlag.FAILS_FAST),
            is_pattern=kind == "varstring" and bool(flags & TagFlag.PATTERN),
            sets=tuple(zip(names, sets, strict=False)),
        )

    def _set(self) -> tree.TagSet:
        mask = self.number()
        self._skip(mask, SetField.NUMBER)
        flags = self._optional(mask, SetField.FLAGS)
        if mask & SetField.ONE_BYTE_OF_FLAGS:
            flags |= self._unpack("B")
        # The second trie has the entries with a special tag.
        entries = [*self._trie(()), *self._trie(())] if mask & SetField.TRIES else []
        operators = (
            [layout.OPERATORS.get(each, "") for each in self._numbers()] if mask & SetField.OPERATORS else []
        )
        members = (
            [_checked(each, self._grammar.sets) for each in self._numbers()]
            if mask & SetField.MEMBERS
            else []
        )
        name = self._string() if mask & SetField.NAME else ""
        unifies = ""
        if flags & SetFlag.UNIFIES_ENTRY:
            unifies = "$$"
        elif flags & SetFlag.UNIFIES_MEMBERS:
            unifies = "&&"
        if "" in operators or len(operators) != max(len(members) - 1, 0) or (unifies and len(members) != 1):
            raise _Damaged("a set's operators do not fit its members")
        if name:  # only STATIC-SETS have one
            self._grammar.static_sets[name] = len(self._grammar.sets)
        return tree.TagSet(tuple(entries), tuple(members), tuple(operators), unifies, name)

    def _trie(self, path: tuple[int, ...]) -> list[tuple[int, ...]]:
        """The entries that start with these tags. Each branch is a tag, whether an entry ends, and a trie."""
        if len(path) > _DEEPEST_ENTRY:
            raise _Damaged(f"an entry of a list has more than {_DEEPEST_ENTRY} tags")
        entries = []
        for _ in self._count():
            longer = (*path, _checked(self.number(), self._grammar.tags))
            if self._unpack("B"):
                entries.append(longer)
            entries += self._trie(longer)
        return entries

    def _context_of(self, context_hash: int) -> tree.Context:
        return self._contexts.setdefault(context_hash, tree.Context())

    def _context(self) -> None:
        mask = self.number()
        context_hash = self._optional(mask, ContextField.HASH)
        self._read_contexts.add(context_hash)
        context = self._context_of(context_hash)
        position = self._optional(mask, ContextField.POSITION)
        position |= self._optional(position, layout.WIDE_POSITION) << _NUMBER_BITS
        context.flags = _names_in(position, layout.POSITION_BITS)
        context.overrides = bool(position & layout.OVERRIDING_POSITION)
        context.offset = self._unpack(">i") if mask & ContextField.OFFSET else 0
        context.template = self._context_of(self.number()) if mask & ContextField.TEMPLATE else None
        context.wanted = self._optional_set(mask, ContextField.SET)
        self._skip(mask, ContextField.LINE)
        context.relation = self._tag_with(self.number()) if mask & ContextField.RELATION else -1
        context.barrier = self._optional_set(mask, ContextField.BARRIER)
        context.careful_barrier = self._optional_set(mask, ContextField.CAREFUL_BARRIER)
        context.subreading = self._unpack(">i") if mask & ContextField.SUBREADING else 0
        context.jump = self._unpack("b") if mask & ContextField.JUMP else 0
        alternatives = self._numbers() if mask & ContextField.ALTERNATIVES else []
        context.alternatives = list(map(self._context_of, alternatives))
        context.link = self._context_of(self.number()) if mask & ContextField.LINK else None

    def _rule_flags(self, mask: int) -> frozenset[str]:
        is_wide = mask & RuleField.FLAGS and mask & RuleField.WIDE_FLAGS
        bits = self._wide_flags() if is_wide else self._optional(mask, RuleField.FLAGS)
        flags = _names_in(bits, keywords.FLAG_BITS)
        if flags >= _MEANT_AS_CAPTURE_UNIF:
            return flags - _MEANT_AS_CAPTURE_UNIF | {"CAPTURE_UNIF"}
        return flags

    def _wide_flags(self) -> int:
        """Within one revision, their byte order changed. Only one order gives wide flags that all exist."""
        data = self._data[self.at : self.at + _WIDE_BYTES]
        self.at += _WIDE_BYTES
        little = int.from_bytes(data, "little")
        big = int.from_bytes(data, "big")
        is_big = _NUMBER_BITS < big.bit_length() <= _FLAG_COUNT or little.bit_length() > _FLAG_COUNT
        return big if is_big else little

    def _rule(self) -> tree.GrammarRule:
        mask = self.number()
        section = self._unpack(">i") if mask & RuleField.SECTION else 0
        rule_type = self._optional(mask, RuleField.TYPE)
        keyword, implied_flag = _RULE_TYPES.get(rule_type, (f"the rule type {rule_type}", ""))
        line = self._optional(mask, RuleField.LINE)
        flags = self._rule_flags(mask)
        if implied_flag:
            flags |= {implied_flag}
        name = self._string() if mask & RuleField.NAME else ""
        rule = tree.GrammarRule(
            keyword, line, section, self._optional_set(mask, RuleField.TARGET), flags, name
        )
        if mask & RuleField.WORDFORM:
            rule.wordform = _checked(self.number(), self._grammar.tags)
        self._skip(mask, RuleField.VARIABLE_NAME, RuleField.VARIABLE_VALUE)
        rule.subreading = self._optional(mask, RuleField.SUBREADING)
        if rule.subreading & layout.NEGATIVE_SUBREADING:
            rule.subreading = -(rule.subreading ^ layout.NEGATIVE_SUBREADING)
        if "WITHCHILD" in flags:
            rule.children = self._optional_set(mask, RuleField.BESIDE_OR_CHILDREN)
        else:
            rule.beside = self._optional_set(mask, RuleField.BESIDE_OR_CHILDREN)
        rule.destination_children = self._optional_set(mask, RuleField.DESTINATION_CHILDREN)
        rule.main_list = self._optional_set(mask, RuleField.MAIN_LIST)
        rule.second_list = self._optional_set(mask, RuleField.SECOND_LIST)
        self._skip(mask, RuleField.NUMBER)
        rule.number = len(self._grammar.rules)
        if destination := self.number():
            rule.destination = self._context_of(destination)
        rule.destination_contexts = list(map(self._context_of, reversed(self._numbers())))
        rule.contexts = list(map(self._context_of, reversed(self._numbers())))
        if mask & RuleField.INNER_RULES:  # they are stored before it
            rules = self._grammar.rules
            rule.inner_rules = [rules[_checked(number, rules)] for number in self._numbers()]
            for inner in rule.inner_rules:
                inner.wordform = -1  # some releases stored a stray word here, which CG-3 ignores
        if rule.target < 0 or section < tree.NULL_SECTION:
            raise _Damaged("a rule has no target or no section")
        return rule
