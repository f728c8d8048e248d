"""Markov models of deterioration, as arrays. Nothing here needs Django."""
