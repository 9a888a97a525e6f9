"""What a graph stands for: momenta, masses, Symanzik polynomials, integrands and values."""
