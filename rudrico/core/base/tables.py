"""How compiled rules are held: as plain data that loads in the time that it takes to read it.

A run with a warm cache must start at once, however many rules there are. So nothing is built for a rule
until it is needed. What is looked up by number is a table of integers, which is used as it lies in memory.
What is read once for a rule is a record of bytes, decoded on first use. The few small fields are JSON.

    | a line of JSON | record starts | each table's starts and cells | nested programs | records |

Integers are in the machine's byte order. That is safe because the bytes only ever go to the rule cache, whose
key has the byte order and this package's source in it, or to a worker of the same release.
"""

from __future__ import annotations

import json
from array import array
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain

from rudrico.core.base.integers import IntLists

TYPE_CHECKING = False  # importing typing takes a tenth of a short run
if TYPE_CHECKING:
    from typing import Any, Self

# The `starts` and the `cells` of an IntLists.
Table = tuple["array[int]", "array[int]"]


def starts_of(parts: Iterable[Sequence[int]]) -> array[int]:
    """Where each starts when they are put end to end, and then where the last one stops."""
    return array("i", list(accumulate(map(len, parts), initial=0)))


def table_of(lists: Sequence[Sequence[int]]) -> Table:
    return starts_of(lists), array("i", list(chain.from_iterable(lists)))


def record_of(fields: dict[int, Any]) -> list[Any]:
    """A record from the values of its fields, which a layout.py numbers from 0. None may be missing."""
    return [fields[field] for field in range(len(fields))]


def flags_of(conditions: dict[int, Any]) -> int:
    """The flags whose conditions are true, as one number."""
    flags = 0
    for flag, condition in conditions.items():
        if condition:
            flags |= flag
    return flags


def loaded(compiled: Compiled, name: str) -> IntLists:
    starts, cells = compiled.tables[name]
    lists = IntLists()
    lists.load(starts, cells)
    return lists


class Compiled:
    """Any attribute but these three, and the one that `nested_field` names, must be fit for JSON."""

    tables: dict[str, Table]
    records: bytes
    record_starts: array[int]

    nested_field = ""  # the attribute, if there is one, that holds a list of other Compiled objects

    def __init__(self, fields: dict[str, object]) -> None:
        vars(self).update(fields)

    def replaced(self, **fields: object) -> Self:
        return type(self)({**vars(self), **fields})

    def record(self, number: int) -> bytes:
        return self.records[self.record_starts[number] : self.record_starts[number + 1]]

    def to_bytes(self) -> bytes:
        fields = dict(vars(self))
        records = fields.pop("records")
        tables = fields.pop("tables")
        arrays = [fields.pop("record_starts"), *chain.from_iterable(tables.values())]
        nested = [each.to_bytes() for each in fields.pop(self.nested_field, ())]
        head = {
            "fields": fields,
            "table_names": list(tables),
            "array_lengths": list(map(len, arrays)),
            "nested_sizes": list(map(len, nested)),
        }
        return b"".join([json.dumps(head, separators=(",", ":")).encode(), b"\n", *arrays, *nested, records])

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        at = data.index(b"\n") + 1
        head = json.loads(data[:at])
        arrays = []
        for length in head["array_lengths"]:
            cells = array("i")
            cells.frombytes(memoryview(data)[at : at + length * cells.itemsize])
            arrays.append(cells)
            at += length * cells.itemsize
        nested = []
        for size in head["nested_sizes"]:
            nested.append(cls.nested_from_bytes(data[at : at + size]))
            at += size
        fields = head["fields"]
        fields["record_starts"] = arrays.pop(0)
        fields["tables"] = {name: (arrays.pop(0), arrays.pop(0)) for name in head["table_names"]}
        fields["records"] = data[at:]
        if cls.nested_field:
            fields[cls.nested_field] = nested
        return cls(fields)

    @staticmethod
    def nested_from_bytes(data: bytes) -> Compiled:
        raise ValueError("nothing can be nested in this")
