"""Constraint Grammar: VISL CG-3's source and compiled files, and their lowering to the core's tables.

Read in this order:

1. tree.py: a grammar as both readers give it.
2. parser.py and reader.py read a source, with contexts.py, sets.py and tags.py. binary.py reads what
   `cg-comp` writes. arguments.py reads vislcg3's options.
3. checks.py finds the faults that neither reader can.
4. lowering.py writes the rules' tables, with context_tables.py and quick_tests.py. set_tables.py writes those
   of the sets and tags, with patterns.py.

loader.py calls them in turn, and printer.py spells a tree again, for messages.
"""
