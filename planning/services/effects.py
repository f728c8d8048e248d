"""What an action does to a bridge's ratings and failure probability, found by altering its inventory row."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from assets.vocabulary import COMPONENTS
from core.arrays import BoolArray, FloatArray, IntArray
from deterioration.services import active_models
from planning.assumptions import life_cycle as assumed
from planning.economics.catalogue import Action
from planning.economics.stock import Condition, Effect
from reliability.assumptions.screening import SCOUR_FAILURE
from reliability.engine.probability import any_of
from reliability.screening import condition
from reliability.screening.inventory import look_up, rating_table
from reliability.screening.margin import margin_of
from reliability.screening.overload import overload_pf
from reliability.services.chain import Chain

SMALLEST_PF = 1e-30
_NEW_BRIDGE: dict[str, Any] = {
    "year_reconstructed": np.nan,
    "design_load": "heavy",
    "resistance_factor": 1.0,
    "resistance_extra_cov": 0.0,
}


class _Altered(NamedTuple):
    network: pd.DataFrame
    states: dict[str, FloatArray]
    """Rating probabilities of each component, at the knots."""
    restored: dict[str, Condition]


def forecast_years(years: range, last_start: int) -> list[int]:
    """The years that are forecast, not interpolated: the knots, and each in which an action may start."""
    return [years[at] for at in np.union1d(_knots(len(years)), np.arange(last_start + 1))]


class Forecasts:
    """A network's condition and failure probability by year: as it is, and after each action."""

    def __init__(self, chain: Chain) -> None:
        """From the chain in the `forecast_years`."""
        self.chain, self._models = chain, active_models()
        self.network, self.overrides = network, overrides = chain.outlook.network, chain.outlook.overrides
        self._years = np.arange(chain.outlook.years[0], chain.outlook.years[-1] + 1)
        self._knots, exact = _knots(self._years.size), chain.outlook.years - self._years[0]
        self.overload, self._scour, self._unscreened = (
            _pf_between(exact, self.chain.modes[mode]) for mode in ("traffic", "scour", "other")
        )
        self.other = any_of([self._scour, self._unscreened])

        self.rating_factor = margin_of(network, overrides).rating_factor
        is_weak = (network["status"] == "") & (network["rating_factor"] < 1)
        self.is_posted: BoolArray = ((network["status"] == "posted") | is_weak).to_numpy()
        replaced = {pk: {it.replaces for it in found} for pk, found in self.chain.estimates.items()}
        self.is_assessed: BoolArray = network.index.isin([pk for pk in replaced if "traffic" in replaced[pk]])

        weights = network[list(COMPONENTS)].notna() * pd.Series(assumed.COMPONENT_VALUE(overrides))
        self._value_shares = weights.div(weights.sum(axis=1), axis=0)
        states = self.chain.outlook.component_states
        self.condition = {name: self._condition(name, states[name], exact) for name in COMPONENTS}
        self._states = chain.in_years(self._years[self._knots].tolist()).outlook.component_states

    def effects(self, wanted: Mapping[Action, IntArray]) -> dict[Action, Effect]:
        """Each action's effect on the bridges in its rows. The others are left as they are."""
        finer, effects = self._finer_over_screened(), {}
        for action, rows in wanted.items():
            overload, restored = self.overload, dict[str, Condition]()
            if rows.size and (_mended(action) or action.rating_factor or action.kind == "post"):
                network, states, restored = self._alter(action, rows)
                overload, pf = overload.copy(), self._overload(network, states)
                # A finer model keeps its say, in proportion, unless the works are designed to a load rating.
                is_redesigned = action.rating_factor is not None or action.kind == "replace"
                overload[rows] = pf if is_redesigned else np.minimum(pf * finer[rows], 1.0)
            effects[action] = Effect(overload, self._other_after(action), restored)
        return effects

    def _finer_over_screened(self) -> FloatArray:
        ratio, rows = np.ones(self.overload.shape), np.flatnonzero(self.is_assessed)
        if rows.size:
            states = {name: states[rows] for name, states in self._states.items()}
            ratio[rows] = self.overload[rows] / self._overload(self.network.iloc[rows], states)
        return ratio

    def _alter(self, action: Action, rows: IntArray) -> _Altered:
        network, restored = self._inventory_after(action, rows), {}
        states = {
            name: self._states[name].take(rows, axis=0) for name in COMPONENTS if name not in _mended(action)
        }
        years = self._years[self._knots].tolist()
        for name in _mended(action):
            states[name] = self._models.rating_model(name).forecast(network, name, years)
            mended = self._condition(name, states[name], self._knots, rows)
            restored[name] = _spread(mended, rows, len(self.network))
        if action.component:
            # Resistance lost since the inspection comes back only with work on the whole bridge.
            network[f"{action.component}_year"] = self.network[f"{action.component}_year"]
        return _Altered(network, states, restored)

    def _other_after(self, action: Action) -> FloatArray:
        """Only replacement removes the modes that screening lacks, such as an earthquake's."""
        scour_pf = SCOUR_FAILURE(self.overrides)
        if action.kind == "replace":
            site = look_up(self.network["scour"], scour_pf, "not recorded")
            new = np.minimum(site, scour_pf["stable"]) if action.stops_scour else site
            return np.broadcast_to(new[:, None], self.other.shape)
        if action.stops_scour:
            return any_of([np.minimum(self._scour, scour_pf["protected"]), self._unscreened])
        return self.other

    def _inventory_after(self, action: Action, rows: IntArray) -> pd.DataFrame:
        """The inventory rows had the action been done in the first year."""
        network, now = self.network.iloc[rows], self._years[0] + 0.5
        changes: dict[str, Any] = {}
        for name in _mended(action):
            changes |= restarted(network, name, self._restored_rating(action, name), now)
        if action.rating_factor is not None:
            kept = np.where(self.is_assessed[rows], 0.0, self.rating_factor[rows])
            changes["rating_factor"] = np.maximum(kept, action.rating_factor)
        if action.lifts_restriction or action.kind == "post":
            changes["status"] = "open" if action.lifts_restriction else "posted"
        if action.kind == "replace":
            changes |= {column: value for column, value in _NEW_BRIDGE.items() if column in network}
            changes["year_built"] = float(self._years[0])
            changes["rating_factor"] = action.rating_factor or np.nan
        return network.assign(**changes)

    def _restored_rating(self, action: Action, component: str) -> int:
        """What such work has reached in the authority's own records, where it has enough; else the catalogue's."""
        learned = self._models.work_effect(action.kind, component) if action.kind != "replace" else None
        if learned is None:
            return action.restores_to or 0
        return round(learned[(action.min_rating + action.max_rating) // 2] @ condition.RATINGS)

    def _overload(self, network: pd.DataFrame, states: Mapping[str, FloatArray]) -> FloatArray:
        """The screening estimate by year, from the rating probabilities of each component at the knots."""
        governing = condition.governing_states(network, states, self.overrides)
        loss = condition.further_loss(network, self._years[self._knots], governing, self.overrides)
        pf = overload_pf(margin_of(network, self.overrides), governing, loss, self.overrides, rough=True)
        return _pf_between(self._knots, pf)

    def _condition(
        self, name: str, states: FloatArray, knots: IntArray, rows: IntArray | slice = slice(None)
    ) -> Condition:
        life = 1 - rating_table(assumed.LIFE_USED(self.overrides))
        at_knots = Condition.of(states, life, self._value_shares[name].to_numpy()[rows])
        weights = _interpolation(knots)
        last_knot = np.searchsorted(knots, np.arange(len(self._years)), side="right") - 1
        return Condition(at_knots.at_least @ weights, at_knots.life @ weights, at_knots.rating[:, last_knot])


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


def _spread(part: Condition, rows: IntArray, size: int) -> Condition:
    """The condition of the bridges `rows` among `size`, with the worst possible for the others."""

    def spread(some: NDArray[Any]) -> NDArray[Any]:
        if rows.size == size:
            return some
        everyone = np.zeros((*some.shape[:-2], size, some.shape[-1]), some.dtype)
        everyone[..., rows, :] = some
        return everyone

    return Condition(spread(part.at_least), spread(part.life), spread(part.rating))


def _knots(span: int) -> IntArray:
    """The years for which an action's effect is forecast: 0, 2, 5, 10, 15, 22 and 29 for 30 years."""
    steps = np.linspace(0, 1, 1 + round(1.1 * np.sqrt(span)))
    return np.unique(np.rint((span - 1) * steps**1.6)).astype(np.int64)


def _interpolation(knots: IntArray) -> FloatArray:
    """The matrix that takes values in the years `knots` to values in every year."""
    return np.array([np.interp(np.arange(knots[-1] + 1), knots, unit) for unit in np.eye(knots.size)])


def _pf_between(knots: IntArray, pf: FloatArray) -> FloatArray:
    return np.exp(np.log(np.maximum(pf, SMALLEST_PF)) @ _interpolation(knots))
