"""Wick's theorem: contractions by a form, twisted products and Gaussian averages."""
