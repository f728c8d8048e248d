"""From a system's probability of failure by each year to the annual value that a ranking compares."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import FloatArray
from reliability.engine.probability import convert_period

# Beside a model's own years, these draw its curve and carry it through a planning horizon.
OUTLOOK_YEARS = (1, 2, 5, 10, 20, 50)


@dataclass(frozen=True)
class Estimate:
    """What a ranking needs of one analysis of a system."""

    label: str
    year: int  # of the analysis
    period: float  # the model's last year, which is one of `years`
    years: list[float]
    pf: list[float]  # the cautious value by each of `years`
    pf_all_repaired: float  # by `period`
    superstructure: int | None  # its rating at the time
    superseded_year: int  # a bridge built in this year or later is not the one modelled
    replaces: str | None
    covers: list[str]

    def annual(self, calendar_years: ArrayLike) -> FloatArray:
        """The annual probability of failure in each year, which never falls with time.

        Through the model's period it is the steady value that adds up to the probability by its end. Later it
        follows the chance of failing between one of `years` and the next, having stood until the first.
        """
        ahead = {year: pf for year, pf in zip(self.years, self.pf, strict=True) if year >= self.period}
        times, values = [max(self.period - 0.5, 0.5)], [convert_period(ahead[self.period], self.period, 1)]
        for (start, before), (end, after) in pairwise(ahead.items()):
            between = max(after - before, 0.0) / (1 - before) if before < 1 else 1.0
            times.append(max((start + end) / 2, times[-1] + 1e-6))
            values.append(convert_period(min(between, 1.0), end - start, 1))
        middles = np.asarray(calendar_years) + 0.5 - self.year
        return np.interp(middles, times, np.maximum.accumulate(values))
