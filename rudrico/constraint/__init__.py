"""Constraint Grammar: VISL CG-3's source and compiled files, and their lowering to the core's tables."""
