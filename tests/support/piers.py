"""A pier and a hazard curve for tests."""

import numpy as np

from reliability.structures.hazard import HazardCurve
from reliability.structures.pier import Pier

PIER = {
    "depth_m": 1.4,
    "bar_count": 24,
    "bar_diameter_mm": 32,
    "steel_strength": 420,
    "height_m": 6,
    "top": "fixed",
    "dead_load_kn": 8000,
    "live_load_kn": 1000,
}


def pier(**changes):
    return Pier(**PIER | changes)


def power_law(rate_at_tenth_g=0.01, slope=3.0):
    accelerations = np.geomspace(0.01, 5, 12)
    rates = rate_at_tenth_g * (accelerations / 0.1) ** -slope
    return HazardCurve(measure="PGA", accelerations_g=accelerations.tolist(), exceedance=rates.tolist())
