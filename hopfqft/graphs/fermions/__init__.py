"""The sign of a graph, its fermion lines, and the explanation of the sign in terms of those lines."""
