"""Canonical labellings, automorphism groups and cuts."""
