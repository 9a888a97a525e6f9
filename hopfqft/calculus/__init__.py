"""Power series, derivatives, integrals, twists, and the linear algebra of maps."""
