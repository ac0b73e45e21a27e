"""A checked rule set to a program."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

from bitarray import bitarray

from rudrico.core.program import WINDOW, Program
from rudrico.engine.lowering import Lowering
from rudrico.engine.tables import Tables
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
    warnings += [(number, 0, 0, message) for number, message in rule_set.guesses]
    return program.replaced(warnings=sorted(warnings), dependencies=rule_set.dependencies)


def compile_rules(
    rules: Sequence[tree.CheckedRule], file_names: Sequence[str], *, for_probing: bool = False
) -> Program:
    """`for_probing` keeps what `Engine.probe` needs, at the cost of speed."""
    tables = Tables()
    none = bitarray(len(rules), endian="little")
    ended, at_edge = ([none.copy() for _ in range(WINDOW)] for _ in range(2))
    anchored, loop_prone = none.copy(), none.copy()
    sees_offsets = False
    records = []
    made_names: set[str] = set()
    for bit, checked in enumerate(rules):
        rule = checked.rule
        lowering = Lowering(rule, tables)
        for place, indexes in enumerate(_steps_by_place(lowering.steps)):
            past_last = len(lowering.steps) in indexes
            at_edge[place][bit] = past_last
            ended[place][bit] = (past_last and not rule.at_end) or (place > 0 and ended[place - 1][bit])
            if place > 0 and at_edge[place - 1][bit]:
                at_edge[place][bit] = 1
            for index in indexes - {len(lowering.steps)}:
                for pattern, _ in lowering.steps[index][1]:
                    tables.serve(pattern, place, bit)
        anchored[bit] = rule.at_start
        loop_prone[bit] = lowering.is_loop_prone
        sees_offsets |= lowering.sees_offsets
        made_names.update(condition.name for condition in lowering.new_values)
        where = [checked.file_number, *checked.source.position(rule.at), rule.name, rule.end - rule.at]
        records.append(_encode([where, *lowering.record(for_probing)]).encode())
    return Program(
        {
            **tables.fields(records),
            "made_names": sorted(made_names),
            "warnings": [],
            "dependencies": [],
            "size": len(rules),
            "layer_starts": [
                bit for bit, rule in enumerate(rules) if not bit or rule.layer != rules[bit - 1].layer
            ],
            "sees_offsets": sees_offsets,
            "anchored": anchored.tobytes().hex(),
            "ended": [vector.tobytes().hex() for vector in ended],
            "at_edge": [vector.tobytes().hex() for vector in at_edge],
            "loop_prone": loop_prone.tobytes().hex(),
            "file_names": list(file_names),
        }
    )


def _steps_by_place(steps: list[list[Any]]) -> list[set[int]]:
    """For each place in the window, the steps that may stand there. `len(steps)` is the rule's end."""
    places = []
    current = {0}
    for _ in range(WINDOW):
        for index, step in enumerate(steps):
            if index in current and step[0]:
                current.add(index + 1)
        places.append(current)
        current = {index + (steps[index][0] != "*") for index in current if index < len(steps)}
    return places
