"""Spells templates out, so that the core sees only tests, links and alternatives.

A call of a template becomes a choice with one alternative. A link after a choice must count from wherever the
chosen alternative ended, so it is copied to the end of each:

    ((1 A) OR (2 B)) LINK 1 C      becomes      (1 A LINK 1 C) OR (2 B LINK 1 C)

In the result, only a test with a set has a link. Copying can multiply the tests, so their number is limited.
"""

from __future__ import annotations

from rudrico.constraint import tree
from rudrico.constraint.checks import DEEPEST, contexts_in

WRITTEN_WITHOUT_LINK = "written without link"  # a flag for the tests that were, since NOT treats them apart
_NEGATIONS = frozenset({"NOT", "NEGATE"})
_MOST_TESTS = 20_000


class Refused(Exception):
    """Its argument is the cause."""


def spelled_out(context: tree.Context) -> tree.Context:
    return _TemplateSpeller().spell(context, None, None, 0)


class _TemplateSpeller:
    def __init__(self) -> None:
        self._test_count = 0

    def spell(
        self, context: tree.Context, then: tree.Context | None, position: tree.Context | None, depth: int
    ) -> tree.Context:
        """`then` is linked to the end, and `position` overrides that of the first test."""
        self._test_count += 1
        if depth > DEEPEST:
            raise Refused(
                tree.not_built(f"a template that calls itself, or a chain of over {DEEPEST} links,")
            )
        if self._test_count > _MOST_TESTS:
            raise Refused(f"with its templates spelled out, a context has more than {_MOST_TESTS:,} steps")
        link = self.spell(context.link, then, None, depth + 1) if context.link else then
        if context.template or context.alternatives:
            return self._choice(context, link, position, depth)
        test = tree.Context(
            context.flags,
            context.offset,
            context.subreading,
            context.wanted,
            context.barrier,
            context.careful_barrier,
            link=link,
        )
        if position:
            _override(test, position)
        if not context.link:
            test.flags |= {WRITTEN_WITHOUT_LINK}
        return test

    def _choice(
        self, context: tree.Context, link: tree.Context | None, position: tree.Context | None, depth: int
    ) -> tree.Context:
        if link and context.overrides:
            raise Refused(tree.not_built("LINK after a template that has a position"))
        inner = [context.template] if context.template else context.alternatives
        if context.link and _moves_origin([*inner, *context.alternatives]):
            raise Refused(tree.not_built("LINK after a group or a template that has `O` or `o`"))
        if context.overrides and not position:
            position = context
        alternatives = [self.spell(each, link, position, depth + 1) for each in inner]
        # A quirk: NOT before a group that has a link does nothing. core/cg/contexts.py has the other case.
        negations = {"NEGATE"} if context.link else _NEGATIONS
        return tree.Context(context.flags & negations, alternatives=alternatives)


def _override(test: tree.Context, position: tree.Context) -> None:
    test.flags = position.flags - _NEGATIONS
    test.offset = position.offset
    if _turns_back(test, 0, test.offset):
        raise Refused(tree.not_built("a position before a template that looks back towards the target"))
    if test.offset and not test.scans and "@" not in test.flags:
        test.flags |= {"**"}  # the template is sought from there on
    if position.barrier >= 0:
        test.barrier = position.barrier
    if position.careful_barrier >= 0:
        test.careful_barrier = position.careful_barrier


def _moves_origin(contexts: list[tree.Context]) -> bool:
    return any(not test.flags.isdisjoint("Oo") for test in contexts_in(contexts))


def _turns_back(test: tree.Context, offset: int, direction: int) -> bool:
    """Whether what follows a test can reach a cohort on its near side. CG-3 has its own checks for that."""
    if not direction:
        return False
    for inner in filter(None, [*test.alternatives, test.link]):
        reached = offset + inner.offset
        scans_back = inner.scans and inner.offset * direction <= 0
        jumps = not inner.flags.isdisjoint("@x")
        if reached * direction < 0 or scans_back or jumps or _turns_back(inner, reached, direction):
            return True
    return False
