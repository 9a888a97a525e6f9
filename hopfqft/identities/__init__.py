"""Whether an identity between elements or maps holds."""
