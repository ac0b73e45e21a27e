"""The XML of the L2F chain."""
