"""What an action does to a bridge's ratings and failure probability, found by altering its inventory row."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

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


class Forecasts:
    """A network's condition and failure probability by year: as it is, and after each action."""

    def __init__(self, network: pd.DataFrame, years: range, last_start: int, overrides: Overrides) -> None:
        self.overrides, self._models, self._years = overrides, active_models(), np.array(years)
        self._knots = _knots(len(years))
        exact = np.union1d(self._knots, np.arange(last_start + 1))
        self.chain = evaluate(network, self._years[exact].tolist(), overrides)
        self.network = network = self.chain.outlook.network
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
        self._states = {name: states[name][:, np.searchsorted(exact, self._knots)] for name in COMPONENTS}

    def effects(self, wanted: Mapping[Action, IntArray]) -> dict[Action, Effect]:
        """Each action's effect on the bridges in its rows. The others are left as they are."""
        altered = {
            action: self._alter(action, rows)
            for action, rows in wanted.items()
            if rows.size and (_mended(action) or action.rating_factor or action.kind == "post")
        }
        assessed = np.flatnonzero(self.is_assessed)
        as_is = _Altered(
            self.network.iloc[assessed], {name: it[assessed] for name, it in self._states.items()}, {}
        )
        screened_as_is, *screened = self._screen([as_is, *altered.values()])
        finer = np.ones(self.overload.shape)
        finer[assessed] = self.overload[assessed] / screened_as_is

        effects = {action: Effect(self.overload, self._other_after(action), {}) for action in wanted}
        for (action, after), pf in zip(altered.items(), screened, strict=True):
            overload, rows = self.overload.copy(), wanted[action]
            # A finer model keeps its say, in proportion, unless the works are designed to a load rating.
            is_redesigned = action.rating_factor is not None or action.kind == "replace"
            overload[rows] = pf if is_redesigned else np.minimum(pf * finer[rows], 1.0)
            effects[action] = Effect(overload, effects[action].other, after.restored)
        return effects

    def _alter(self, action: Action, rows: IntArray) -> _Altered:
        network, restored = self._inventory_after(action, rows), {}
        states = {name: states[rows] for name, states in self._states.items()}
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

    def _screen(self, parts: Sequence[_Altered]) -> list[FloatArray]:
        """Each part's probability of overload, from one pass over them all."""
        network = pd.concat([part.network for part in parts], ignore_index=True)
        states = {name: np.concatenate([part.states[name] for part in parts]) for name in COMPONENTS}
        governing = condition.governing_states(network, states, self.overrides)
        outlook = Outlook(network, self._years[self._knots], self.overrides, states, governing)
        pf = _pf_between(self._knots, screen(outlook)["traffic"])
        return np.split(pf, np.cumsum([len(part.network) for part in parts[:-1]]))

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
        everyone = np.zeros((*some.shape[:-2], size, some.shape[-1]), some.dtype)
        everyone[..., rows, :] = some
        return everyone

    return Condition(spread(part.at_least), spread(part.life), spread(part.rating))


def _knots(span: int) -> IntArray:
    """The years for which a forecast is made, closer at first: 0, 2, 5, 10, 15, 22 and 29 for 30 years.

    The others are interpolated, but doing nothing is forecast for every year in which an action may start.
    """
    steps = np.linspace(0, 1, 1 + round(1.1 * np.sqrt(span)))
    return np.unique(np.rint((span - 1) * steps**1.6)).astype(np.int64)


def _interpolation(knots: IntArray) -> FloatArray:
    """The matrix that takes values in the years `knots` to values in every year."""
    return np.array([np.interp(np.arange(knots[-1] + 1), knots, unit) for unit in np.eye(knots.size)])


def _pf_between(knots: IntArray, pf: FloatArray) -> FloatArray:
    return np.exp(np.log(np.maximum(pf, SMALLEST_PF)) @ _interpolation(knots))
