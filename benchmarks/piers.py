"""Interaction diagrams beside concreteproperties, and the cost of a whole compensation case.

Run with `python benchmarks/piers.py`. Times are of the processor, the best of three.
"""

import sys
import time
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from planning.economics.compensation import assess_compensation
from planning.economics.compensation_examples import example_case
from reliability.structures.interaction import interaction_diagram, reserve
from reliability.structures.seismic import SCENARIOS, seismic_reliability
from tests.support.pier_sections import CIRCLE, RECTANGLE, peer_diagram

POINTS = 48
STRENGTH, BLOCK_DEPTH_RATIO = 42, 0.75


def milliseconds(work: Callable[[], object]) -> float:
    return 1000 * min(timeit.repeat(work, timer=time.process_time, repeat=3, number=1))


def main() -> None:
    print(f"{'Diagram of 48 points':<22}{'ours, ms':>10}{'peer, ms':>10}{'ratio':>8}{'largest gap':>13}")
    for section in (CIRCLE, RECTANGLE):
        peer = partial(peer_diagram, section, STRENGTH, BLOCK_DEPTH_RATIO, POINTS)
        ours, theirs = (
            milliseconds(partial(interaction_diagram, section, STRENGTH, POINTS)),
            milliseconds(peer),
        )
        gap = abs(reserve(section, STRENGTH, peer()) - 1).max()
        print(f"{section.shape:<22}{ours:>10.2f}{theirs:>10.0f}{theirs / ours:>8,.0f}{gap:>13.3%}")

    case = example_case("high", 4, 200, 160)
    print(f"\n{'Whole case':<22}{'ms':>10}{'Pf moves, with 10 times the scenarios':>41}")
    for name, strength_cov in (("fixed strength", 0.0), ("random strength", 0.15)):
        pier = case.pier.model_copy(update={"strength_cov": strength_cov})
        spent = milliseconds(partial(assess_compensation, case.model_copy(update={"pier": pier})))
        usual, fine = (
            seismic_reliability(pier, case.hazard, 16, n).pf[0] for n in (SCENARIOS, 10 * SCENARIOS)
        )
        print(f"{name:<22}{spent:>10.0f}{abs(usual / fine - 1):>41.2%}")


if __name__ == "__main__":
    main()
