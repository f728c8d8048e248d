"""The REST API. Each module lists its own `routes`."""
