"""Costs and decisions on arrays, free of Django."""
