"""One bridge's β, step by step along the chain."""

from dataclasses import replace

import numpy as np

from reliability.screening import condition
from reliability.screening.margin import Margin, margin_of
from reliability.screening.overload import overload_pf
from reliability.services.chain import Chain
from reliability.services.modes import ModeEstimate, Outlook, Step

_CONSTRUCTION_COLUMNS = ["resistance_factor", "resistance_extra_cov"]


def waterfall(chain: Chain) -> list[Step]:
    """The steps of a chain of one bridge, in its first year. They follow the mode that `governing` names."""
    estimate = governing(chain)
    steps = estimate.steps if estimate else _screening_steps(chain.outlook)
    pf = estimate.pf[0] if estimate else chain.modes["traffic"][0, 0]
    others = "the other failure modes" if chain.estimates else "scour"
    return [
        *steps,
        Step(f"Deterioration to {chain.outlook.years[0]}", float(pf)),
        Step(f"With {others}", float(chain.pf[0, 0])),
    ]


def governing(chain: Chain) -> ModeEstimate | None:
    """The finer estimate that is likeliest to fail; None if the screening estimate of overload is likelier."""
    estimates = next(iter(chain.estimates.values()), [])
    likeliest = max((one for one in estimates if one.steps), key=lambda one: one.pf[0], default=None)
    is_screened = all(one.replaces != "traffic" for one in estimates)
    return None if likeliest and is_screened and chain.modes["traffic"][0, 0] > likeliest.pf[0] else likeliest


def _screening_steps(outlook: Outlook) -> list[Step]:
    network, overrides = outlook.network, outlook.overrides

    def pf(margin: Margin, rating: int = 9) -> float:
        certain = np.eye(10)[rating].reshape(1, 1, 10)
        return float(overload_pf(margin, certain, np.zeros((1, 1)), overrides)[0, 0])

    as_built = margin_of(network, overrides)
    as_designed = margin_of(network.drop(columns=_CONSTRUCTION_COLUMNS, errors="ignore"), overrides)
    steps = [Step("Load rating and traffic", pf(replace(as_designed, years_survived=np.ones(1))))]
    if (
        as_built.resistance_cov != as_designed.resistance_cov
        or as_built.resistance_mean != as_designed.resistance_mean
    ):
        steps.append(Step("Construction errors", pf(replace(as_built, years_survived=np.ones(1)))))
    rating = int(condition.governing_rating(network, overrides)[0])
    return [
        *steps,
        Step("Having stood so far", pf(as_built)),
        Step("Condition as inspected", pf(as_built, rating)),
    ]
