"""What a plan leads to. Every plan, whatever drew it up, is judged by this one forward simulation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from planning.economics.appraisal import Appraiser
from planning.economics.candidates import Candidates
from planning.economics.catalogue import Action
from planning.economics.course import shortfall
from planning.economics.options import courses_of
from planning.economics.stock import Stock
from reliability.engine.probability import beta_from_pf

COST_PARTS = ("works", "upkeep", "inspections", "users", "risk", "after_horizon")


@dataclass(frozen=True)
class Outcome:
    bridges: pd.DataFrame
    """For each bridge: the present values in `COST_PARTS`, `first_under` (a year, or −1) and `least_beta`."""
    years: pd.DataFrame
    """For each year, sums over the bridges, not discounted."""

    def __add__(self, other: "Outcome") -> "Outcome":
        return Outcome(pd.concat([self.bridges, other.bridges], ignore_index=True), self.years + other.years)


def simulate(stock: Stock, actions: Sequence[Action], chosen: Candidates) -> Outcome:
    """Follow each bridge of the stock under its one candidate."""
    appraise, horizon = Appraiser(stock), stock.horizon
    mending = [action for action in actions if action.kind == "rehabilitate"] or [stock.renewal]
    cost_of_mending = np.min([stock.cost(action) for action in mending], axis=0)
    bridges, years = [], []
    for rows, course in courses_of(stock, actions, chosen):
        is_under = shortfall(stock, rows, course) > 0
        safety = {
            "first_under": np.where(is_under.any(axis=1), is_under.argmax(axis=1), -1),
            "least_beta": beta_from_pf(course.pf[:, :horizon].max(axis=1)),
            "target_beta": stock.target_beta[rows],
        }
        bridges.append(pd.DataFrame(vars(appraise(rows, course)) | safety, index=rows))
        area = stock.deck_area_m2[rows]
        sums = {
            "spent": course.works.sum(axis=0),
            "risk": course.risk.sum(axis=0),
            "user_cost": course.users.sum(axis=0),
            "good_m2": area @ course.good,
            "fair_m2": area @ (1 - course.good - course.poor),
            "poor_m2": area @ course.poor,
            "backlog": cost_of_mending[rows] @ course.poor,
            "under_target": is_under.sum(axis=0),
        }
        years.append(pd.DataFrame({name: values[:horizon] for name, values in sums.items()}))
    return Outcome(pd.concat(bridges).sort_index(), sum(years[1:], years[0]))
