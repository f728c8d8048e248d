"""A generated road network through the demo's bridges, and two programmes to compare."""

import json
from collections import defaultdict

import numpy as np
from scipy.spatial import KDTree

from assets.models.bridges import Bridge
from betaspan.demo.context import Demo
from core import jobs
from core.arrays import FloatArray
from core.file_kinds import LoadOptions
from core.tables import Source
from inspections.importing.loading import load
from planning.models.programmes import Programme
from planning.services import programmes
from planning.tasks.programmes import submit

ORDER = 90
SPACING_DEGREES = np.array([0.036, 0.027])
SHARE_OF_ROADS_KEPT = 0.72
BUDGET_FOR_EACH_BRIDGE = 22_000


def add(demo: Demo) -> None:
    bridges = Bridge.objects.all()
    lines = _roads(np.array(bridges.values_list("longitude", "latitude")), demo.rng)
    geometry = json.dumps({"type": "MultiLineString", "coordinates": lines})
    load([Source("generated-roads.geojson", geometry.encode())], LoadOptions(), None)
    jobs.drain(feeding_ranking_only=True)
    budget = round(BUDGET_FOR_EACH_BRIDGE * bridges.count(), -5)
    for name, share in (("Base budget", 1.0), ("Half the budget", 0.5)):
        programme = Programme(name=name, budget=share * budget, gap_percent=1, time_limit=1)
        programmes.save(programme, [], demo.users["planner"])
        submit(programme, demo.users["planner"])


def _roads(bridges: FloatArray, rng: np.random.Generator) -> list[list[list[float]]]:
    """A crooked grid with some roads missing. The road nearest each bridge bends to run over it."""
    corner = bridges.min(axis=0) - SPACING_DEGREES
    columns, rows = (np.ptp(bridges, axis=0) // SPACING_DEGREES + 4).astype(int)
    grid = np.moveaxis(np.mgrid[:columns, :rows], 0, -1)
    junctions = corner + SPACING_DEGREES * (grid + rng.uniform(-0.25, 0.25, grid.shape))
    starts = np.concatenate([junctions[:-1].reshape(-1, 2), junctions[:, :-1].reshape(-1, 2)])
    ends = np.concatenate([junctions[1:].reshape(-1, 2), junctions[:, 1:].reshape(-1, 2)])
    on_road = defaultdict(list)
    for bridge, road in zip(bridges, KDTree((starts + ends) / 2).query(bridges)[1], strict=True):
        on_road[road].append(bridge)
    return [
        np.round([start, *sorted(on_road[road], key=lambda point: point @ (end - start)), end], 5).tolist()
        for road, (start, end) in enumerate(zip(starts, ends, strict=True))
        if on_road[road] or rng.random() < SHARE_OF_ROADS_KEPT
    ]
