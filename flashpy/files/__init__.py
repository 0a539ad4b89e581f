"""Readers of the files that a deck names: text, tables and weather."""
