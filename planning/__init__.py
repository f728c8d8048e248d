"""Consequences, the ranking, compensation and programmes of works."""
