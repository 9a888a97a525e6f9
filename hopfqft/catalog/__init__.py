"""Standard Hopf algebras. Each is a plug-in, which gives only the methods that a user's may give."""
