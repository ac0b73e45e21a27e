"""The inner loops: Python that Cython compiles, with the C types in the `.pxd` file beside each module.

Compiled or not, every index is checked. Only `primitives.pxd` touches memory by itself.
"""
