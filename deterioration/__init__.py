"""Deterioration models and forecasts."""
