"""Field spaces V, which declare the fields and their propagator, and sign rules, which say how fields commute."""
