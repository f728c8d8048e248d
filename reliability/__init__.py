"""Failure probabilities, from screening estimates to system models."""
