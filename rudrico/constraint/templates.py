"""Spells templates out, so that the core sees only steps, links and alternatives."""

from __future__ import annotations

from dataclasses import replace

from rudrico.constraint import tree
from rudrico.constraint.checks import DEEPEST, contexts_in

_NEGATIONS = frozenset({"NOT", "NEGATE"})
_MOST_STEPS = 20_000


class Refused(Exception):
    """Its argument is the cause."""


def spelled_out(context: tree.Context) -> tree.Context:
    """In the result, only a step has a link: one after a template or an OR goes to each of its ends."""
    return _Speller().spell(context, None, None, 0)


class _Speller:
    def __init__(self) -> None:
        self._steps = 0

    def spell(
        self, context: tree.Context, then: tree.Context | None, position: tree.Context | None, depth: int
    ) -> tree.Context:
        """`then` is linked to the end, and `position` overrides that of the first step."""
        self._steps += 1
        if depth > DEEPEST:
            raise Refused(
                tree.not_built(f"a template that calls itself, or a chain of over {DEEPEST} links,")
            )
        if self._steps > _MOST_STEPS:
            raise Refused(f"with its templates spelled out, a context has more than {_MOST_STEPS:,} steps")
        link = self.spell(context.link, then, None, depth + 1) if context.link else then
        if context.template or context.alternatives:
            if link and context.overrides:
                raise Refused(tree.not_built("LINK after a template that has a position"))
            if context.link and _moves_origin([context.template, *context.alternatives]):
                raise Refused(tree.not_built("LINK after a group or a template that has `O` or `o`"))
            position = position or (context if context.overrides else None)
            inner = [context.template] if context.template else context.alternatives
            alternatives = [self.spell(each, link, position, depth + 1) for each in inner]
            # NOT before a group that has a link does nothing. For the others, see core/contexts.py.
            if "NOT" in context.flags and not context.link:
                return tree.Context(context.flags & _NEGATIONS, alternatives=alternatives)
            return tree.Context(context.flags & {"NEGATE"}, alternatives=alternatives)
        step = replace(context, link=link)
        if position:
            step.flags, step.offset = position.flags - _NEGATIONS, position.offset
            if _turns_back(step, 0, step.offset):
                raise Refused(
                    tree.not_built("a position before a template that looks back towards the target")
                )
            if step.offset and step.flags.isdisjoint({"*", "**", "@"}):
                step.flags |= {"**"}  # the template is sought from there on
            step.barrier = context.barrier if position.barrier < 0 else position.barrier
            if position.careful_barrier >= 0:
                step.careful_barrier = position.careful_barrier
        step.flags |= set() if context.link else {"ends"}
        return step


def _moves_origin(contexts: list[tree.Context | None]) -> bool:
    return any(not step.flags.isdisjoint("Oo") for step in contexts_in(filter(None, contexts)))


def _turns_back(step: tree.Context, offset: int, direction: int) -> bool:
    """Whether what follows a step can reach a word on its near side. CG-3 has tests of its own for that."""
    for inner in filter(None, [*step.alternatives, step.link]):
        reached = offset + inner.offset
        scans_back = not inner.flags.isdisjoint({"*", "**"}) and inner.offset * direction <= 0
        jumps = not inner.flags.isdisjoint("@x")
        if direction and (
            reached * direction < 0 or scans_back or jumps or _turns_back(inner, reached, direction)
        ):
            return True
    return False
