"""Trainable taggers behind one interface."""
