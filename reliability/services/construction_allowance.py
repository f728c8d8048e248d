"""The allowance for construction errors of concrete bridges at screening level."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from assets.models.bridges import about
from assets.models.construction import QUANTITY_UNITS, ConstructionFinding
from assets.services.construction_quality import Dossier, Quality, dossiers
from core.assumption import Overrides
from inspections.models.campaigns import Campaign
from inspections.services.campaigns import evaluate
from reliability.assumptions import construction as assumed
from reliability.engine.distributions import Lognormal
from reliability.engine.human_errors import PossibleError
from reliability.engine.human_errors.allowance import Allowance, allowance
from reliability.engine.human_errors.evidence import Readings
from reliability.engine.updating import Measurement

# Each concrete material, with the test quantity that gives the effective depth of its main steel.
MAIN_STEEL_DEPTH = {"concrete": "bar_depth", "prestressed": "tendon_depth"}
# A depth under this share of the specified one was measured from the other face.
LEAST_DEPTH_SHARE = 0.5


def screened_component(structure_type: str) -> str:
    """The component whose resistance the screening model estimates."""
    return "culvert" if structure_type == "culvert" else "superstructure"


def bridge_allowance(
    dossier: Dossier, campaigns: Sequence[Campaign], material: str, structure_type: str, overrides: Overrides
) -> Allowance:
    """Only the four reducing errors count, and no measurement above its specified value."""
    component = screened_component(structure_type)
    quality = dossier.quality(component)
    errors = tuple(
        PossibleError(
            model,
            model.quantity,
            "after" if known.inspected else "before",
            assumed.SCREENING_BOUND(overrides)[model.quantity],
            assumed.RATE_SCALE(overrides),
            known.found,
        )
        for model in assumed.error_models(overrides).values()
        if model.sign < 0 and not (known := quality[model.quantity]).settled
    )
    facts = {name: known.ratio for name, known in quality.items() if known.ratio < 1}
    tested = {"strength": "concrete_strength", "depth": MAIN_STEEL_DEPTH[material]}
    readings = {}
    for name, quantity in tested.items():
        relevant = [
            each for each in campaigns if each.result_quantity == quantity and _within(each, component)
        ]
        specified = dossier.specified(name, component)
        if specified and (found := _readings(name, specified, quality[name], relevant, overrides)):
            readings[name] = found
    steel_ratio = assumed.STEEL_RATIO(overrides)
    if readings:
        return allowance(errors, facts, readings, steel_ratio)
    return _untested_allowance(errors, tuple(facts.items()), steel_ratio)


@lru_cache(maxsize=256)
def _untested_allowance(
    errors: tuple[PossibleError, ...], facts: tuple[tuple[str, float], ...], steel_ratio: float
) -> Allowance:
    """Most bridges share one of a few sets of records."""
    return allowance(errors, dict(facts), {}, steel_ratio)


def _within(campaign: Campaign, component: str) -> bool:
    return campaign.element is None or campaign.element.component == component


def _readings(
    name: str, specified: float, known: Quality, campaigns: Sequence[Campaign], overrides: Overrides
) -> Readings | None:
    results = [evaluate(each, QUANTITY_UNITS[name]) for each in campaigns]
    measurements = [
        Measurement(
            variable=name,
            value=float(each.mean),
            uncertainty=max(float(each.budget.combined), 1e-9),
            degrees_of_freedom=float(np.clip(each.budget.degrees_of_freedom, 1, 1e6)),
        )
        for each in results
        if name == "strength" or each.mean >= LEAST_DEPTH_SHARE * specified
    ]
    expected = known.ratio * specified + (assumed.STRENGTH_MARGIN(overrides) if name == "strength" else 0.0)
    designed = Lognormal(expected, cov=assumed.ORDINARY_SCATTER(overrides)[name])
    return Readings(designed, measurements) if measurements else None


def comparable_campaigns(bridges: Collection[int]) -> Mapping[int, list[Campaign]]:
    """By bridge, the campaigns of those bridges that have a specified value to compare them with."""
    specified = ConstructionFinding.objects.exclude(specified=None).values("bridge")
    found = defaultdict(list)
    for campaign in Campaign.objects.filter(about(bridges), bridge__in=specified).select_related(
        "cores", "element"
    ):
        found[campaign.bridge_id].append(campaign)
    return found


def add_allowances(network: pd.DataFrame, overrides: Overrides) -> None:
    """Set the columns `resistance_factor` and `resistance_extra_cov` of a network."""
    concrete = network["material"].isin(MAIN_STEEL_DEPTH).to_numpy()
    unrecorded = bridge_allowance(Dossier(), [], "concrete", "", overrides)
    factor, cov = np.where(concrete, unrecorded.factor, 1.0), np.where(concrete, unrecorded.cov, 0.0)
    keys = network.index[concrete].tolist()
    recorded, campaigns = dossiers(keys), comparable_campaigns(keys)
    materials, types = network["material"].to_numpy(), network["structure_type"].to_numpy()
    for row in np.flatnonzero(concrete & network.index.isin(recorded)):
        bridge = network.index[row]
        own = bridge_allowance(recorded[bridge], campaigns[bridge], materials[row], types[row], overrides)
        factor[row], cov[row] = own.factor, own.cov
    network["resistance_factor"], network["resistance_extra_cov"] = factor, cov
