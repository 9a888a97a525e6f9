"""Sums over the indices of the fields in a graph: by following Kronecker δ's, or by contracting arrays."""
