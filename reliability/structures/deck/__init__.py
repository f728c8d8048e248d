"""Decks as grillages: their analysis, their cut sets and their reliability over the years."""
