"""Time a full knowledge study of the 30 m girder, beside the same checks made one campaign at a time.

Run with `python benchmarks/knowledge_study.py`.
"""

import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from reliability.modelfiles.kinds.limit_state import LimitStateFile
from reliability.structures.catalogue import build_model, ready_made
from reliability.structures.checks import Factors
from reliability.structures.knowledge_study import Plan
from reliability.structures.semi_probabilistic import nominal_values, study
from reliability.structures.worked_examples import GIRDER, GIRDER_COVS

NAME = "girder-shear"
LOOPED_CHECKS = 2_000


def main() -> None:
    model = LimitStateFile(**build_model(NAME, GIRDER, GIRDER_COVS)).design_model()
    plan = Plan(error_covs=(0.1,))
    checks = len(plan.sizes) * len(plan.confidences) * plan.campaigns

    start = time.perf_counter()
    study(NAME, model, Factors(), plan)
    batched = time.perf_counter() - start

    values, ratios = nominal_values(NAME, model), ready_made(NAME).ratios
    start = time.perf_counter()
    for _ in range(LOOPED_CHECKS):
        ratios(values, Factors())
    looped = (time.perf_counter() - start) * checks / LOOPED_CHECKS

    print(f"Full study, {checks:,} checks in bending and shear  {batched:8.2f} s")
    print(f"The checks alone, one at a time (extrapolated)     {looped:8.2f} s")
    print(f"Ratio                                              {looped / batched:8.0f}")


if __name__ == "__main__":
    main()
