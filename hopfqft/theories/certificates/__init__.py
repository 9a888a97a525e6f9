"""Checking an expansion against calculations that make no graphs."""
