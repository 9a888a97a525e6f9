"""Isomorphism, and cuts."""
