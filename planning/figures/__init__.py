"""The charts of the planning pages."""
