"""Running the engine: streams, workers, limits and progress."""
