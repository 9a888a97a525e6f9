"""The linear algebra of maps: matrices, kernels and images, and equations for unknown scalars."""
