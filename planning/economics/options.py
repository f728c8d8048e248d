"""From a stock and a catalogue to the candidates of a programme, and from chosen candidates to their course."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from core.arrays import FloatArray, IntArray
from planning.economics.appraisal import Appraiser
from planning.economics.candidates import NONE, Candidates
from planning.economics.catalogue import Action
from planning.economics.course import Course, eligible, follow, rating_after, shortfall, with_interim
from planning.economics.discounting import discount_factors
from planning.economics.stock import Stock


def candidates_of(
    stock: Stock,
    actions: Sequence[Action],
    years: Sequence[int],
    interims: bool = True,
    committed: Mapping[int, tuple[int, int]] | None = None,
) -> Candidates:
    """Doing nothing, and each action in each of `years` in which it is eligible or committed.

    With `interims`, works on a bridge that is under its target before them also come with each restriction.
    """
    lister = _Lister(stock, actions)
    everything = np.arange(stock.size)
    nothing = follow(stock, everything)
    parts = [lister.rows(everything, nothing, NONE, 0)]
    starts = _interim_starts(stock, actions, nothing) if interims else {}
    for index, action in enumerate(actions):
        for year in years:
            chosen = eligible(stock, action, year)
            chosen[[row for row, choice in (committed or {}).items() if choice == (index, year)]] = True
            rows = np.flatnonzero(chosen)
            if not rows.size:
                continue
            parts.append(lister.rows(rows, follow(stock, rows, action, year), index, year))
            for interim, start in starts.items():
                waiting = rows[start[rows] < year]
                if waiting.size and not action.is_restriction:
                    course = follow(stock, waiting, action, year)
                    course = with_interim(stock, waiting, course, actions[interim], start[waiting], year)
                    parts.append(lister.rows(waiting, course, index, year, interim, start[waiting]))
    return Candidates.joined(parts)


def courses_of(
    stock: Stock, actions: Sequence[Action], chosen: Candidates
) -> Iterator[tuple[IntArray, Course]]:
    """The course of each bridge under its one candidate, in groups with the same action and year."""
    kinds, group = np.unique([chosen.action, chosen.year, chosen.interim], axis=1, return_inverse=True)
    for number, (action, year, interim) in enumerate(kinds.T.tolist()):
        rows = np.flatnonzero(group == number)
        course = follow(stock, rows, None if action == NONE else actions[action], year)
        if interim != NONE:
            start = chosen.interim_year[rows].astype(np.int64)
            course = with_interim(stock, rows, course, actions[interim], start, year)
        yield rows, course


def benefit_and_ratio(
    chosen: Candidates, idle_cost: FloatArray, rate: float
) -> tuple[FloatArray, FloatArray]:
    """What each candidate saves against doing nothing, before its own cost, and that over its cost.

    Both are present values. The ratio is NaN for doing nothing.
    """
    weights = discount_factors(rate, chosen.year.max(initial=0) + 1)
    outlay = chosen.cost * weights[chosen.year] + chosen.interim_cost * weights[chosen.interim_year]
    benefit = idle_cost - chosen.expected_cost + outlay
    return benefit, np.divide(benefit, outlay, out=np.full(outlay.size, np.nan), where=outlay > 0)


def _interim_starts(stock: Stock, actions: Sequence[Action], nothing: Course) -> dict[int, IntArray]:
    """For each restriction, the first year in which each bridge needs it and may get it; else the horizon."""
    is_under = shortfall(stock, np.arange(stock.size), nothing) > 0
    starts = {}
    for index, action in enumerate(actions):
        if action.is_restriction:
            due = is_under & np.transpose([eligible(stock, action, year) for year in range(stock.horizon)])
            starts[index] = np.where(due.any(axis=1), due.argmax(axis=1), stock.horizon)
    return starts


class _Lister:
    def __init__(self, stock: Stock, actions: Sequence[Action]) -> None:
        self.stock, self.actions, self.appraise = stock, actions, Appraiser(stock)

    def rows(
        self,
        rows: IntArray,
        course: Course,
        index: int,
        year: int,
        interim: int = NONE,
        start: IntArray | int = 0,
    ) -> Candidates:
        stock = self.stock
        before = stock.rating(year)[rows]
        columns = {
            "rating_before": before,
            "rating_after": before,
            "expected_cost": self.appraise(rows, course).total,
            "shortfall": shortfall(stock, rows, course).sum(axis=1),
            "poor_area_m2": course.poor[:, stock.horizon - 1] * stock.deck_area_m2[rows],
        }
        if index == NONE:
            return Candidates.of(rows, **columns)
        action = self.actions[index]
        closed_years = stock.horizon if action.kind == "close" else action.closure_days > 0
        waits_closed = interim != NONE and self.actions[interim].kind == "close"
        columns["rating_after"] = rating_after(stock, action, year)[rows]
        return Candidates.of(
            rows,
            action=index,
            year=year,
            cost=stock.cost(action)[rows],
            interim=interim,
            interim_year=start,
            interim_cost=0 if interim == NONE else stock.cost(self.actions[interim])[rows],
            closed_from=start if waits_closed else year,
            closed_until=min(year + closed_years, stock.horizon),
            **columns,
        )
