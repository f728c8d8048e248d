"""Road networks and the detours that they give bridges. Arrays and networkx only, with no Django."""
