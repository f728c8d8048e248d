"""Structural models on arrays, free of Django."""
