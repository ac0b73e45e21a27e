"""Runs Constraint Grammars as VISL CG-3 does. The constraint package has compiled them.

The words are those of CG-3's manual: a window holds cohorts, a cohort holds readings, and a rule has a target
and contextual tests. Where CG-3 does something that its manual would not lead one to expect, so does this
room, and the comment there starts with "A quirk".

Read in this order:

1. keywords.py: the actions. layout.py and compiled.py: what the compiler hands over. rules.py reads it, and
   settings.py has the options of a run.
2. cohorts.py: windows, cohorts and readings. mappings.py makes the readings that a cohort starts with.
3. tags.py and classes.py: from a reading to the bits of the sets that it meets. unifier.py decides the sets
   that bits cannot, with landmarks.py. tag_syntax.py, icu.py, numerics.py and tag_hash.py are about tags.
4. contexts.py, runner.py, matches.py and actions.py: one rule on one cohort.
5. scheduler.py: the order of work in a window. prefilter.py lets it skip most rules on most cohorts, and
   memory.py skips those that CG-3 does.
6. windows.py and results.py: from a stream of sentences to windows, and back. logs.py tells the workbench.

Each of the rest is one family of features, which a grammar without them never reaches:

- dependencies.py and relations.py, whose tags pointers.py reads and writes;
- restructuring.py, which adds, removes and moves cohorts, with recipes.py;
- enclosures.py, for PARENTHESES, and variables.py.
"""
