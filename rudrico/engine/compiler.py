"""A checked rule set to a program: the records of its rules, the indexes, and the sets of rules.

core/rewrite/layout.py describes what is made here. A rule's bit is set for a pattern at each place of the
window where an item with that pattern can stand. After an optional item that is more than one place.
"""

from __future__ import annotations

import json
from collections.abc import Sequence

from bitarray import bitarray

from rudrico.core.program import Program
from rudrico.core.rewrite import layout
from rudrico.engine.indexes import RuleIndexes
from rudrico.engine.lowering import Record, RuleLowering
from rudrico.language import tree
from rudrico.language.typos import likely_typos

_encode = json.JSONEncoder(separators=(",", ":")).encode


def compile_rule_set(rule_set: tree.RuleSet) -> Program:
    program = compile_rules(rule_set.rules, [file.source.name for file in rule_set.files])
    warnings = [
        (checked.file_number, *checked.source.position(at), message)
        for checked in rule_set.rules
        for at, message in likely_typos(checked.rule)
    ]
    for number, at, message in rule_set.doubts:
        line, column = (0, 0) if at is None else rule_set.files[number].source.position(at)
        warnings.append((number, line, column, message))
    return program.replaced(warnings=sorted(warnings), dependencies=rule_set.dependencies)


def compile_rules(
    rules: Sequence[tree.CheckedRule], file_names: Sequence[str], *, for_probing: bool = False
) -> Program:
    """`for_probing` keeps what `Engine.probe` needs, at the cost of speed."""
    indexes = RuleIndexes()
    no_rules = bitarray(len(rules), endian="little")
    ended = [no_rules.copy() for _ in range(layout.WINDOW)]
    at_edge = [no_rules.copy() for _ in range(layout.WINDOW)]
    anchored = no_rules.copy()
    loop_prone = no_rules.copy()
    sees_offsets = False
    records = []
    made_names: set[str] = set()
    for number, checked in enumerate(rules):
        lowering = RuleLowering(checked, indexes)
        items = lowering.items
        may_be_over = False  # whether all the rule's items can lie before the place
        for place, standing in enumerate(_items_by_place(items)):
            may_be_over |= len(items) in standing
            at_edge[place][number] = may_be_over
            ended[place][number] = may_be_over and not checked.rule.at_end
            for index in standing - {len(items)}:
                for alternative in items[index][layout.ITEM_ALTERNATIVES]:
                    indexes.serve(alternative[layout.ALTERNATIVE_PATTERN], place, number)
        anchored[number] = checked.rule.at_start
        loop_prone[number] = lowering.is_loop_prone
        sees_offsets |= lowering.sees_offsets
        made_names.update(condition.name for condition in lowering.new_values)
        records.append(_encode(lowering.record(for_probing)).encode())
    return Program(
        {
            **indexes.fields(records),
            "size": len(rules),
            "layer_starts": [
                number
                for number, rule in enumerate(rules)
                if number == 0 or rule.layer != rules[number - 1].layer
            ],
            "file_names": list(file_names),
            "sees_offsets": sees_offsets,
            "made_names": sorted(made_names),
            "ended": [vector.tobytes().hex() for vector in ended],
            "at_edge": [vector.tobytes().hex() for vector in at_edge],
            "anchored": anchored.tobytes().hex(),
            "loop_prone": loop_prone.tobytes().hex(),
            "grammars": [],
            "warnings": [],
            "dependencies": [],
        }
    )


def _items_by_place(items: list[Record]) -> list[set[int]]:
    """For each place in the window, the items that may stand there. `len(items)` is the rule's end."""
    repeats = [item[layout.ITEM_REPEAT] for item in items]
    places = []
    standing = {0}
    for _ in range(layout.WINDOW):
        for index, repeat in enumerate(repeats):
            if index in standing and repeat != layout.ONCE:
                standing.add(index + 1)  # it may take no word
        places.append(standing)
        standing = {
            index if repeats[index] == layout.STAR else index + 1 for index in standing if index < len(items)
        }
    return places
