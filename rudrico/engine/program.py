"""A compiled rule set: plain data that can be cached, or sent to a worker as text.

Rules are numbered in the order in which they run, and a rule's number is its bit in every vector.
Their parts are numbered too, each once however many rules share it:

- an atom is a condition on one value, such as CAT='nou';
- a test is a set of atoms that one annotation must meet (or, for a filter, any of several such sets);
- a pattern is an alternative: tests that some, every, no or not every annotation must meet.
"""

from __future__ import annotations

import json
from bisect import bisect_right

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# How many places the vectors look at. A longer rule has its tail checked by the exact matcher.
WINDOW = 4
# A fifth vector stands in for the first at the start of a sentence, where rules with `^` take part.
OPENING = WINDOW

ALWAYS = 0  # the atom, and the test, that everything meets
ANNOTATED = 1  # the atom that every annotation meets
AMBIGUOUS = 1  # the test that stands for "has several annotations"

OFFSETS = ("LOW", "HIG")

_scan = json.JSONDecoder().raw_decode


def decode(record: str) -> Any:
    return _scan(record)[0]


class Program:
    """The tables that end in `_records` hold JSON, decoded on first use: a short run reads few of them."""

    size: int
    layer_starts: list[int]
    # Whether LOW and HIG matter to any rule, so that a reader must leave them in the annotations.
    sees_offsets: bool
    literals: dict[str, dict[str, list[int]]]  # name -> value -> atoms that list it
    regexes: dict[str, list[tuple[int, str, bool]]]  # name -> (atom, pattern, ignore case)
    negated: dict[str, list[int]]  # name -> atoms that hold when their values do not match
    # By atom, the tests indexed under it: [test, its atoms, is it about surfaces or lemmas?]
    atom_records: list[str]
    # By test, the patterns indexed under it: [pattern, facts needed, facts forbidden, is it about surfaces
    # or lemmas?, the rules that it serves at each place]
    test_records: list[str]
    rule_records: list[str]
    # Bit strings in hex. For each place: the rules that have ended before it, and those that want `$` there.
    ended: list[str]
    at_edge: list[str]
    loop_prone: str
    file_names: list[str]

    def __init__(self, fields: dict[str, Any]) -> None:
        vars(self).update(fields)

    def replaced(self, **fields: Any) -> Program:
        return Program({**vars(self), **fields})

    def layer_around(self, rule: int) -> range:
        """The numbers of the rules in this rule's layer."""
        index = bisect_right(self.layer_starts, rule)
        return range(self.layer_starts[index - 1], [*self.layer_starts[index : index + 1], self.size][0])

    def to_bytes(self) -> bytes:
        return json.dumps(vars(self), separators=(",", ":")).encode()

    @classmethod
    def from_bytes(cls, data: bytes) -> Program:
        return cls(json.loads(data))
