"""A compiled rule set: plain data that can be cached, or sent to a worker.

Rules are numbered in the order in which they run, and a rule's number is its bit in every vector.
Their parts are numbered too, each once however many rules share it:

- an atom is a condition on one value, such as CAT='nou';
- a clause is a set of atoms that one reading must meet;
- a test is a clause or, for a filter, any of several;
- a fact says that some reading meets a test (twice its number), or that all do (one more);
- a pattern is an alternative of an item: the facts that a word must have, and those that it must lack.
"""

from __future__ import annotations

import json
from array import array
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, pairwise

TYPE_CHECKING = False  # importing typing takes a tenth of a short run
if TYPE_CHECKING:
    from typing import Self

# How many places the vectors look at. A longer rule has its tail checked by the exact matcher.
WINDOW = 4

ALWAYS = 0  # the atom, and the test, that everything meets
ANNOTATED = 1  # the atom that every reading meets
AMBIGUOUS = 1  # the test that stands for "has several readings"

# Numbered lists of numbers: where each starts, and all of them one after another.
Table = tuple["array[int]", "array[int]"]


def table_of(lists: Iterable[Sequence[int]]) -> Table:
    own = list(lists)
    return array("i", accumulate(map(len, own), initial=0)), array("i", chain.from_iterable(own))


class Compiled:
    """Fields of plain data, tables of numbers and records of bytes, which are quick to store and to load."""

    tables: dict[str, Table]
    records: bytes
    record_starts: array[int]
    grammars: list[Grammar]

    def __init__(self, fields: dict[str, object]) -> None:
        vars(self).update({"grammars": [], **fields})

    def replaced(self, **fields: object) -> Self:
        return type(self)({**vars(self), **fields})

    def to_bytes(self) -> bytes:
        """A line of JSON, then the arrays as they lie in memory, then the grammars and the records."""
        arrays = [self.record_starts, *chain.from_iterable(self.tables.values())]
        grammars = [grammar.to_bytes() for grammar in self.grammars]
        fields = {**vars(self), "tables": list(self.tables), "records": None, "record_starts": None}
        fields["grammars"] = list(map(len, grammars))
        head = json.dumps([fields, list(map(len, arrays))], separators=(",", ":")).encode()
        return b"".join([head, b"\n", *arrays, *grammars, self.records])

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        at = data.index(b"\n") + 1
        fields, lengths = json.loads(data[:at])
        arrays = [array("i") for _ in lengths]
        for own, length in zip(arrays, lengths, strict=True):
            own.frombytes(memoryview(data)[at : at + length * own.itemsize])
            at += length * own.itemsize
        bounds = list(accumulate(fields["grammars"], initial=at))
        fields["grammars"] = [Grammar.from_bytes(data[start:stop]) for start, stop in pairwise(bounds)]
        tables = dict(zip(fields["tables"], zip(arrays[1::2], arrays[2::2], strict=True), strict=True))
        return cls({**fields, "tables": tables, "records": data[bounds[-1] :], "record_starts": arrays[0]})


class Grammar(Compiled):
    """A compiled Constraint Grammar. constraint/lowering.py says what its tables hold."""

    file_number: int
    after: int  # how many of the program's rules run before it
    size: int
    stages: list[int]  # where the rules before the sections end, then those of each section
    tags: list[str]
    literals: list[int]  # the tags that are met by their own text
    always: list[int]  # `*`, and those that only a rule at work can decide
    caseless: list[int]
    numerics: list[int]
    match_all: list[int]
    # The tag, its pattern, whether it ignores case, and the outline that constraint/patterns.py gives it.
    patterns: list[tuple[int, str, bool, str, str, str, str]]
    metas: list[tuple[int, str, bool]]
    variables: list[int]
    varstrings: list[tuple[int, str, list[tuple[str, int]]]]  # the tag, its suffix and its placeholders
    delimiters: int
    soft_delimiters: int
    mapping_prefix: str
    reopened: list[str]
    first_part_leads: bool
    spans: bool  # whether a context can look into another window
    keeps_marks: bool  # whether a rule has SUB:*

    def place_of(self, rule: int) -> tuple[str, int, str]:
        """Its file, line and name. These are the records, as most runs never read them."""
        record = self.records[self.record_starts[rule] : self.record_starts[rule + 1]]
        line, file, name = record.decode().split("\0", 2)
        return file, int(line), name


class Program(Compiled):
    size: int
    layer_starts: list[int]
    file_names: list[str]
    # Whether LOW and HIG matter to any rule, so that a reader must leave them in the readings.
    sees_offsets: bool
    atom_count: int
    names: list[str]  # of the properties that rules test, `surface` and `lemma` among them
    made_names: list[str]  # of those that rules set
    warnings: list[tuple[int, int, int, str]]  # the file's number, the line, the column and the message
    # The files that rule files name: the rule file's number, the path from it, and a digest of the content.
    dependencies: list[tuple[int, str, str]]
    regexes: dict[str, list[tuple[int, str, bool]]]  # name -> (atom, pattern, ignore case)
    negated: dict[str, list[int]]  # name -> atoms that hold when their values do not match
    # Sets of rules, as the bytes of a bitarray in hex. For each place: those that have ended before it, and
    # those that want `$` there.
    ended: list[str]
    at_edge: list[str]
    anchored: str  # those with `^`
    loop_prone: str
    # `clauses_under` an atom and `patterns_under` a fact index each thing by its rarest part. The first list
    # of a test's two has the patterns that name no surface or lemma, and the second the others.
    # `clause_atoms`, `clause_tests`, `needed` and `forbidden` say what each is made of, `served` has the
    # rules of each pattern at each place, and `word_tests` is one list: 1 for a test on surfaces or lemmas.
    # The literal values are a hash table of this kind too, so that a long word list takes no time to load:
    # `literal_buckets` has their numbers by their keys' CRC-32, and `literal_atoms` the atoms that list each.
    tables: dict[str, Table]
    # Each rule's record, a line of JSON that is read on first use: a short run reads few of them.
    # After them come the literals' keys: the name, a NUL and the value.
    records: bytes
    record_starts: array[int]

    def layer_around(self, rule: int) -> range:
        """The numbers of the rules in this rule's layer."""
        index = bisect_right(self.layer_starts, rule)
        return range(self.layer_starts[index - 1], [*self.layer_starts[index : index + 1], self.size][0])
