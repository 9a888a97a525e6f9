"""Graded algebras, their tensor powers, Hopf structure and linear maps, and the checking of identities."""
