"""The reliability engine, free of Django."""
