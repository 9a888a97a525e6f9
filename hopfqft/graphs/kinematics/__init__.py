"""The kinematics of a graph: momenta, masses, Symanzik polynomials, integrands, and values in position space."""
