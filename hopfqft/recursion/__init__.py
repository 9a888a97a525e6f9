"""The paper: R, T, Q, Ω, ν and σ. Nothing here knows a concrete space, or asks for a sign."""
