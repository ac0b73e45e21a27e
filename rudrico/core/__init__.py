"""The inner loops: Python source that Cython compiles, and that Python can also run as it is.

There are five rooms. Each imports only from those above it, and `rewrite` and `cg` not from each other:

    base      arrays, hash tables, and the vocabulary of words that every other room works on
    rewrite   runs RuDriCo2 rules
    cg        runs Constraint Grammars
    scan      reads and writes the common shapes of each format, as bytes
    stats     does the arithmetic of the taggers and of `learn`

Beside them, program.py holds the rules of both languages for one run, and status.py says whether the core
runs compiled. docs/architecture.md follows a sentence through the rooms, and is the place to start.

The `.pxd` file beside a module has its C types, and is the map of its classes: each field is explained
there. A module without one stays plain Python. A room's `layout.py` names the fields and flags of its
tables. Use them as `layout.NAME`, which the build turns into a C constant.

Compiled or not, every index is checked. A negative index does not count from the end here, so the last item
of a list is `items[len(items) - 1]`. Unless a comment says otherwise, -1 stands for "none".
"""
