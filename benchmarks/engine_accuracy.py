"""The error and the time of `auto` over 20 seeds, on problems whose answers are known.

The public benchmark problems join in when BETASPAN_REAL_DATA names the folder that holds them.
"""

import json
import os
import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from reliability.engine import Model, analyse
from reliability.engine.probability import beta_from_pf
from reliability.modelfiles import parse_document
from tests.support.engine import HARD_PROBLEMS

SEEDS = range(20)
LARGEST_ERROR = 0.05


def public_problems() -> dict[str, tuple[Model, float]]:
    folder = os.environ.get("BETASPAN_REAL_DATA")
    problems = json.loads(Path(folder, "reference", "problems.json").read_text()) if folder else []
    return {each["name"]: (parse_document(each["model"]).design_model(), each["pf"]) for each in problems}


def worst_error(name: str, model: Model, pf: float) -> float:
    """Prints the problem's row. No answer counts as an infinite error."""
    exact, errors, seconds, methods = float(beta_from_pf(pf)), [], [], set()
    for seed in SEEDS:
        start = time.process_time()
        result = analyse(model, seed=seed)
        seconds.append(time.process_time() - start)
        errors.append(np.inf if result.beta is None else abs(result.beta - exact))
        methods.add(result.method)
    print(
        f"{name:40} {exact:6.2f} {max(errors):8.3f} {max(seconds):8.2f}  {', '.join(sorted(methods))}",
        flush=True,
    )
    return max(errors)


if __name__ == "__main__":
    print(f"{'Problem':40} {'β':>6} {'Worst Δβ':>8} {'Most s':>8}  Trusted")
    errors = [worst_error(name, *problem) for name, problem in (public_problems() | HARD_PROBLEMS).items()]
    sys.exit(max(errors) > LARGEST_ERROR)
