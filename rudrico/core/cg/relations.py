"""Named relations between cohorts: the rules that change them, and the cohorts that `r:name` goes to.

A cohort holds its relations as the cohorts that each name leads to. They are printed as `R:name:7`, where 7
is the other cohort's `ID:`, and a cohort prints its own ID once it has been at either end of one.

In CG-3 such a tag is also a hidden tag on each reading. That would make every related word's lines distinct,
so it is done only for a grammar that has a tag which could be meant for it.
"""

from __future__ import annotations

from rudrico.core.cg import dependencies, keywords, layout
from rudrico.core.cg.classes import ReadingClasses
from rudrico.core.cg.cohorts import Cohort
from rudrico.core.cg.matches import RuleMatch
from rudrico.core.cg.rules import CgRule, ContextualTest
from rudrico.core.cg.tag_hash import text_hash
from rudrico.core.cg.tag_syntax import is_relation_tag
from rudrico.core.cg.unifier import Unifier


class Relations:
    def __init__(self, classes: ReadingClasses, unifier: Unifier, are_tags: bool) -> None:
        self._classes = classes
        self._unifier = unifier
        self._are_tags = are_tags

    def perform(self, rule: CgRule, match: RuleMatch) -> int:
        source = match.destination if rule.is_reversed else match.cohort
        target = match.cohort if rule.is_reversed else match.destination
        if rule.action in (keywords.ADDRELATION, keywords.ADDRELATIONS):
            action = keywords.ADDRELATION
        elif rule.action in (keywords.SETRELATION, keywords.SETRELATIONS):
            action = keywords.SETRELATION
        elif rule.action in (keywords.REMRELATION, keywords.REMRELATIONS):
            action = keywords.REMRELATION
        else:
            raise rule.without_handler()
        changed = False
        for name in self._unifier.texts_in(rule.main_list):
            changed = self._change(action, source, name, target) or changed
        if rule.second_list >= 0:
            for name in self._unifier.texts_in(rule.second_list):
                changed = self._change(action, target, name, source) or changed
        if not changed:
            return layout.NOTHING
        match.note_act(rule)
        if not self._are_tags:
            return layout.LINKED
        for cohort in (source, target):
            self._retag(cohort)
            self._classes.classify(cohort)
        return layout.RESTRUCTURED

    def _change(self, action: int, source: Cohort, name: str, target: Cohort) -> bool:
        targets = (source.relations or {}).get(name, [])
        if action == keywords.REMRELATION:
            changed = target in targets
            if changed:
                targets.remove(target)
                source.is_relinked = True
            return changed
        if action == keywords.SETRELATION and targets != [target]:
            targets.clear()
        return self.relate(source, name, target)

    def _retag(self, cohort: Cohort) -> None:
        """Its readings must then be classified again."""
        tags = self.tags_of(cohort)
        for reading in cohort.readings:
            texts = [text for text in reading.line.texts() if not is_relation_tag(text)]
            reading.line = reading.line.with_texts(texts + tags)

    def hand_over(self, cohort: Cohort, heir: Cohort) -> None:
        """The heir takes its place at both ends of its relations."""
        if cohort.relations is None:
            return
        heir.relations = heir.relations or {}
        for name, targets in cohort.relations.items():
            for target in targets:
                self.relate(heir, name, target)
        for window in cohort.window.in_sight():
            for other in window.cohorts_in_reach():
                if other is not heir and other.relations is not None:
                    for name, targets in other.relations.items():
                        if cohort in targets:
                            targets.remove(cohort)
                            self.relate(other, name, heir)

    def relatives(self, test: ContextualTest, start: Cohort) -> list[Cohort]:
        """The cohorts that a test with `r:` is to try. They may be in any window that is in sight."""
        cohorts = []
        for name, targets in (start.relations or {}).items():
            if targets and self._unifier.names(test.relation, name):
                for cohort in targets:
                    if cohort.is_in_reach():
                        cohorts.append(cohort)
        cohorts = dependencies.on_sides(test, start, dependencies.in_order(cohorts))
        if test.is_leftmost:
            return cohorts[:1]
        return cohorts[max(len(cohorts) - 1, 0) :] if test.is_rightmost else cohorts

    def relate(self, source: Cohort, name: str, target: Cohort) -> bool:
        """False if they are so related already."""
        if target.relations is None:
            target.relations = {}
            target.is_relinked = True
        if source.relations is None:
            source.relations = {}
        targets = source.relations.setdefault(name, [])
        if target in targets:
            return False
        targets.append(target)
        source.is_relinked = True
        return True

    def tags_of(self, cohort: Cohort) -> list[str]:
        """In CG-3's order."""
        relations = cohort.relations or {}
        tags = []
        for name in sorted(relations, key=text_hash):
            identities = []
            for target in relations[name]:
                identities.append(target.identity)
            tags += [f"R:{name}:{identity}" for identity in sorted(identities)]
        return tags
