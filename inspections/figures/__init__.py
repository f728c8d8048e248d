"""The charts of the inspection pages."""
