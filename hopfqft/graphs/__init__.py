"""Graphs, their sums, their canonical form and their connectivity."""
