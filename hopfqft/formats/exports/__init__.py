"""Graphs for other programs."""
