"""A viaduct whose piers were cast with weak concrete: from its cores to a case that awaits a planner."""

from datetime import timedelta

from assets.models.construction import ConstructionFinding, ConstructionRecord
from assets.services.construction import save_entry
from betaspan.demo.context import Demo
from inspections.models.campaigns import Campaign
from inspections.services.campaigns import save_campaign
from planning.economics.compensation_examples import example_pier, generated_hazard
from planning.models.compensation import CompensationCase
from planning.services.compensation import save_case
from reliability.models.piers import BridgePier, HazardSite
from reliability.services.hazard_sites import save_site
from reliability.services.piers import save_pier

CORES = (18.9, 21.6, 19.8, 22.4, 18.1, 20.7)  # MPa, generated


def add(demo: Demo) -> None:
    engineer = demo.users["engineer"]
    bridge = demo.bridge(
        "EX-PIER",
        "Example: viaduct with weak piers",
        rating=8,
        year_built=demo.today.year - 3,
        spans=6,
        max_span_m=35.0,
        length_m=200.0,
        width_m=16.0,
        adt=42_000,
        rating_factor=1.9,
    )
    curve = generated_hazard(0.1).model_dump(mode="json")
    place = {"latitude": bridge.latitude, "longitude": bridge.longitude}
    save_site(HazardSite(name="Generated site at the viaduct", **place, **curve), engineer)

    part = {"bridge": bridge, "component": "substructure"}
    save_entry(
        ConstructionRecord(**part, contractor="Example contractor", supplier="Example supplier"), engineer
    )
    save_entry(ConstructionFinding(**part, quantity="strength", specified=28, unit="MPa"), engineer)
    cores = Campaign(
        bridge=bridge,
        name="Cores from the piers",
        date=demo.today - timedelta(days=30),
        method="cores",
        quantity="concrete_strength",
        unit="MPa",
        readings=[{"position": f"C{number}", "value": value} for number, value in enumerate(CORES, 1)],
    )
    save_campaign(cores, engineer)

    column = example_pier(height=5).model_dump() | {"steel_strength": 420, "strength_unit": "MPa"}
    pier = BridgePier(bridge=bridge, name="Pier 3", **column)
    save_pier(pier, engineer)
    save_case(CompensationCase(bridge=bridge, pier=pier, title="Concrete strength of Pier 3"), engineer)
