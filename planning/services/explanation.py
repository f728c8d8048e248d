"""Why one bridge ranks where it does."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from django.utils import timezone

from assets.models.bridges import Bridge
from assets.vocabulary import COMPONENTS, SCOUR
from core import formatting
from core.assumption import Overrides
from core.assumptions import CURRENCY
from inspections.condition import LOWEST_FAIR, RATING_NAMES
from inspections.services.network import stored_network
from planning.economics.consequence import PARTS, consequences
from planning.services.ranking import FLAGS, PF_RANGE, assess
from reliability.engine.probability import beta_from_pf
from reliability.screening.inventory import filled
from reliability.services.chain import MODES, Chain, evaluate

YEARS_AHEAD = 30
_TOLD_IN_THE_REASONS = {"closed", "below-target", "scour-critical"}


@dataclass(frozen=True)
class Explanation:
    """Computed from today's records, so it can be ahead of the stored ranking for a moment."""

    network: pd.DataFrame
    chain: Chain
    overrides: Overrides

    @classmethod
    def of(cls, bridge: Bridge, overrides: Overrides) -> "Explanation":
        network = stored_network(Bridge.objects.filter(pk=bridge.pk), overrides)
        year = timezone.localdate().year
        return cls(network, evaluate(network, range(year, year + YEARS_AHEAD + 1), overrides), overrides)

    @cached_property
    def result(self) -> pd.Series:
        return assess(self.network, self.chain).iloc[0]

    @cached_property
    def costs(self) -> pd.Series:
        return consequences(self.network, self.overrides).iloc[0]

    @property
    def beta_by_year(self) -> pd.Series:
        return pd.Series(beta_from_pf(np.clip(self.chain.pf[0], *PF_RANGE)), index=self.chain.outlook.years)

    @property
    def modes(self) -> list[dict[str, object]]:
        """Each failure mode in force, with its level and this year's probability."""
        estimates = next(iter(self.chain.estimates.values()), [])
        screened = [mode for mode in ("traffic", "scour") if all(one.replaces != mode for one in estimates)]
        rows = [(one.label, one.url, one.level, one.pf[0]) for one in estimates]
        rows += [(MODES[mode], "", "screening", self.chain.modes[mode][0, 0]) for mode in screened]
        return [
            {"label": label, "url": url, "level": level, "pf": float(pf), "beta": float(beta_from_pf(pf))}
            for label, url, level, pf in sorted(rows, key=lambda row: -row[3])
        ]

    @property
    def caveats(self) -> list[str]:
        return [FLAGS[flag] for flag in self.result["flags"].split() if flag not in _TOLD_IN_THE_REASONS]

    @property
    def reasons(self) -> list[str]:
        if self.result["closed"]:
            cost = self._money(self.result["closure_cost"])
            return [
                f"It is closed, so it carries no traffic risk. Detours cost its users about {cost} a year."
            ]
        sentences = [self._chance(), self._consequence(), self._cause(), self._condition(), self._target()]
        return list(filter(None, sentences))

    def _money(self, amount: float) -> str:
        return formatting.money(amount, CURRENCY(self.overrides))

    def _chance(self) -> str:
        result = self.result
        odds = formatting.odds(result["pf_annual"])
        return (
            f"Its chance of failure is {odds if odds.startswith('under') else f'about {odds}'} a year "
            f"(β {formatting.beta(result['beta'])}) and a failure would cost about "
            f"{self._money(result['consequence'])}, which makes a risk of {self._money(result['risk'])} a year."
        )

    def _cause(self) -> str:
        bridge, main = self.network.iloc[0], self.modes[0]
        if main["level"] != "screening":
            return f"The likeliest way to fail is the one in “{main['label']}”, from an engineer's own model."
        if self.result["main_mode"] == "scour":
            state = (
                f"is rated “{SCOUR[bridge['scour']].lower()}”" if bridge["scour"] else "has no scour rating"
            )
            return f"The likeliest cause is scour: it {state}."
        known = filled(self.network, self.overrides).iloc[0]
        trucks = formatting.significant(known["adt"] * known["truck_percent"] / 100, 2)
        factor = bridge["rating_factor"]
        strength = (
            "it has no load rating" if np.isnan(factor) else f"it is rated for {factor:.0%} of the legal load"
        )
        return f"The likeliest cause is overload: {strength}, and about {trucks} trucks cross it a day."

    def _condition(self) -> str:
        bridge = self.network.iloc[0]
        if np.isnan(bridge["lowest_rating"]):
            return ""
        rating, inspected = int(bridge["lowest_rating"]), int(bridge["inspected_year"])
        rated = [name for name in COMPONENTS if not np.isnan(bridge[name])]
        lowest = [name for name in rated if bridge[name] == rating]
        parts = (
            "It was"
            if len(lowest) == len(rated)
            else f"Its {' and '.join(lowest)} {'were' if lowest[1:] else 'was'}"
        )
        sentence = f"{parts} rated {rating} of 9 ({RATING_NAMES[rating].lower()}) in {inspected}."
        outlook = self.chain.outlook
        if rating >= LOWEST_FAIR and inspected < outlook.years[0]:
            poor = max(states[0, 0, :LOWEST_FAIR].sum() for states in outlook.component_states.values())
            if poor >= 0.01:
                sentence += f" The chance that it has since become Poor is {formatting.percent(poor)}."
        return sentence

    def _consequence(self) -> str:
        costs, known = self.costs, filled(self.network, self.overrides).iloc[0]
        shares = {
            f"detours for {formatting.significant(known['adt'], 2)} vehicles a day": costs["distance"]
            + costs["time"],
            PARTS["rebuilding"].lower(): costs["rebuilding"],
            "the danger to life": costs["casualties"],
        }
        largest = max(shares, key=lambda name: shares[name])
        share = formatting.percent(shares[largest] / costs["consequence"])
        return f"The largest part of that cost, {share}, is {largest}."

    def _target(self) -> str:
        target, year = formatting.significant(self.result["target_beta"], 2), self.result["year_below_target"]
        if self.result["below_target"]:
            return f"β is under its target of {target}, so the bridge is on the safety list."
        if np.isnan(year):
            return f"β stays above its target of {target} for the next {YEARS_AHEAD} years."
        return f"β meets its target of {target} now, and falls under it in {year:.0f} if nothing is done."
