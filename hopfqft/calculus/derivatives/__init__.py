"""Derivatives by a field, Berezin integrals, and sums over labels."""
