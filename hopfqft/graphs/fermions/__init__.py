"""The sign of a graph, its fermion lines, and how the one follows from the others."""
