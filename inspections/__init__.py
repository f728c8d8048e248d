"""Inspections, ratings, defects and tests."""
