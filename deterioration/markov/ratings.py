"""Models of one component's rating, and their forecasts for a network."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.arrays import FloatArray, IntArray
from core.errors import InputError
from deterioration.markov import ladder
from deterioration.markov.chain import MAX_YEARS, MarkovChain
from deterioration.markov.covariates import continuous_covariates, fresh_share, group_effect, numbers
from deterioration.markov.ladder import RATINGS

RATING_STATES = tuple(str(rating) for rating in reversed(range(RATINGS)))


def years_elapsed(inspected: FloatArray, year: FloatArray) -> FloatArray:
    """From a decimal year to the middle of a later calendar year; 0 for the same year or an earlier one."""
    return np.where(year > inspected, year + 0.5 - inspected, 0.0)


class RatingModel(ABC):
    """Forecasts from a frame with one row a bridge.

    For component C the frame needs `C` (the last rating, NaN if none) and `C_year` (its decimal year).
    It may have `C_since`, `C_first`, the other components' ratings, `year_built`, `year_reconstructed`,
    `adt`, `material` and `region`.
    """

    def forecast(self, network: pd.DataFrame, component: str, years: Sequence[int]) -> FloatArray:
        """Probabilities of ratings 0 to 9 in the middle of each year, of shape (bridges, years, 10).

        Up to the calendar year of its inspection a component has the inspected rating. A row with no
        rating gives zeros.
        """
        inspected = numbers(network, f"{component}_year")[:, None]
        return self.after(network, component, years_elapsed(inspected, np.asarray(years, dtype=float)))

    def after(self, network: pd.DataFrame, component: str, elapsed: FloatArray) -> FloatArray:
        """As `forecast`, for years since each inspection, of shape (bridges, periods)."""
        rating = numbers(network, component)
        rated = ~np.isnan(rating)
        start = np.rint(rating[rated]).astype(np.int64)
        if np.any((start < 0) | (start >= RATINGS)):
            raise InputError(f"A {component} rating must lie between 0 and 9.")
        if rated.all():
            return self._after(network, component, start, elapsed)
        forecast = np.zeros((*elapsed.shape, RATINGS))
        if rated.any():
            forecast[rated] = self._after(network[rated], component, start, elapsed[rated])
        return forecast

    @abstractmethod
    def _after(self, frame: pd.DataFrame, component: str, start: IntArray, elapsed: FloatArray) -> FloatArray:
        """`after` for rows that all have a rating."""

    @abstractmethod
    def yearly_chain(self) -> MarkovChain:
        """The reference bridge's yearly matrix, on the states "9" to "0"."""


@dataclass(frozen=True)
class FittedRatings(RatingModel):
    """The ladder's parameters and the covariates' effects by name, and the reference bridge's traffic."""

    parameters: dict[str, float]
    reference_traffic: float | None = None

    @property
    def ladder_parameters(self) -> FloatArray:
        return np.array([self.parameters[name] for name in ladder.PARAMETERS])

    def _after(self, frame: pd.DataFrame, component: str, start: IntArray, elapsed: FloatArray) -> FloatArray:
        log_speed = group_effect(frame, self.parameters)[:, None]
        for name, values in continuous_covariates(frame, component, elapsed, self.reference_traffic).items():
            log_speed = log_speed + self.parameters.get(name, 0.0) * values
        fresh = fresh_share(frame, component)[:, None]
        wear = elapsed * np.exp(log_speed)
        return ladder.rating_probabilities(self.ladder_parameters, start[:, None], fresh, wear)

    def yearly_chain(self) -> MarkovChain:
        """The two phases of each rating are weighted by the time spent in each."""
        parameters = self.ladder_parameters
        years_fresh = -1 / np.diag(ladder.generator(parameters))[3::2]
        fresh = np.concatenate([[0.0], years_fresh / ladder.mean_stays(parameters)])
        matrix = ladder.rating_probabilities(parameters, np.arange(RATINGS), fresh, np.ones(RATINGS))
        return MarkovChain(RATING_STATES, np.clip(matrix[::-1, ::-1], 0.0, 1.0))


@dataclass(frozen=True)
class EnteredRatings(RatingModel):
    """One yearly matrix for every bridge, typed, uploaded or counted. Its states are "9" to "0"."""

    chain: MarkovChain

    def _after(self, frame: pd.DataFrame, component: str, start: IntArray, elapsed: FloatArray) -> FloatArray:
        whole, part = np.divmod(np.minimum(elapsed, MAX_YEARS - 1), 1)
        year = whole.astype(np.int64)
        table = np.stack([self.chain.transition(n)[::-1, ::-1] for n in range(year.max(initial=0) + 2)])
        before, after = table[year, start[:, None]], table[year + 1, start[:, None]]
        return before + part[..., None] * (after - before)

    def yearly_chain(self) -> MarkovChain:
        return self.chain


def entered_ratings(chain: MarkovChain) -> EnteredRatings:
    """A chain on ratings as a component's model. Ratings left out below its lowest one never change."""
    unknown = [state for state in chain.states if state not in RATING_STATES]
    if unknown:
        raise InputError(f"State '{unknown[0]}' is not a rating. A component's states are 9 (best) to 0.")
    missing = [state for state in RATING_STATES[: len(chain.states)] if state not in chain.states]
    if missing:
        raise InputError(f"State '{missing[0]}' is missing. List every rating from 9 down to the lowest.")
    order = [RATING_STATES.index(state) for state in chain.states]
    matrix = np.eye(RATINGS)
    matrix[np.ix_(order, order)] = chain.matrix
    rising = np.flatnonzero(np.tril(matrix, -1).any(axis=1))
    if rising.size:
        state = RATING_STATES[rising[0]]
        raise InputError(
            f"State '{state}' can improve. The matrix describes a bridge on which no work is done."
        )
    return EnteredRatings(MarkovChain(RATING_STATES, matrix))


def order_warnings(chain: MarkovChain) -> list[str]:
    """Where a chain on the states "9" to "0" could give a worse rating the better forecast."""
    at_least = chain.matrix.cumsum(axis=1)
    overtaken = np.flatnonzero((at_least[1:] > at_least[:-1] + 1e-9).any(axis=1))
    return [
        f"State '{chain.states[row]}' is more likely to reach some low rating than the worse state "
        f"'{chain.states[row + 1]}' is."
        for row in overtaken
    ]
