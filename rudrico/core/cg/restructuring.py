"""The rules that add, remove and move cohorts, or end the window.

Each leaves its window numbered, and every new reading with its class. None acts on `>>>`, which a context
with `A` may have reached, or on a cohort in hidden parentheses. A removed cohort stays behind the one before
it, out of the rules' sight, because the text after it must still be written.

A window can hold several sentences, and each cohort belongs to one. A new cohort joins the sentence of the
one beside it, and a sentence's count of unfinished cohorts must follow every such change.
"""

from __future__ import annotations

from rudrico.core.cg import dependencies, keywords, layout
from rudrico.core.cg.actions import Actions
from rudrico.core.cg.classes import ReadingClasses
from rudrico.core.cg.cohorts import (
    Cohort,
    CohortCounter,
    CohortPrototype,
    ReadingLine,
    Window,
    print_order_of,
)
from rudrico.core.cg.dependencies import Dependencies
from rudrico.core.cg.matches import RuleMatch
from rudrico.core.cg.recipes import OLD_PARENT, CohortRecipe, cohorts_in, readings_in
from rudrico.core.cg.relations import Relations
from rudrico.core.cg.rules import CgRule
from rudrico.core.cg.tag_syntax import WINDOW_END


class Restructuring:
    def __init__(
        self,
        classes: ReadingClasses,
        actions: Actions,
        tree: Dependencies,
        relations: Relations,
        attaches_added: bool,
    ) -> None:
        self._classes = classes
        self._actions = actions
        self._dependencies = tree
        self._relations = relations
        self.counter = CohortCounter()
        self._attaches_added = attaches_added

    def perform(self, rule: CgRule, match: RuleMatch) -> int:
        """It can raise WrongRecipe."""
        if match.cohort.at == 0 or match.cohort.is_hidden:
            return layout.NOTHING
        if rule.destination is not None and match.destination.is_hidden:
            return layout.NOTHING
        if rule.action == keywords.DELIMIT:
            return self._delimit(rule, match)
        if rule.action == keywords.ADDCOHORT:
            return self._add(rule, match)
        if rule.action == keywords.REMCOHORT:
            return self._remove(rule, match)
        if rule.action == keywords.COPYCOHORT:
            return self._copy(rule, match)
        if rule.action == keywords.SPLITCOHORT:
            return self._split(rule, match)
        if rule.action == keywords.MERGECOHORTS:
            return self._merge(rule, match)
        if rule.action == keywords.MOVE:
            return self._move(rule, match)
        if rule.action == keywords.SWITCH:
            return self._switch(rule, match)
        raise rule.without_handler()

    def _delimit(self, rule: CgRule, match: RuleMatch) -> int:
        if match.cohort is match.cohort.window.last() or match.target is match.target.window.last():
            return layout.NOTHING
        match.note_act(rule)
        return layout.DELIMITED

    def _add(self, rule: CgRule, match: RuleMatch) -> int:
        cohort = match.cohort
        old_last = cohort.window.last()
        edge = self._edge(rule, cohort, rule.children)
        added = self._made(rule, match, self._recipes(rule)[0], edge)
        self._insert(added, edge, rule.goes_before)
        if self._attaches_added:
            dependencies.set_parent(added, cohort)
        self._move_end_tag(old_last)
        match.note_act(rule)
        return layout.RESTRUCTURED

    def _remove(self, rule: CgRule, match: RuleMatch) -> int:
        cohort = match.cohort
        old_last = cohort.window.last()
        if rule.removal != layout.IGNORED:
            dependencies.hand_over_children(cohort, cohort.parent or cohort.window.cohorts[0])
        self._take_out(rule, match, cohort)
        if rule.removal == layout.IGNORED:
            cohort.is_removed = False
        else:
            self._move_end_tag(old_last)
        return layout.RESTRUCTURED

    def _copy(self, rule: CgRule, match: RuleMatch) -> int:
        original = match.destination if rule.is_reversed else match.cohort
        anchor = match.cohort if rule.is_reversed else match.destination
        if original is anchor or original.at == 0 or len(anchor.window.cohorts) == 1:
            return layout.NOTHING
        edge = self._edge(rule, anchor, max(rule.children, rule.destination_children))
        parent = edge
        goes_before = rule.goes_before or edge.at == 0
        if edge.at == 0:
            edge = edge.window.cohorts[1]
        static_tags = original.prototype.static_tags
        prototype = CohortPrototype(original.surface(), static_tags, [], "", edge.prototype.note)
        self._actions.mappings.prepare(prototype, False)
        copy = prototype.new_cohort(edge.sentence, edge.origin)
        copy.readings = [reading.copy() for reading in original.readings]
        copy.set_end_tag(False)
        copy.relations = None if original.relations is None else {}  # so it gets an ID, but no relations
        self._insert(copy, edge, goes_before)
        self._actions.retag_copy(rule, match, copy)
        dependencies.set_parent(copy, parent)
        return layout.RESTRUCTURED

    def _split(self, rule: CgRule, match: RuleMatch) -> int:
        """By default the parts are a chain, from the old parent to the old children."""
        cohort = match.cohort
        recipes = self._recipes(rule)
        parts = [self._made(rule, match, recipe, cohort) for recipe in recipes]
        for at in range(len(parts)):
            self._insert(parts[at], parts[at - 1] if at else cohort, False)
        last = len(parts) - 1
        heir = parts[next(iter([at for at in range(len(parts)) if recipes[at].takes_children]), last)]
        dependencies.hand_over_children(cohort, heir)
        for at in range(len(parts)):
            part = parts[at]
            parent = recipes[at].parent or (str(at) if at else OLD_PARENT)
            if parent == OLD_PARENT:
                dependencies.set_parent(part, cohort.parent)
            elif 0 < int(parent) <= len(parts):
                dependencies.set_parent(part, parts[int(parent) - 1])
            if recipes[at].takes_relations:
                heir = part
        self._relations.hand_over(cohort, heir)
        cohort.relations = None
        parts[last].text = cohort.text
        parts[last].blank = cohort.blank
        self._classes.classify(parts[last])
        cohort.text = ""
        self._take_out(rule, match, cohort)  # a quirk: only a part with `*` gets its `<<<`
        return layout.RESTRUCTURED

    def _merge(self, rule: CgRule, match: RuleMatch) -> int:
        """The new cohort comes after the target, or after the one that a context has marked with `A`."""
        anchor = match.destination
        cohorts = dependencies.in_order([match.cohort, *[each for each in match.named if each is not None]])
        for cohort in [anchor, *cohorts]:
            if cohort.at == 0 or cohort.is_hidden or cohort.window is not match.cohort.window:
                return layout.NOTHING
        old_last = anchor.window.last()
        match.cohort = anchor  # whose tags `*` stands for
        merged = self._made(rule, match, self._recipes(rule)[0], anchor)
        is_one_stretch = anchor in cohorts and cohorts[len(cohorts) - 1].at - cohorts[0].at < len(cohorts)
        self._insert(merged, anchor, False)
        if not rule.detaches:
            self._attach_merged(merged, anchor, cohorts)
        for cohort in cohorts:
            if is_one_stretch and cohort.sentence is merged.sentence:
                merged.origin = min(merged.origin, cohort.origin)
                merged.last_origin = max(merged.last_origin, cohort.last_origin)
            if rule.detaches:
                dependencies.hand_over_children(cohort, cohort.parent or cohort.window.cohorts[0])
            else:
                self._relations.hand_over(cohort, merged)
            self._take_out(rule, match, cohort)
        self._move_end_tag(old_last)
        # A quirk: CG-3 loses its place in the window, unless the new cohort is one that it would try next.
        match.ends_sweep = not self._actions.has_tag_of(merged, rule.target)
        return layout.RESTRUCTURED

    def _attach_merged(self, merged: Cohort, anchor: Cohort, cohorts: list[Cohort]) -> None:
        """It takes the anchor's parent, or else the cohort before it, and all the children that it can."""
        parent = dependencies.parent_outside(anchor, cohorts)
        if parent is None and self._dependencies.is_in_use:
            earlier = [each for each in merged.window.cohorts[: merged.at] if each not in cohorts]
            parent = earlier[len(earlier) - 1]
        dependencies.set_parent(merged, parent)
        for cohort in cohorts:
            for child in dependencies.children_of(cohort):
                if child in cohorts:
                    continue
                if dependencies.descends_from(merged, child):  # it would close a ring
                    heir = dependencies.parent_outside(cohort, cohorts)
                    is_safe = (
                        heir is not None and heir is not child and not dependencies.descends_from(heir, child)
                    )
                    dependencies.set_parent(child, heir if is_safe else merged.window.cohorts[0])
                else:
                    dependencies.set_parent(child, merged)

    def _move(self, rule: CgRule, match: RuleMatch) -> int:
        cohort = match.destination if rule.is_reversed else match.cohort
        anchor = match.cohort if rule.is_reversed else match.destination
        window = cohort.window
        if cohort is anchor or cohort.at == 0 or anchor.window is not window:
            return layout.NOTHING
        moving = self._dependencies.with_children(cohort, rule.children)
        edges = self._dependencies.with_children(anchor, rule.destination_children)
        # Where the two overlap, the lower subtree stays whole.
        if dependencies.descends_from(cohort, anchor):
            edges = [each for each in edges if each is anchor or each not in moving]
        moving = [each for each in moving if each not in edges]
        staying = [each for each in window.cohorts if each not in moving]
        at = staying.index(edges[0]) if rule.goes_before else staying.index(edges[len(edges) - 1]) + 1
        at = max(at, 1)
        order = staying[:at] + moving + staying[at:]
        if order == window.cohorts:
            return layout.NOTHING
        for cohort in moving:
            match.note_hits(cohort, rule)
        _reorder(window, order)
        return layout.RESTRUCTURED

    def _switch(self, rule: CgRule, match: RuleMatch) -> int:
        cohort = match.cohort
        other = match.destination
        if other is cohort or other.at == 0 or other.window is not cohort.window:
            return layout.NOTHING
        order = cohort.window.cohorts[:]
        order[cohort.at] = other
        order[other.at] = cohort
        match.note_hits(cohort, rule)
        match.note_hits(other, rule)
        _reorder(cohort.window, order)
        return layout.RESTRUCTURED

    # What the handlers share.

    def _recipes(self, rule: CgRule) -> list[CohortRecipe]:
        return cohorts_in(self._actions.new_tags_for(rule), rule.action == keywords.SPLITCOHORT)

    def _made(self, rule: CgRule, match: RuleMatch, recipe: CohortRecipe, beside: Cohort) -> Cohort:
        line = match.cohort.readings[0].line
        old_tags = (line if rule.action == keywords.SPLITCOHORT else line.without_tag(WINDOW_END)).all_tags()
        lines = [[ReadingLine(baseform, tags)] for baseform, tags in readings_in(recipe.tags, old_tags)]
        prototype = CohortPrototype(recipe.surface, (), lines, "", beside.prototype.note)
        self._actions.mappings.prepare(prototype, False)
        cohort = prototype.new_cohort(beside.sentence, beside.origin)
        cohort.last_origin = beside.last_origin
        cohort.readings.sort(key=print_order_of)
        for reading in cohort.readings:
            reading.is_mapped = False
            reading.is_magic = False
        match.note_hits(cohort, rule)
        return cohort

    def _edge(self, rule: CgRule, cohort: Cohort, children: int) -> Cohort:
        """The outermost, on the rule's side, of a cohort and those of its children that WITHCHILD names."""
        cohorts = self._dependencies.with_children(cohort, children)
        return cohorts[0 if rule.goes_before else len(cohorts) - 1]

    def _insert(self, added: Cohort, beside: Cohort, goes_before: bool) -> None:
        window = beside.window
        window.cohorts.insert(beside.at if goes_before else beside.at + 1, added)
        window.renumber()
        if not goes_before:  # it also comes before any parentheses that are hidden there
            added.enclosure = beside.enclosure
            beside.enclosure = None
        self.counter.identify(added)
        added.is_added = True
        added.is_changed = True
        added.is_edited = True
        added.update_visible()
        if added.sentence is not None:
            added.sentence.unfinished += 1
        self._classes.classify(added)
        window.fill_bag(added)

    def _take_out(self, rule: CgRule, match: RuleMatch, cohort: Cohort) -> None:
        window = cohort.window
        match.note_hits(cohort, rule)
        cohort.is_removed = True
        window.cohorts[cohort.at - 1].follow_with(cohort)
        del window.cohorts[cohort.at]
        window.renumber()

    def _move_end_tag(self, old_last: Cohort) -> None:
        last = old_last.window.last()
        if last is not old_last:
            if not old_last.is_hidden:
                old_last.set_end_tag(False)
                self._classes.classify(old_last)
            last.set_end_tag(True)
            self._classes.classify(last)


def _reorder(window: Window, order: list[Cohort]) -> None:
    """Each place stays in its sentence, so a cohort that comes from another one joins that."""
    places = []
    for cohort in window.cohorts:
        if cohort.sentence is not None and order[cohort.at] is not cohort:
            cohort.sentence.is_reordered = True
        places.append((cohort.sentence, cohort.origin))
    window.cohorts = order
    window.renumber()
    for cohort in window.cohorts:
        sentence, origin = places[cohort.at]
        if sentence is None or sentence is cohort.sentence:
            continue
        travelling: list[Cohort] = []
        cohort.add_with_followers(travelling)
        for other in travelling:
            if other.sentence is not None:
                other.sentence.unfinished -= 1
            sentence.unfinished += 1
            other.sentence = sentence
            other.origin = origin
            other.last_origin = origin
            other.is_added = True
