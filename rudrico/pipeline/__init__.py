"""Joins the stages: read, rules, tagger, write."""
