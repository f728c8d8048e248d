"""Bridges, their elements, the road network, construction records and works done."""
