"""The BetaSpan site: settings, entry point, demo and the commands that span apps."""

__version__ = "0.1.0"
