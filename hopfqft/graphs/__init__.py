"""Graphs and their sums."""
