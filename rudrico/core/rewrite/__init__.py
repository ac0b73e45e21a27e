"""Runs RuDriCo2 rules, which the engine package has compiled.

Each rule is one bit. Each word has bit vectors of the rules that accept it, and an AND of four neighbours'
vectors gives the rules that may match there. Only those are looked at more closely.

Read in this order:

1. layout.py and compiled.py: what the compiler hands over. rules.py reads one rule's record.
2. values.py, classifier.py and vectors.py: from a new word to its vectors.
3. agenda.py: the order of work, which decides what rule applies next, and where.
4. matcher.py and states.py: confirming a match that the vectors cannot prove. star_filter.py keeps rules
   with `*` from searching the sentence again after every edit.
5. consequents.py and amendments.py: the words that replace the body.
"""
