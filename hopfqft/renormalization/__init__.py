"""The Connes–Kreimer Hopf algebra of a theory, and BPHZ renormalisation in it."""
