"""Worked examples. Each module has `add(demo)`, and may set `ORDER` (default 50)."""
