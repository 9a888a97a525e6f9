"""Linear maps between tensor powers of algebras, and their sums, compositions and tensor products."""
