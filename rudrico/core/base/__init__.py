"""What all the rooms stand on: arrays of integers, hash tables, and the vocabulary of words.

Read in this order:

1. primitives.py: the few operations that need a pointer, and the arithmetic of bit sets.
2. integers.py and texts.py: growing arrays, and tables that give each distinct list or text a number.
   layout.py names the cells of their hash tables.
3. budget.py and memo.py: how every cache in the package is bounded.
4. vocab.py: words, readings and drafts, which are what the other rooms pass to one another.
5. tables.py: how compiled rules are stored, and regexes.py: how their regular expressions are tried.
"""
