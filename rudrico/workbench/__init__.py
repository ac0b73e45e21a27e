"""Tools for the rule writer, all built on the one engine."""
