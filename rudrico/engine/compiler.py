"""A checked rule set to a program."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from bitarray import bitarray

from rudrico.engine.lowering import Lowering
from rudrico.engine.program import OPENING, WINDOW, Program
from rudrico.engine.tables import Tables, encode
from rudrico.language import tree


def compile_rule_set(rule_set: tree.RuleSet) -> Program:
    return compile_rules(rule_set.rules, [file.source.name for file in rule_set.files])


def compile_rules(
    rules: Sequence[tree.CheckedRule], file_names: Sequence[str], *, for_probing: bool = False
) -> Program:
    """`for_probing` keeps what `Engine.probe` needs, at the cost of speed."""
    tables = Tables()
    ended = [bitarray(len(rules)) for _ in range(WINDOW)]
    at_edge = [bitarray(len(rules)) for _ in range(WINDOW)]
    loop_prone = bitarray(len(rules))
    sees_offsets = False
    records = []
    for bit, checked in enumerate(rules):
        rule = checked.rule
        lowering = Lowering(rule, tables)
        for place, indexes in enumerate(_steps_by_place(lowering.steps)):
            past_last = len(lowering.steps) in indexes
            at_edge[place][bit] = past_last
            ended[place][bit] = (past_last and not rule.at_end) or (place > 0 and ended[place - 1][bit])
            if place > 0 and at_edge[place - 1][bit]:
                at_edge[place][bit] = 1
            vector = OPENING if rule.at_start and not place else place
            for index in indexes - {len(lowering.steps)}:
                for pattern, _ in lowering.steps[index][1]:
                    tables.serve(pattern, vector, bit)
        loop_prone[bit] = lowering.is_loop_prone
        sees_offsets |= lowering.sees_offsets
        where = [checked.file_number, *checked.source.position(rule.at), rule.name, rule.end - rule.at]
        records.append(encode({**lowering.record(for_probing), "where": where}))
    return Program(
        {
            **tables.fields(),
            "size": len(rules),
            "layer_starts": [
                bit for bit, rule in enumerate(rules) if not bit or rule.layer != rules[bit - 1].layer
            ],
            "sees_offsets": sees_offsets,
            "rule_records": records,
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
