"""The defaults that users may edit."""
