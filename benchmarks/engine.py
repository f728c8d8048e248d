"""The engine beside OpenTURNS on the 11-variable girder of examples/steel-girder.toml."""

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from reliability.engine import Gumbel, Model, analyse, form_batch  # noqa: E402
from reliability.modelfiles import read_model_file  # noqa: E402
from tests.support import engine as peer  # noqa: E402

NETWORK_ROWS = 620_000
BATCH_ROWS = 100_000
PEER_ROWS = 100
PEER_TOLERANCE = 1e-5  # its default
SUBSET_RUNS = 200
SUBSET_SAMPLES = 10_000


def girders(rows: int) -> Model:
    """The girder with another section and other traffic in each row."""
    model = read_model_file(ROOT / "examples" / "steel-girder.toml").design_model()
    if rows == 1:
        return model
    rng = np.random.default_rng(0)
    section = model.variable("Z").mean * rng.uniform(0.7, 1.3, rows)
    traffic = model.variable("M_traffic").mean * rng.uniform(0.7, 1.3, rows)
    model = model.with_variable("Z", model.variable("Z").with_moments(section, 0.04 * section))
    return model.with_variable("M_traffic", Gumbel(traffic, cov=0.12))


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    outcome = work()
    return time.process_time() - start, outcome


def bare_problem(event: Any) -> Any:
    """The nearest-point problem in standard space, ready made, so that only the optimiser is timed."""
    import openturns as ot

    inverse = event.getAntecedent().getDistribution().getInverseIsoProbabilisticTransformation()
    solver = peer.openturns_solver(PEER_TOLERANCE)
    solver.setProblem(ot.NearestPointProblem(ot.ComposedFunction(event.getFunction(), inverse), 0.0))
    solver.setStartingPoint([0.0] * inverse.getInputDimension())
    solver.run()  # The first run differentiates the formula, which is set-up too.
    return solver


def compare_form() -> None:
    model = girders(BATCH_ROWS)
    seconds, ours = min((timed(lambda: form_batch(model)) for _ in range(3)), key=lambda run: run[0])
    each = seconds / BATCH_ROWS
    singles = [model.take(np.array(row)) for row in range(PEER_ROWS)]
    function = peer.openturns_function(singles[0])
    events = [peer.openturns_event(single, function) for single in singles]
    solvers = [bare_problem(event) for event in events]
    whole, results = timed(
        lambda: [peer.openturns_form(e, peer.openturns_solver(PEER_TOLERANCE)) for e in events]
    )
    # The median leaves out the few rows on which the optimiser stalls.
    searches = [min(timed(solver.run)[0] for _ in range(3)) for solver in solvers]
    bare = PEER_ROWS * np.median(searches)
    gap = np.abs([result.getHasoferReliabilityIndex() for result in results] - ours.beta[:PEER_ROWS]).max()
    print(f"Batched FORM              {each * 1e6:10.2f} µs a solve; β differs by at most {gap:.0e}")
    for name, total, target in (("FORM class", whole, 2000), ("bare optimiser", bare, 30)):
        ratio = total / PEER_ROWS / each
        print(f"OpenTURNS {name:15} {ratio * each * 1e6:10.0f} µs: {ratio:,.0f}× (target {target:,}×)")
    print(f"  {1 - sum(searches) / whole:.0%} of the FORM class's time is set-up, not search.")


def compare_subset() -> None:
    import openturns as ot

    model = girders(1)
    event = peer.openturns_event(model, peer.openturns_function(model))

    def theirs(seed: int) -> float:
        ot.RandomGenerator.SetSeed(seed)
        algorithm = ot.SubsetSampling(event)
        algorithm.setBlockSize(SUBSET_SAMPLES // 10)
        algorithm.setMaximumOuterSampling(10)
        algorithm.run()
        return algorithm.getResult().getProbabilityEstimate()

    def ours(seed: int) -> float | None:
        return analyse(model, "subset", seed=seed, samples=SUBSET_SAMPLES).pf

    cost = {}
    for name, run in (("BetaSpan", ours), ("OpenTURNS", theirs)):
        seconds, pf = timed(lambda run=run: np.array([run(seed) for seed in range(SUBSET_RUNS)]))
        cov = pf.std(ddof=1) / pf.mean()
        cost[name] = seconds * cov**2
        print(f"Subset, {name:10} {seconds / SUBSET_RUNS * 1e3:8.0f} ms; Pf {pf.mean():.2e}, CoV {cov:.3f}")
    print(f"  At equal observed CoV (time × CoV²): {cost['OpenTURNS'] / cost['BetaSpan']:.1f}× (target 5×)")


def solve_network() -> None:
    seconds, result = timed(lambda: form_batch(girders(NETWORK_ROWS)))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"{NETWORK_ROWS:,} FORM solves: {seconds:.1f} s, {megabytes:.0f} MB at peak, "
        f"{result.converged.sum():,} converged (target 5 s and 1,000 MB)"
    )


if __name__ == "__main__":
    if sys.argv[1:] == ["network"]:
        solve_network()
    else:
        # In a process of its own, and first, so that the peak memory is its own.
        subprocess.run([sys.executable, __file__, "network"], check=True)
        compare_form()
        compare_subset()
