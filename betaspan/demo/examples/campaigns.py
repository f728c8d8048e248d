"""Generated test campaigns: tendon depths waiting to be linked on the slab, and a girder with cores in use."""

from datetime import timedelta
from typing import Any

import numpy as np

from assets.models.bridges import Bridge
from betaspan.demo.context import Demo
from core.arrays import FloatArray
from inspections.models.campaigns import Campaign
from inspections.services.campaigns import save_campaign
from reliability.models.links import CampaignLink
from reliability.services.assessments import save_assessment
from reliability.services.links import save_link
from reliability.structures.catalogue import READY_MADE, build_model
from reliability.structures.worked_examples import GIRDER, GIRDER_COVS


def _campaign(demo: Demo, bridge: Bridge, prefix: str, values: FloatArray, **fields: Any) -> Campaign:
    readings = [
        {"position": f"{prefix}{n}", "value": round(float(value), 1)} for n, value in enumerate(values, 1)
    ]
    day = demo.today - timedelta(days=90)
    campaign = Campaign(bridge=bridge, date=day, readings=readings, notes="Generated readings.", **fields)
    save_campaign(campaign, demo.users["inspector"])
    return campaign


def _slab(demo: Demo, rng: np.random.Generator) -> None:
    _campaign(
        demo,
        Bridge.objects.get(bridge_id="EX-SLAB"),
        "T",
        rng.normal(230.4, 8, 18),
        name="Transverse tendons",
        method="ultrasonic_echo",
        quantity="tendon_depth",
        unit="mm",
        bias=-10.6,  # the echo comes from the face of the duct
        instrument_uncertainty=5,
        other_uncertainties=[
            {"description": "Wave speed, m/s", "value": 60, "stated_as": "rectangular", "sensitivity": 0.084}
        ],
    )


def _girder(demo: Demo, rng: np.random.Generator) -> None:
    engineer = demo.users["engineer"]
    bridge = demo.bridge(
        "EX-GIRDER",
        "Example: post-tensioned girder",
        spans=1,
        max_span_m=30.0,
        adt=1200,
        detour_km=3.0,
        length_m=30.0,
    )
    strengths = rng.normal(53, 4, 24)
    cores = _campaign(
        demo,
        bridge,
        "P",
        strengths[:8],
        method="cores",
        quantity="concrete_strength",
        unit="MPa",
        instrument_uncertainty=0.8,
    )
    _campaign(
        demo,
        bridge,
        "P",
        12 + 0.65 * strengths + rng.normal(0, 1, strengths.size),
        method="rebound_hammer",
        quantity="rebound_number",
        instrument_uncertainty=0.5,
        cores=cores,
    )
    for name in ("girder-bending", "girder-shear"):
        found, model = READY_MADE[name], build_model(name, GIRDER, GIRDER_COVS)
        assessment = save_assessment(bridge, engineer, model, name=found.title, failure_mode=found.check)
        save_link(CampaignLink(assessment=assessment, campaign=cores, variable="fc"), engineer)


def add(demo: Demo) -> None:
    rng = np.random.default_rng(6)
    _slab(demo, rng)
    _girder(demo, rng)
