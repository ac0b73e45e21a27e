"""The dependency tree: the rules that change it, and the cohorts that `p`, `c` and `s` go to.

The whole tree is each cohort's `parent`, and the root is the window's `>>>`. Children are found by looking
through the windows in sight, which are short, so there is nothing else to keep in step when cohorts move.

A cohort need not have a parent, and with ALLOWLOOP or in the input, parents can form a ring. So every walk
upwards is bounded.

A quirk: after REMPARENT and SWITCHPARENT, the old parent still takes a cohort for its child. So `c`, `cc`
and `s` go by its `former_parents` too, while `p` and the output have only the new one.
"""

from __future__ import annotations

from rudrico.core.cg import keywords, layout
from rudrico.core.cg.classes import ReadingClasses
from rudrico.core.cg.cohorts import Cohort, Window
from rudrico.core.cg.matches import RuleMatch
from rudrico.core.cg.rules import CgRule, ContextualTest
from rudrico.core.cg.settings import RunSettings

_LONGEST_PATH = 1000  # to the root. One that is longer is taken for a ring.


class Dependencies:
    def __init__(self, classes: ReadingClasses, settings: RunSettings) -> None:
        self._classes = classes
        self._allows_loops = settings.dep_allow_loops
        self._refuses_crossing = settings.dep_no_crossing
        self.is_in_use = False
        self.has_spanned = False

    def perform(self, rule: CgRule, match: RuleMatch) -> int:
        if rule.action in (keywords.SETPARENT, keywords.SETCHILD):
            is_parent = (rule.action == keywords.SETPARENT) != rule.is_reversed
            if is_parent:
                return self._attach(rule, match, match.cohort, match.destination)
            return self._attach(rule, match, match.destination, match.cohort)
        if rule.action == keywords.SWITCHPARENT:
            return self._switch_parent(rule, match)
        if rule.action == keywords.REMPARENT:
            if match.cohort.parent is None:
                return layout.NOTHING
            _leave_parent(match.cohort, None)
            match.note_act(rule)
            return layout.LINKED
        raise rule.without_handler()

    def _attach(self, rule: CgRule, match: RuleMatch, child: Cohort, parent: Cohort) -> int:
        self.is_in_use = True
        may_loop = rule.allows_loop or self._allows_loops
        if not may_loop and _would_loop(child, parent):
            match.refusal = layout.WOULD_LOOP
            return layout.NOTHING
        if self._refuses_crossing and not rule.allows_crossing and _would_cross(child, parent):
            match.refusal = layout.WOULD_CROSS
            return layout.NOTHING
        set_parent(child, parent)
        self.has_spanned = self.has_spanned or child.window is not parent.window
        match.note_act(rule)
        return layout.LINKED

    def _switch_parent(self, rule: CgRule, match: RuleMatch) -> int:
        """The cohort takes its parent's place. WITHCHILD says which of its siblings become its children."""
        parent = match.cohort.parent
        if parent is None:
            return layout.NOTHING
        for sibling in children_of(parent) if rule.children >= 0 else ():
            if sibling is not match.cohort and self._meets(sibling, rule.children):
                _leave_parent(sibling, match.cohort)
        _leave_parent(match.cohort, parent.parent)
        _leave_parent(parent, match.cohort)
        match.note_act(rule)
        return layout.LINKED

    def with_children(self, cohort: Cohort, set_number: int) -> list[Cohort]:
        """For WITHCHILD: itself, and the children that meet the set with all their descendants, in order."""
        cohorts = [cohort]
        if set_number >= 0:
            for child in children_of(cohort):
                if self._meets(child, set_number):
                    cohorts += [child, *_descendants(child)]
        return in_order([each for each in cohorts if each in cohort.window.cohorts])

    def _meets(self, cohort: Cohort, set_number: int) -> bool:
        for reading in cohort.visible:
            if self._classes.has(reading.class_at, set_number):
                return True
        return False


def set_parent(child: Cohort, parent: Cohort | None) -> None:
    if child.former_parents is not None and child.parent in child.former_parents:
        child.former_parents.remove(child.parent)
    child.parent = parent
    child.is_relinked = True


def _leave_parent(child: Cohort, new_parent: Cohort | None) -> None:
    """The old one is not told."""
    old_parent = child.parent
    set_parent(child, new_parent)
    if old_parent is not None:
        child.former_parents = [*(child.former_parents or ()), old_parent]


def hand_over_children(cohort: Cohort, heir: Cohort) -> None:
    for child in _claimed_children(cohort):
        set_parent(child, heir)


def descends_from(cohort: Cohort, other: Cohort) -> bool:
    ancestor = cohort.parent
    steps = 0
    while ancestor is not None and ancestor is not other and ancestor.at and steps < _LONGEST_PATH:
        ancestor = ancestor.parent
        steps += 1
    return ancestor is other


def parent_outside(cohort: Cohort, cohorts: list[Cohort]) -> Cohort | None:
    """Its nearest ancestor that is none of these."""
    for ancestor in _ancestors(cohort):
        if ancestor not in cohorts:
            return ancestor
    return None


def _would_loop(child: Cohort, parent: Cohort) -> bool:
    """A branch that is there already makes no new ring."""
    return child is parent or (child.parent is not parent and descends_from(parent, child))


def _would_cross(child: Cohort, parent: Cohort) -> bool:
    """A quirk: the only crossing that CG-3 sees is that of a branch over its own parent's parent."""
    grandparent = parent.parent
    if grandparent is None:
        return False
    if child.precedes(parent):
        return child.precedes(grandparent) and grandparent.precedes(parent)
    return parent.precedes(grandparent) and grandparent.precedes(child)


def children_of(parent: Cohort) -> list[Cohort]:
    children = []
    for cohort in _claimed_children(parent):
        if cohort.parent is parent:
            children.append(cohort)
    return children


def _claimed_children(parent: Cohort) -> list[Cohort]:
    """Its children, and those that it still takes for such."""
    children = []
    for window in parent.window.in_sight():
        for cohort in window.cohorts_in_reach():
            if cohort.parent is parent or (
                cohort.former_parents is not None and parent in cohort.former_parents
            ):
                children.append(cohort)
    return children


def _any_has_former_parents(at_work: Window) -> bool:
    for window in at_work.in_sight():
        for cohort in window.cohorts:
            if cohort.former_parents is not None:
                return True
    return False


def _claimed_descendants(cohort: Cohort) -> list[Cohort]:
    """Walking up from each cohort is quicker, and will do where none has a former parent."""
    if not _any_has_former_parents(cohort.window):
        return _descendants(cohort)
    descendants = _claimed_children(cohort)
    for descendant in descendants:  # the list grows meanwhile
        for child in _claimed_children(descendant):
            if child not in descendants:
                descendants.append(child)
    return in_order(descendants)


def _descendants(cohort: Cohort) -> list[Cohort]:
    descendants = []
    for window in cohort.window.in_sight():
        for other in window.cohorts_in_reach():
            if other is not cohort and descends_from(other, cohort):
                descendants.append(other)
    return descendants


def _ancestors(cohort: Cohort) -> list[Cohort]:
    """The nearest first."""
    ancestors: list[Cohort] = []
    ancestor = cohort.parent
    while ancestor is not None and ancestor not in ancestors:
        ancestors.append(ancestor)
        ancestor = ancestor.parent
    return ancestors


def relatives(test: ContextualTest, start: Cohort) -> list[Cohort]:
    """The cohorts that a test with `p`, `c` or `s` is to try, in that order."""
    if test.reach == layout.TO_PARENT and not test.is_transitive:
        cohorts: list[Cohort] = []
        for cohort in _ancestors(start):
            if not _can_reach(test, start, cohort) or (cohorts and not test.scans):
                break
            cohorts.append(cohort)
        return _while_going_on(test, on_sides(test, start, cohorts))
    if test.reach == layout.TO_PARENT:
        cohorts = in_order(_ancestors(start))
    elif test.reach == layout.TO_CHILDREN:
        cohorts = _claimed_descendants(start) if test.is_transitive else _claimed_children(start)
    else:
        cohorts = [] if start.parent is None else _claimed_children(start.parent)
    if not test.is_transitive and start in cohorts:
        cohorts.remove(start)
    cohorts = [cohort for cohort in cohorts if _can_reach(test, start, cohort)]
    cohorts = on_sides(test, start, cohorts)
    if test.is_rightmost:
        cohorts.reverse()
    return _while_going_on(test, cohorts) if test.is_transitive else cohorts


def _while_going_on(test: ContextualTest, cohorts: list[Cohort]) -> list[Cohort]:
    """A quirk: with `l`, each must lie left of the one before. So `lcc` tries only the leftmost."""
    if test.only_left or test.only_right:
        for at in range(1, len(cohorts)):
            if cohorts[at].precedes(cohorts[at - 1]) != test.only_left:
                return cohorts[:at]
    return cohorts


def on_sides(test: ContextualTest, start: Cohort, cohorts: list[Cohort]) -> list[Cohort]:
    """Those that `l` and `r` leave. With either of them, S puts the start among them."""
    if not test.only_left and not test.only_right:
        return cohorts
    chosen = []
    for cohort in cohorts:
        if cohort.precedes(start) if test.only_left else start.precedes(cohort):
            chosen.append(cohort)
    return in_order([*chosen, start]) if test.includes_self else chosen


def _can_reach(test: ContextualTest, start: Cohort, cohort: Cohort) -> bool:
    if not cohort.is_in_reach():
        return False
    if cohort.window is start.window:
        return True
    return test.spans_left if cohort.precedes(start) else test.spans_right


def in_order(cohorts: list[Cohort]) -> list[Cohort]:
    """Each once, from left to right. They are few, and mostly in order already."""
    ordered: list[Cohort] = []
    for cohort in cohorts:
        at = len(ordered)
        while at and cohort.precedes(ordered[at - 1]):
            at -= 1
        if not at or ordered[at - 1] is not cohort:
            ordered.insert(at, cohort)
    return ordered
