"""Checking and laying out a graph of states."""

import networkx as nx


def graph_warnings(graph: nx.DiGraph) -> list[str]:
    """What looks like a slip in a graph of damage whose first state is the sound one."""
    first = next(iter(graph))
    reached = nx.descendants(graph, first) | {first}
    warnings = [
        f"State '{state}' cannot be reached from '{first}'." for state in graph if state not in reached
    ]
    for states in nx.strongly_connected_components(graph):
        if len(states) > 1:
            names = ", ".join(f"'{state}'" for state in graph if state in states)
            warnings.append(f"States {names} lead back to one another, so damage can heal with no work.")
    return warnings


def positions(graph: nx.DiGraph) -> dict[str, tuple[float, float]]:
    """A place for each state, in columns one unit apart, such that damage runs from left to right."""
    groups = nx.condensation(graph)
    order = {state: index for index, state in enumerate(graph)}
    places: dict[str, tuple[float, float]] = {}

    def height_of_sources(state: str) -> tuple[float, int]:
        heights = [places[source][1] for source in graph.predecessors(state) if source in places]
        return (sum(heights) / len(heights) if heights else 0.0), order[state]

    for column, generation in enumerate(nx.topological_generations(groups)):
        states = [state for group in generation for state in groups.nodes[group]["members"]]
        for row, state in enumerate(sorted(states, key=height_of_sources)):
            places[state] = (float(column), row - (len(states) - 1) / 2)
    return places
