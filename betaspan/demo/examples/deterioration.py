"""Generated element histories on some steel bridges, and a fit to the whole demo network."""

from assets.models.bridges import Bridge
from assets.models.elements import Element
from betaspan.demo.context import Demo
from deterioration.markov.chain import MarkovChain
from deterioration.markov.learning import ELEMENT_QUANTITIES
from deterioration.services import versions
from inspections.models.inspections import ElementCondition

ORDER = 20
BRIDGES, VISITS, PARTS = 30, 5, 20
GIRDER = MarkovChain.from_transitions(
    {"1": {"1": 0.95, "2": 0.05}, "2": {"2": 0.97, "3": 0.03}, "3": {"3": 0.98, "4": 0.02}, "4": {"4": 1.0}}
)


def add(demo: Demo) -> None:
    steel = Bridge.objects.filter(bridge_id__startswith="DEMO-", material="steel", elements=None, works=None)
    conditions = []
    for bridge in steel[:BRIDGES]:
        length = round(4 * (bridge.length_m or 20))
        element = Element.objects.create(
            bridge=bridge,
            code="107",
            name="Steel girder",
            component="superstructure",
            unit="m",
            quantity=length,
        )
        parts = demo.rng.multinomial(PARTS, [0.8, 0.2, 0, 0])
        for visit in reversed(bridge.inspections.filter(source="generated")[:VISITS]):
            parts = demo.rng.multinomial(parts, GIRDER.transition(2)).sum(axis=0)
            quantities = dict(zip(ELEMENT_QUANTITIES, (parts * length / PARTS).tolist(), strict=True))
            conditions.append(ElementCondition(inspection=visit, element=element, **quantities))
    ElementCondition.objects.bulk_create(conditions)
    versions.fit(demo.users["engineer"])
