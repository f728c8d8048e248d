"""The forward simulation: what happens to bridges, year by year, if they get an action in a given year."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import BoolArray, FloatArray, IntArray
from planning.economics.catalogue import Action
from planning.economics.stock import LOWEST_RATINGS, Stock
from reliability.engine.probability import pf_from_beta


@dataclass(frozen=True)
class Course:
    """Each is (bridges, years). Money is not discounted."""

    works: FloatArray
    """Paid from the budget."""
    upkeep: FloatArray
    inspections: FloatArray
    users: FloatArray
    risk: FloatArray
    pf: FloatArray
    """Annual; 0 while the bridge is closed."""
    good: FloatArray
    """The probability that the lowest rating is Good."""
    poor: FloatArray
    life: FloatArray
    """Remaining, as a share of a new bridge's."""

    @property
    def running(self) -> FloatArray:
        """The costs that are spread over each year."""
        return self.upkeep + self.inspections + self.users + self.risk


def eligible(stock: Stock, action: Action, year: int) -> BoolArray:
    rating = stock.rating(year, action.component)
    fits = stock.applies[action] & (action.min_rating <= rating) & (rating <= action.max_rating)
    if action.max_beta is not None:
        fits &= stock.overload[:, year] + stock.other[:, year] > pf_from_beta(action.max_beta)
    return fits


def rating_after(stock: Stock, action: Action, year: int) -> IntArray:
    """The lowest median rating in the year of the action."""
    restored = stock.effects[action].restored
    ratings = [
        np.maximum(part.rating[:, year], restored[name].rating[:, 0] if name in restored else 0)
        for name, part in stock.condition.items()
    ]
    return np.min(ratings, axis=0)


def shortfall(stock: Stock, rows: IntArray, course: Course) -> FloatArray:
    """For each year of the programme: 0 at or above the target β, else Pf as a multiple of the target's."""
    multiple = course.pf[:, : stock.horizon] / pf_from_beta(stock.target_beta[rows, None])
    return multiple * (multiple > 1)


def follow(stock: Stock, rows: IntArray, action: Action | None = None, year: int = 0) -> Course:
    """The course of the bridges `rows` with an action at the start of `year`, or with none."""
    timing = _Timing(stock, action, year)
    at_least, life = _condition(stock, rows, timing)
    overload, other = _probabilities(stock, rows, timing)
    is_posted, is_closed = _restrictions(stock, rows, timing)
    pf = (overload + other - overload * other) * ~is_closed
    users = np.where(is_closed, stock.closure_cost[rows, None], is_posted * stock.posting_cost[rows, None])
    works = np.zeros(pf.shape)
    risked = pf
    if action:
        works[:, year] = stock.cost(action)[rows]
        users[:, year] += stock.disruption(action)[rows]
        risked = pf - action.risk_avoided * timing.lasts * overload * (1 - other) * ~is_closed
    upkeep = stock.upkeep_shares[-1] + np.tensordot(-np.diff(stock.upkeep_shares), at_least, axes=1)
    good, poor = at_least[0], 1 - at_least[1]
    usual, when_poor = stock.inspection_cost[:, rows, None]
    return Course(
        works=works,
        upkeep=upkeep * stock.rebuilding[rows, None] * ~is_closed,
        inspections=usual + poor * (when_poor - usual),
        users=users,
        risk=risked * stock.consequence[rows, None],
        pf=pf,
        good=good,
        poor=poor,
        life=life,
    )


def with_interim(
    stock: Stock, rows: IntArray, course: Course, interim: Action, start: IntArray, until: int
) -> Course:
    """The course with each bridge posted or closed from its year `start` to before the works in `until`."""
    restricted = follow(stock, rows, interim)
    years = np.arange(stock.span)
    waiting = (start[:, None] <= years) & (years < until)
    spliced = {name: np.where(waiting, vars(restricted)[name], own) for name, own in vars(course).items()}
    signs = (years == start[:, None]) * stock.cost(interim)[rows, None]
    return replace(Course(**spliced), works=course.works + signs)


class _Timing:
    """When an action acts."""

    def __init__(self, stock: Stock, action: Action | None, year: int) -> None:
        self.action = action
        self.effect = stock.effects[action] if action else None
        self.year = year
        years = np.arange(stock.span)
        duration = (action and action.duration_years) or stock.span
        self.lasts: BoolArray = (year <= years) & (years < year + duration)
        self.pace = action.pace if action else 1.0
        # Figures hold for the middle of a year, half a year after an action at its start.
        self.clock = years - (1 - self.pace) * np.clip(years + 0.5 - year, 0, duration)

    def aged(self, values: FloatArray, rows: IntArray, start: int = 0) -> FloatArray:
        """Yearly values, from the year `start` on, at the action's pace of deterioration. May be a view."""
        is_all = rows.size == values.shape[-2] and bool((np.diff(rows) == 1).all())
        own, span = values if is_all else values.take(rows, axis=-2), values.shape[-1]
        if self.pace == 1:
            return own[..., : span - start]
        ages = np.clip(self.clock[start:] - start, 0, span - 1)
        return own @ np.maximum(1 - np.abs(np.arange(span)[:, None] - ages), 0)  # interpolates between years


def _condition(stock: Stock, rows: IntArray, timing: _Timing) -> tuple[FloatArray, FloatArray]:
    """`Condition.at_least` of the lowest rating, with components falling together; and the remaining life."""
    at_least, life = np.ones((len(LOWEST_RATINGS), rows.size, stock.span)), np.zeros((rows.size, stock.span))
    for name, part in stock.condition.items():
        paths = [timing.aged(part.at_least, rows), timing.aged(part.life, rows)]
        if timing.effect and (restored := timing.effect.restored.get(name)):
            mended = (timing.aged(values, rows, timing.year) for values in (restored.at_least, restored.life))
            paths = list(map(_raised, paths, mended))
        np.minimum(at_least, paths[0], out=at_least)
        life += paths[1]
    return at_least, life


def _raised(path: FloatArray, later: FloatArray) -> FloatArray:
    """The path, lifted to `later` in its last years."""
    start = path.shape[-1] - later.shape[-1]
    raised = np.maximum(path[..., start:], later)
    return np.concatenate([path[..., :start], raised], axis=-1) if start else raised


def _probabilities(stock: Stock, rows: IntArray, timing: _Timing) -> tuple[FloatArray, FloatArray]:
    overload, other = timing.aged(stock.overload, rows), timing.aged(stock.other, rows)
    action, effect, year = timing.action, timing.effect, timing.year
    if action is None or effect is None:
        return overload, other
    overload, other = overload.copy(), other.copy()
    # Work on the whole bridge restarts its ageing. Otherwise it goes on ageing from today.
    start = year if effect.restored and not action.component else 0
    for own, changed in ((overload, effect.overload), (other, effect.other)):
        after = timing.aged(changed, rows, start)[:, year - start :]
        if action.kind != "replace":
            after = np.minimum(after, own[:, year:])
        np.copyto(own[:, year:], after, where=timing.lasts[year:])
    return overload, other


def _restrictions(stock: Stock, rows: IntArray, timing: _Timing) -> tuple[BoolArray, BoolArray]:
    """Whether each bridge is posted, and whether it is closed, in each year."""
    action, lasts = timing.action, timing.lasts
    kept = ~(lasts & bool(action and action.lifts_restriction))
    posts, closes = (lasts & bool(action and action.kind == kind) for kind in ("post", "close"))
    return (stock.is_posted[rows, None] & kept) | posts, (stock.is_closed[rows, None] & kept) | closes
