"""Runs Constraint Grammars as VISL CG-3 does. The constraint package has compiled them.

The words are those of CG-3's manual: a window holds cohorts, a cohort holds readings, and a rule has a target
and contextual tests. Where CG-3 does something that its manual would not lead one to expect, so does this
room, and the comment there starts with "A quirk".

Read in this order:

1. keywords.py: the actions. layout.py and compiled.py: what the compiler hands over. rules.py reads it.
2. cohorts.py: windows, cohorts and readings. mappings.py makes the readings that a cohort starts with.
3. tags.py and classes.py: from a reading to the bits of the sets that it meets. unifier.py decides the sets
   that bits cannot, and tag_syntax.py knows how tags are spelled. tag_hash.py serves the compiler.
4. contexts.py, runner.py and actions.py: one rule on one cohort.
5. scheduler.py: the order of work in a window. prefilter.py lets it skip most rules on most cohorts.
6. windows.py and results.py: from a stream of sentences to windows, and back.
"""
