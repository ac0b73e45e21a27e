"""Checked rules to bit vectors, and bit vectors to edits."""
