"""Algebras that are given by generators and relations; twists, R-matrices and doubles."""
