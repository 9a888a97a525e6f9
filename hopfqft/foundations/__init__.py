"""What several layers need: errors, argument checks, scalars and their zero test, caches, display, files and limits."""
