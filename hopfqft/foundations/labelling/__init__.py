"""Canonical labelling: an order of a graph's vertices that isomorphic graphs share.

It serves for Feynman graphs, and for naming the labels that a term is summed over.
"""
