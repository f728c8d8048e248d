"""Detours on a generated grid of a state's size, against one networkx search for each bridge on the raw segments.

python benchmarks/roads.py
"""

import sys
import time
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from assets.roads.detours import find_detours
from assets.roads.lines import Line
from assets.roads.network import RoadNetwork
from assets.roads.snapping import Site

SIDE, VERTICES_A_ROAD, BRIDGES, SAMPLED = 250, 9, 5_000, 50
STEP_DEGREES, SHARE_KEPT = 0.005, 0.75


def main():
    rng = np.random.default_rng(0)
    edges = [edge for edge in nx.grid_2d_graph(SIDE, SIDE).edges if rng.random() < SHARE_KEPT]
    lines = [Line(STEP_DEGREES * np.linspace(*edge, VERTICES_A_ROAD)) for edge in edges]
    carrying = rng.choice(len(lines), BRIDGES, replace=False)
    sites = [Site(*lines[index].coordinates.mean(axis=0)) for index in carrying]

    start = time.process_time()
    network = RoadNetwork(lines)
    built = time.process_time()
    find_detours(network, sites)
    ours = time.process_time() - built
    print(
        f"{len(lines) * VERTICES_A_ROAD:,} vertices: graph {built - start:.1f} s, {BRIDGES:,} detours {ours:.1f} s"
    )

    raw = nx.Graph(network.segments.tolist())
    start = time.process_time()
    for road in rng.choice(len(network.roads), SAMPLED):
        path = network.roads[road]
        without = nx.restricted_view(raw, [], [next(pairwise(path))])
        nx.has_path(without, path[0], path[-1]) and nx.dijkstra_path(without, path[0], path[-1])
    theirs = (time.process_time() - start) / SAMPLED * BRIDGES
    print(f"Raw segments, with no snapping, scaled from {SAMPLED}: {theirs:.1f} s; ratio {theirs / ours:.1f}")


if __name__ == "__main__":
    main()
