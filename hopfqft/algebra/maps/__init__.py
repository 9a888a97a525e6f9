"""Linear maps. Each knows what it is built from."""
