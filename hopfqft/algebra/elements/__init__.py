"""Elements, which are SymPy expressions around raw terms."""
