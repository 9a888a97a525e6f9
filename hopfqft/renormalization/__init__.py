"""The Connes–Kreimer Hopf algebra of a theory, and BPHZ renormalisation in it or in any like it."""
