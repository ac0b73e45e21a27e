"""The cohorts that a rule at work has singled out. Contexts jump to them, and the magic tags stand for them.

In `SELECT N IF (1*X V LINK 1* Comma BARRIER _TARGET_ LINK -1x Adv)`, `X` makes the verb the mark, `x` goes
back there, and `_TARGET_` is met only by the noun that the rule is being tried on.
"""

from __future__ import annotations

from rudrico.core.cg import layout
from rudrico.core.cg.cohorts import CgReading, Cohort

_MOST_NAMED = 9  # `_C1_` to `_C9_`


class Landmarks:
    def __init__(self) -> None:
        self.target: Cohort | None = None
        self.target_reading: CgReading | None = None
        self.target_level: CgReading | None = None
        self.mark: Cohort | None = None
        self.attached: Cohort | None = None
        self.attached_reading: CgReading | None = None
        self.attached_level: CgReading | None = None
        self.named: Cohort | None = None
        self.with_cohorts: list[Cohort | None] | None = None
        self.with_mark: Cohort | None = None

    def jump_target(self, jump: int) -> Cohort | None:
        if jump == layout.JUMP_TO_MARK:
            return self.mark
        if jump == layout.JUMP_TO_ATTACHED:
            return self.attached
        if jump == layout.JUMP_TO_TARGET:
            return self.target
        if self.with_cohorts is None or not 0 < jump <= len(self.with_cohorts):
            return None
        return self.with_cohorts[jump - 1]

    def targets_of(self, contexts: int, target: Cohort) -> list[Cohort]:
        """The WITH's target, and what these of its contexts have found. Each has a bit, from bit 1 up."""
        cohorts = [target]
        for number, cohort in enumerate(self.with_cohorts or (), 1):
            is_named = number <= _MOST_NAMED and contexts & (1 << number) != 0
            if is_named and cohort is not None and cohort not in cohorts:
                cohorts.append(cohort)
        return cohorts

    def meets_magic(self, tag: str, reading: CgReading, cohort: Cohort) -> bool:
        window = cohort.window
        if tag == "_TARGET_":
            return cohort is self.target
        if tag == "_MARK_":
            return cohort is self.mark
        if tag == "_ATTACHTO_":
            return cohort is self.attached
        if tag == "_LEFT_":
            return cohort.at == window.left_parenthesis
        if tag == "_RIGHT_":
            return cohort.at == window.right_parenthesis and cohort.wordform == window.closing_wordform
        if tag == "_ENCL_":
            return cohort.enclosure is not None or cohort.is_enclosed
        if tag == "_SAME_BASIC_":
            target = self.target_level or reading
            line = reading.line.with_mapping("")
            return line.wordform == target.line.wordform and line.equals(target.line.with_mapping(""))
        return cohort is self.jump_target(int(tag.strip("_C")))
