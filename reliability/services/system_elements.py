"""The link from the members of a system model to what has been inspected on its bridge."""

from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd
from django.utils import timezone

from assets.models.bridges import Bridge
from assets.vocabulary import COMPONENTS
from core.arrays import FloatArray
from core.errors import InputError, did_you_mean
from core.services import assumptions
from deterioration.markov.chain import MarkovChain
from deterioration.services import forecast_after_work, forecast_ratings
from deterioration.services.active import active_models
from inspections.models.inspections import ElementCondition, Inspection
from inspections.services.network import stored_network
from reliability.assumptions.systems import DAMAGE_BY_RATING, DAMAGE_BY_STATE
from reliability.structures.deck.conditions import Outlook

RATING_AFTER_REPAIR = 8


def years_since(day: date) -> float:
    return max((timezone.localdate() - day).days / 365.25, 0.0)


class Inspected:
    """A bridge's rated components and inspected elements, each as last seen at an approved inspection."""

    def __init__(self, bridge: Bridge) -> None:
        self.bridge = bridge
        self.overrides = assumptions.current()
        self._models = active_models()

    @cached_property
    def network(self) -> pd.DataFrame:
        return stored_network(Bridge.objects.filter(pk=self.bridge.pk), self.overrides)

    @cached_property
    def ratings(self) -> dict[str, int]:
        return {name: int(rating) for name, rating in self.network[list(COMPONENTS)].iloc[0].dropna().items()}

    @cached_property
    def conditions(self) -> dict[str, ElementCondition]:
        """By element code. Coatings and wearing surfaces carry no load, and are left out."""
        records = ElementCondition.objects.filter(
            element__bridge=self.bridge,
            element__parent_code="",
            inspection__status=Inspection.Status.APPROVED,
        )
        in_order = records.select_related("element", "inspection").order_by("inspection__date", "pk")
        return {each.element.code: each for each in in_order if any(each.quantities)}

    @property
    def chains(self) -> dict[str, MarkovChain]:
        """The stored chains, which a model may name for its stated states."""
        return {name: stored.chain() for name, stored in self._models.chains.items()}

    def labels(self) -> dict[str, str]:
        """What a member can be linked to."""
        components = {name: f"{name.capitalize()}, rated {rating}" for name, rating in self.ratings.items()}
        return components | {
            code: f"Element {each.element}" for code, each in sorted(self.conditions.items())
        }

    def forecast(self, element: str, years: FloatArray) -> Outlook:
        """The chance that a member of the element or component is damaged, `years` from today."""
        if element in self.conditions:
            return self._element(self.conditions[element], years)
        if element in self.ratings:
            return self._component(element, years)
        known = self.labels()
        hint = did_you_mean(element, known) or f" It has: {', '.join(known) or 'none'}."
        raise InputError(
            f"Bridge {self.bridge.bridge_id} has no element or component '{element}' with an approved "
            f"inspection.{hint}"
        )

    def _element(self, condition: ElementCondition, years: FloatArray) -> Outlook:
        code, inspection = condition.element.code, condition.inspection
        chain, by_state = self._models.element_chain(code), DAMAGE_BY_STATE(self.overrides)
        damage = np.array([by_state[state] for state in chain.states])
        shares = np.array(condition.quantities) / sum(condition.quantities)
        return Outlook(
            source=f"element {condition.element}, inspected {inspection.date_text}",
            unrepaired=chain.probabilities(shares, years_since(inspection.date) + years) @ damage,
            repaired=chain.probabilities(chain.states[0], years) @ damage,
            element=code,
        )

    def _component(self, name: str, years: FloatArray) -> Outlook:
        by_rating = DAMAGE_BY_RATING(self.overrides)
        damage = np.array([by_rating[str(rating)] for rating in range(10)])
        this_year, ahead = timezone.localdate().year, np.arange(int(years.max()) + 2)
        calendar = (this_year + ahead).tolist()
        unrepaired = forecast_ratings(self.network, name, calendar)[0]
        repaired = forecast_after_work(self.network, name, RATING_AFTER_REPAIR, this_year, calendar)[0]
        return Outlook(
            source=f"{name}, rated {self.ratings[name]}",
            unrepaired=np.interp(years, ahead, unrepaired @ damage),
            repaired=np.interp(years, ahead, repaired @ damage),
            element=name,
        )
