"""Theories, and the requests for their graphs."""
