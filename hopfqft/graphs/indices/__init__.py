"""Indices through the vertices of a graph: their flows, and their sums by pairs or with arrays."""
