"""The cells of the hash tables in integers.py.

Both use open addressing with linear probing, and keep a slot's cells side by side, so that a probe touches
one cache line. A stored number has 1 added to it, so a slot that is all zeros is free.

    HashSlots    | hash code | entry + 1 |
    TripleMap    | value + 1 | first of the key | second | third |
"""

SLOT_CODE = 0
SLOT_ENTRY = 1
SLOT_CELLS = 2

MAP_VALUE = 0
MAP_FIRST = 1
MAP_SECOND = 2
MAP_THIRD = 3
MAP_CELLS = 4

FIRST_CAPACITY = 16  # in slots or cells. For a hash table it must be a power of two.
