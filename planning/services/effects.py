"""What an action does to a bridge's ratings and failure probability, found by altering its inventory row."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from assets.vocabulary import COMPONENTS
from core.arrays import BoolArray, FloatArray, IntArray
from core.assumption import Overrides
from deterioration.services import active_models
from planning.assumptions import life_cycle as assumed
from planning.economics.catalogue import Action
from planning.economics.stock import Condition, Effect
from reliability.assumptions.screening import SCOUR_FAILURE
from reliability.engine.probability import any_of
from reliability.screening import condition
from reliability.screening.inventory import look_up, rating_table
from reliability.screening.margin import margin_of
from reliability.services.chain import evaluate, screen
from reliability.services.modes import Outlook

YEARS_BETWEEN_KNOTS = 5
"""Past the horizon, and after an action, probabilities are computed this far apart and interpolated in logs."""
SMALLEST_PF = 1e-30


class Forecasts:
    """A network's condition and failure probability by year: as it is, and after each action."""

    def __init__(self, network: pd.DataFrame, first_year: int, horizon: int, overrides: Overrides) -> None:
        self.horizon, self.overrides, self._models = horizon, overrides, active_models()
        span = horizon + round(assumed.YEARS_AFTER(overrides))
        self.years = first_year + np.arange(span)
        self._knots = np.union1d(np.arange(0, span, YEARS_BETWEEN_KNOTS), [span - 1])
        exact = np.union1d(self._knots, np.arange(horizon))
        self.chain = evaluate(network, self.years[exact].tolist(), overrides)
        self.network = network = self.chain.outlook.network
        self.overload, self._scour, self._unscreened = (
            _between(exact, self.chain.modes[mode]) for mode in ("traffic", "scour", "other")
        )
        self.other = any_of([self._scour, self._unscreened])
        self.rating_factor = margin_of(network, overrides).rating_factor
        is_weak = (network["status"] == "") & (network["rating_factor"] < 1)
        self.is_posted: BoolArray = ((network["status"] == "posted") | is_weak).to_numpy()
        finer = [
            pk for pk, found in self.chain.estimates.items() if any(it.replaces == "traffic" for it in found)
        ]
        self.is_assessed: BoolArray = network.index.isin(finer)

        weights = network[list(COMPONENTS)].notna() * pd.Series(assumed.COMPONENT_VALUE(overrides))
        self._value_shares = weights.div(weights.sum(axis=1), axis=0)
        self._life = 1 - rating_table(assumed.LIFE_USED(overrides))
        self._states = {name: self._forecast(network, name) for name in COMPONENTS}
        self.condition = {name: self._condition(name, states) for name, states in self._states.items()}

    def effect(self, action: Action, applies: BoolArray, rows: IntArray) -> Effect:
        """The action's effect on the bridges `rows`. The others are left as they are."""
        overload, other, restored = self.overload, self.other, {}
        if rows.size and (action.restores_to is not None or action.rating_factor or action.kind == "post"):
            after = self._altered(action, rows)
            states = {name: states[rows] for name, states in self._states.items()}
            for name in _mended(action):
                states[name] = self._forecast(after, name)
                restored[name] = _spread(
                    self._condition(name, states[name], rows), rows, self.condition[name]
                )
            if (
                action.component
            ):  # Resistance lost since the inspection comes back only with work on the whole.
                dated = f"{action.component}_year"
                after[dated] = self.network[dated]
            overload = overload.copy()
            overload[rows] = self._overload(after, states)
            # A finer model keeps its say, unless the works are designed to a load rating.
            assessed = rows[self.is_assessed[rows]]
            if assessed.size and action.rating_factor is None:
                before = {name: states[assessed] for name, states in self._states.items()}
                overload[assessed] *= self.overload[assessed] / self._overload(
                    self.network.iloc[assessed], before
                )
        scour_pf = SCOUR_FAILURE(self.overrides)
        if action.kind == "replace":
            site = look_up(self.network["scour"], scour_pf, "not recorded")
            new = np.minimum(site, scour_pf["stable"]) if action.stops_scour else site
            other = np.broadcast_to(new[:, None], other.shape)
        elif action.stops_scour:
            other = any_of([np.minimum(self._scour, scour_pf["protected"]), self._unscreened])
        return Effect(applies, overload, other, restored)

    def _altered(self, action: Action, rows: IntArray) -> pd.DataFrame:
        """The inventory rows had the action been done in the first year."""
        network, now = self.network.iloc[rows], self.years[0] + 0.5
        changes: dict[str, Any] = {}
        for name in _mended(action):
            changes |= restarted(network, name, self._restored_rating(action, name), now)
        if action.rating_factor is not None:
            kept = np.where(self.is_assessed[rows], 0.0, self.rating_factor[rows])
            changes["rating_factor"] = np.maximum(kept, action.rating_factor)
        if action.lifts_restriction or action.kind == "post":
            changes["status"] = "open" if action.lifts_restriction else "posted"
        if action.kind == "replace":
            changes |= {
                "year_built": float(self.years[0]),
                "year_reconstructed": np.nan,
                "design_load": "heavy",
            }
            changes |= {"resistance_factor": 1.0, "resistance_extra_cov": 0.0}
            changes["rating_factor"] = action.rating_factor or np.nan
        return network.assign(**changes)

    def _restored_rating(self, action: Action, component: str) -> int:
        """What such work has reached in the authority's own records, where it has enough; else the catalogue's."""
        learned = self._models.work_effect(action.kind, component) if action.kind != "replace" else None
        if learned is None:
            return action.restores_to or 0
        return round(learned[(action.min_rating + action.max_rating) // 2] @ condition.RATINGS)

    def _overload(self, network: pd.DataFrame, states: dict[str, FloatArray]) -> FloatArray:
        at_knots = {name: values[:, self._knots] for name, values in states.items()}
        governing = condition.governing_states(network, at_knots, self.overrides)
        outlook = Outlook(network, self.years[self._knots], self.overrides, at_knots, governing)
        return _between(self._knots, screen(outlook)["traffic"])

    def _forecast(self, network: pd.DataFrame, component: str) -> FloatArray:
        return self._models.rating_model(component).forecast(network, component, self.years.tolist())

    def _condition(self, name: str, states: FloatArray, rows: IntArray | slice = slice(None)) -> Condition:
        return Condition.of(states, self._life, self._value_shares[name].to_numpy()[rows])


def restarted(network: pd.DataFrame, component: str, rating: ArrayLike, year: ArrayLike) -> dict[str, Any]:
    """The columns of a component that work has left at `rating` in the decimal `year`, where a bridge has it."""
    has_it = network[component].notna()
    ratings = dict.fromkeys([component, f"{component}_first"], np.where(has_it, rating, np.nan))
    return ratings | dict.fromkeys(
        [f"{component}_year", f"{component}_since"], np.where(has_it, year, np.nan)
    )


def _mended(action: Action) -> tuple[str, ...]:
    if action.restores_to is None:
        return ()
    return (action.component,) if action.component else COMPONENTS


def _spread(part: Condition, rows: IntArray, like: Condition) -> Condition:
    whole = Condition(*(np.zeros(values.shape, values.dtype) for values in like))
    for everyone, some in zip(whole, part, strict=True):
        everyone[..., rows, :] = some
    return whole


def _between(knots: IntArray, pf: FloatArray) -> FloatArray:
    """Probabilities for every year from those in the years `knots`."""
    years = np.arange(knots[-1] + 1)
    weights = np.array([np.interp(years, knots, unit) for unit in np.eye(knots.size)])
    return np.exp(np.log(np.maximum(pf, SMALLEST_PF)) @ weights)
