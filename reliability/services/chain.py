"""The chain from inventory to annual probability of failure, for a whole network at once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from django.conf import settings

from assets.vocabulary import COMPONENTS
from core.arrays import FloatArray
from core.assumption import Overrides
from deterioration.services import forecast_ratings
from reliability.assumptions.screening import SCOUR_FAILURE
from reliability.engine.probability import any_of
from reliability.screening import condition
from reliability.screening.inventory import look_up
from reliability.screening.margin import margin_of
from reliability.screening.overload import overload_pf
from reliability.services.modes import LEVELS, ModeEstimate, Outlook, finest_estimates

MODES = {"traffic": "Overload by traffic", "scour": "Scour", "other": "Other assessed modes"}


@dataclass(frozen=True)
class Chain:
    outlook: Outlook
    modes: dict[str, FloatArray]
    """Annual probability by each of `MODES`, (bridges, years)."""
    estimates: dict[int, list[ModeEstimate]]
    """The finer estimates in force, by primary key."""

    @property
    def pf(self) -> FloatArray:
        """The modes in series, taken as independent."""
        return any_of(list(self.modes.values()))

    @property
    def level(self) -> pd.Series:
        finest = {
            pk: max((one.level for one in found), key=LEVELS.index) for pk, found in self.estimates.items()
        }
        return pd.Series(finest, dtype=object).reindex(self.outlook.network.index, fill_value=LEVELS[0])

    @property
    def own_target(self) -> pd.Series:
        """The highest annual target that an engineer has set for each bridge, else NaN."""
        targets = {
            pk: max((one.target_beta for one in found if one.target_beta is not None), default=np.nan)
            for pk, found in self.estimates.items()
        }
        return pd.Series(targets, dtype=float).reindex(self.outlook.network.index)

    def in_years(self, years: Sequence[int]) -> "Chain":
        """The chain in some of its years, the first among them."""
        outlook = self.outlook
        places = np.searchsorted(outlook.years, years)
        at = slice(len(years)) if places[-1] == len(years) - 1 else places  # a slice spares the copies
        states = {name: states[:, at] for name, states in outlook.component_states.items()}
        return Chain(
            replace(outlook, years=outlook.years[at], component_states=states, states=outlook.states[:, at]),
            {mode: pf[:, at] for mode, pf in self.modes.items()},
            {pk: [replace(one, pf=one.pf[at]) for one in found] for pk, found in self.estimates.items()},
        )


def chunks(network: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The network in parts whose rating probabilities fit in memory."""
    for start in range(0, len(network), settings.BRIDGES_PER_CHUNK):
        yield network.iloc[start : start + settings.BRIDGES_PER_CHUNK]


def forecast(network: pd.DataFrame, years: Sequence[int], overrides: Overrides) -> Outlook:
    """Condition in each year if nothing is done, with an assumed rating for bridges that have none."""
    network = condition.with_assumed_ratings(network, years[0], overrides)
    by_component = {name: forecast_ratings(network, name, years) for name in COMPONENTS}
    states = condition.governing_states(network, by_component, overrides)
    return Outlook(network, np.asarray(years), overrides, by_component, states)


def screen(outlook: Outlook) -> dict[str, FloatArray]:
    """The screening estimate of each mode, as if every bridge were open to traffic."""
    network, overrides = outlook.network, outlook.overrides
    loss = condition.further_loss(network, outlook.years, outlook.states, overrides)
    scour = look_up(network["scour"], SCOUR_FAILURE(overrides), "not recorded")
    return {
        "traffic": overload_pf(margin_of(network, overrides), outlook.states, loss, overrides),
        "scour": np.repeat(scour[:, None], len(outlook.years), axis=1),
        "other": np.zeros(loss.shape),
    }


def evaluate(network: pd.DataFrame, years: Sequence[int], overrides: Overrides, refine: bool = True) -> Chain:
    """Each mode at the finest level that a bridge has for it; with `refine` off, at screening level."""
    outlook = forecast(network, years, overrides)
    modes = screen(outlook)
    estimates = finest_estimates(outlook) if refine else {}
    for row, found in zip(outlook.rows(list(estimates)), estimates.values(), strict=True):
        for mode, pf in modes.items():
            if finer := [one.pf for one in found if (one.replaces or "other") == mode]:
                pf[row] = any_of(finer)
    return Chain(outlook, modes, estimates)
