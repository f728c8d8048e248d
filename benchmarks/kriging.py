"""Kriging against the direct β, and the cost of the non-linear beam: python benchmarks/kriging.py"""

import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from betaspan.verification.construction_errors import equation_9
from betaspan.verification.ndt_reassessment import _slab as slab
from reliability.engine import Model, analyse, importance_batch
from reliability.engine.settings import Settings
from reliability.modelfiles import read_model_file

SEEDS = range(5)
BEAM_SAMPLES = 4000


def compare(name: str, model: Model, direct: float) -> None:
    started = time.process_time()
    results = [analyse(model, "kriging", seed=seed) for seed in SEEDS]
    seconds = (time.process_time() - started) / len(results)
    misses = [abs(each.beta / direct - 1) if each.beta else np.inf for each in results]
    calls = [each.evaluations for each in results]
    print(
        f"{name:6} {direct:9.3f} {100 * max(misses):13.2f} % {min(calls):6} to {max(calls):3} {seconds:9.1f}",
        flush=True,
    )


def main() -> None:
    bridge = read_model_file(Path(__file__).parents[1] / "examples/costly/railway-bridge.toml")
    beam = bridge.design_model()
    print(f"model   direct β   worst of {len(SEEDS)} seeds   model calls   CPU s each")
    for name, model in (("eq. 9", equation_9()), ("slab", slab())):
        compare(name, model, analyse(model).beta)
    started = time.process_time()
    direct = importance_batch(beam, samples=BEAM_SAMPLES)
    per_beam = (time.process_time() - started) / direct.evaluations
    compare("beam", beam, float(direct.beta[0]))

    started = time.process_time()
    result = bridge.analyse("auto", Settings())
    print(f"\nOne beam to collapse, in a batch: {1000 * per_beam:.1f} ms")
    print(f"The railway bridge with four errors: {time.process_time() - started:.0f} s, β {result.beta:.2f}")
    plain = 100 / result.pf
    print(f"Model calls: {result.evaluations:,}, against {plain:,.0f} for Monte Carlo to a CoV of 0.1")


if __name__ == "__main__":
    main()
