"""Learns readable rules from gold."""
