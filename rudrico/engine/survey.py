"""Where a rule with `*` can match in a sentence, kept up to date with one bit a position.

Such a rule can look arbitrarily far. Scanning again from every start after every edit would take cubic
time on a long sentence; here an edit costs a few operations on integers. Variables are ignored, so for
a rule that has them this is only a filter.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from rudrico.engine.nodes import Node
    from rudrico.engine.rule import CompiledRule, Step


def _accepted(step: Step, nodes: Sequence[Node]) -> int:
    rejects = step.patterns.isdisjoint
    return int("".join(["0" if rejects(node.kind.patterns) else "1" for node in reversed(nodes)]), 2)


def _spliced(mask: int, position: int, removed: int, added: int, middle: int) -> int:
    return (
        mask & ((1 << position) - 1) | middle << position | mask >> (position + removed) << (position + added)
    )


def positions(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class Survey:
    __slots__ = ("_accepts", "_bodies", "_count", "_passed_over", "_rule", "_starts")

    def __init__(self, rule: CompiledRule, nodes: Sequence[Node], count: int) -> None:
        self._rule = rule
        self._count = count
        self._accepts = [_accepted(step, nodes) for step in rule.steps]
        self._passed_over = 0
        self._solve()

    def _solve(self) -> None:
        rule = self._rule
        rest = 1 << self._count if rule.at_end else (2 << self._count) - 1
        for index in range(len(rule.steps) - 1, -1, -1):
            accepts, repeat = self._accepts[index], rule.steps[index].repeat
            if repeat == "*":
                stride = 1
                while accepts:
                    rest |= accepts & rest >> stride
                    accepts &= accepts >> stride
                    stride *= 2
            else:
                rest = accepts & rest >> 1 | (rest if repeat else 0)
            if index == rule.left:
                self._bodies = rest
        self._starts = rest

    def allows(self, start: int) -> bool:
        """Whether the rule can match here. If not, `update` reports the start once it can."""
        if self._starts >> start & 1:
            return True
        self._passed_over |= 1 << start
        return False

    def body_positions(self, start: int) -> Iterator[int]:
        reached = 1 << start
        for step, accepts in zip(self._rule.steps[: self._rule.left], self._accepts, strict=False):
            if step.repeat == "*":
                # The carry of the addition runs to the end of each stretch that the item accepts.
                reached |= ((reached & accepts) + accepts) ^ accepts
            else:
                reached = (reached & accepts) << 1 | (reached if step.repeat else 0)
        return positions(reached & self._bodies)

    def update(self, position: int, removed: int, added: Sequence[Node]) -> Iterator[int]:
        """Takes in an edit, and gives the starts that were passed over and can match now."""
        self._count += len(added) - removed
        self._accepts = [
            _spliced(accepts, position, removed, len(added), _accepted(step, added))
            for step, accepts in zip(self._rule.steps, self._accepts, strict=True)
        ]
        self._solve()
        passed_over = _spliced(self._passed_over, position, removed, len(added), 0)
        self._passed_over = passed_over & ~self._starts
        return positions(passed_over & self._starts)
