"""Standard Hopf algebras. Each is written as a user's plug-in would be, with only the public methods."""
