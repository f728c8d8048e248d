"""Programmes for Maryland 2017: the saving over worst-first, and time, gap and memory as the network grows.

BETASPAN_REAL_DATA=<folder with data/nbi/MD17.txt> python benchmarks/programme.py [savings] [speed] [whole]

`whole` hands all the candidates to `scipy.optimize.milp` at once, as the baseline for the decomposition.
"""

import os
import resource
import sys
import tempfile
import time
from pathlib import Path

import django
import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import LinearConstraint, milp

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
HOME = tempfile.TemporaryDirectory()
os.environ |= {"BETASPAN_HOME": HOME.name, "DJANGO_SETTINGS_MODULE": "betaspan.settings"}
os.environ.pop("DATABASE_URL", None)
django.setup()

from django.core.management import call_command  # noqa: E402

from inspections.services.network import stored_network  # noqa: E402
from planning.economics.default_actions import DEFAULT_ACTIONS  # noqa: E402
from planning.economics.solver import solve  # noqa: E402
from planning.models.programmes import Programme  # noqa: E402
from planning.services.planner import Planner  # noqa: E402
from planning.services.planner_rules import Brief  # noqa: E402

BUDGETS = (30e6, 100e6, 300e6)
BASELINE_SECONDS = 60


def planner(network, budget, **settings):
    programme = Programme(budget=budget, years=10, first_year=2017, **settings)
    return Planner(Brief(programme), network, DEFAULT_ACTIONS, {})


def savings(network):
    print(
        "| Safety first | Budget a year | Optimal | Worst first | Saving | Within the ten years | Left | Gap |"
    )
    for safety_first in (True, False):
        for budget in BUDGETS:
            result = planner(network, budget, safety_first=safety_first).plan()
            plans = (result, result["baselines"]["worst-first"])
            whole = [plan["expected_cost"] / 1e6 for plan in plans]
            within = [(plan["expected_cost"] - plan["costs"]["after_horizon"]) / 1e6 for plan in plans]
            left = [plan["bridges_under_target"] for plan in plans]
            print(
                f"| {'yes' if safety_first else 'no'} | {budget / 1e6:.0f} | {whole[0]:,.0f} | {whole[1]:,.0f} "
                f"| {1 - whole[0] / whole[1]:.1%} | {1 - within[0] / within[1]:.1%} | {left[0]:,} / {left[1]:,} "
                f"| {result['optimality_gap']:.3%} |"
            )
    nothing = result["baselines"]["nothing"]
    total, after = nothing["expected_cost"] / 1e6, nothing["costs"]["after_horizon"] / 1e6
    print(f"Doing nothing: {total:,.0f}, of which {after:,.0f} after the horizon. Money is in millions.")
    print(f"It leaves {nothing['bridges_under_target']:,} bridges under the target.")


def speed(network):
    print("| Bridges | Candidates | Gap | Seconds | Processor seconds | Peak memory (GB) |")
    for copies in (1, 10):
        grown = pd.concat([network] * copies, ignore_index=True)
        if copies > 1:  # so that no two bridges are the same
            factors = np.random.default_rng(0).lognormal(0, 0.1, (len(grown), 3))
            grown[["length_m", "adt", "rating_factor"]] *= factors
        wall, processor = time.perf_counter(), time.process_time()
        listed = planner(grown, copies * BUDGETS[1], time_limit=20 if copies == 1 else 120)
        gap = listed.plan()["optimality_gap"]
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
        print(
            f"| {len(grown):,} | {listed.choices.cost.size:,} | {gap:.3%} | {time.perf_counter() - wall:.0f} "
            f"| {time.process_time() - processor:.0f} | {peak:.1f} |"
        )


def whole(network):
    choices = planner(network, BUDGETS[1], safety_first=False).choices
    start = time.process_time()
    ours = solve(choices, choices.starts, 1e-4, BASELINE_SECONDS)
    middle = time.process_time()
    useful = choices.among(np.flatnonzero(~choices.dominated()))
    one_each = sparse.csc_array((np.ones(useful.cost.size), (useful.bridge, np.arange(useful.cost.size))))
    limits = [LinearConstraint(useful.usage, ub=useful.limits), LinearConstraint(one_each, 1, 1)]
    options = {"mip_rel_gap": 1e-4, "time_limit": BASELINE_SECONDS}
    theirs = milp(useful.cost / 1e3, integrality=1, constraints=limits, options=options)
    print(f"Decomposed: {ours.cost / 1e6:,.1f} million, gap {ours.gap:.3%}, {middle - start:.1f} s")
    found = "no plan" if theirs.x is None else f"{theirs.fun / 1e3:,.1f} million, gap {theirs.mip_gap:.3%}"
    print(f"In one piece: {found}, {time.process_time() - middle:.1f} s")


if __name__ == "__main__":
    with Path(os.devnull).open("w") as quiet:
        inventory = Path(os.environ["BETASPAN_REAL_DATA"]) / "data" / "nbi" / "MD17.txt"
        call_command("load", str(inventory), stdout=quiet, stderr=quiet)
    maryland = stored_network()
    for part in sys.argv[1:] or ("savings", "speed", "whole"):
        {"savings": savings, "speed": speed, "whole": whole}[part](maryland)
