"""A bridge's piers: what is known of their concrete, and their annual failure probability."""

from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.db import transaction

from assets.models.bridges import Bridge
from assets.services.construction_quality import dossier
from core import evidence
from core.assumption import Overrides
from core.errors import InputError
from core.models.accounts import User
from core.services import assumptions, history
from core.units import convert
from inspections.models.campaigns import Campaign
from inspections.services.campaigns import core_strengths
from reliability.assumptions.seismic import CORE_RATIO
from reliability.modelfiles import validate
from reliability.models.piers import BridgePier, PierRun
from reliability.services.hazard_sites import site_for
from reliability.structures.concrete import Concrete
from reliability.structures.hazard import HazardCurve
from reliability.structures.pier import FailsUnderGravity, Pier, require_standing
from reliability.structures.seismic import require_same_measure, seismic_reliability

CAPACITY_SHARES = (1.0, 0.8, 0.5, 0.1)
"""Shares of today's capacity at which a run stores the probability, for the forecast to interpolate."""
PF_OF_OVERLOADED_PIER = 0.5
"""A pier that stands, though its cores say that it cannot, is taken to be at its limit: β = 0."""


def pier_campaigns(bridge: Bridge) -> list[Campaign]:
    """The cores that speak of the piers: those of the substructure, or else those of the bridge as a whole."""
    cores = bridge.campaigns.filter(quantity="concrete_strength")
    return list(cores.filter(element__component="substructure") or cores.filter(element=None))


def cores_in(unit: str, campaigns: Sequence[Campaign]) -> list[float]:
    return convert(core_strengths(campaigns), "MPa", unit).round(6).tolist()


def nominal_strength(pier: BridgePier, unit: str) -> float:
    """As typed for the pier, or else as the construction record specifies it."""
    if pier.nominal_strength is not None:
        return round(convert(pier.nominal_strength, pier.strength_unit, unit), 6)
    specified = dossier(pier.bridge).specified("strength", "substructure")
    if specified is None:
        raise InputError(
            "The bridge's construction record gives no specified strength for the substructure. "
            "Add it there, or type it for the pier."
        )
    return round(convert(specified, "MPa", unit), 6)


def concrete_of(pier: BridgePier, overrides: Overrides) -> Concrete:
    """The actual strength is as typed; else from the cores; else taken to be as specified."""
    unit = pier.strength_unit
    values: dict[str, Any] = {"nominal": nominal_strength(pier, unit), "unit": unit}
    if pier.actual_strength is not None:
        values["actual"] = pier.actual_strength
    elif cores := cores_in(unit, pier_campaigns(pier.bridge)):
        values |= {"cores": cores, "core_ratio": CORE_RATIO(overrides)}
    else:
        values["actual"] = values["nominal"]
    return validate(Concrete, values)


def _solve(column: Pier, curve: HazardCurve, concrete: Concrete) -> dict[str, Any]:
    """The result fields of a run."""
    nominal, actual = concrete.in_mpa(concrete.nominal), concrete.in_mpa(concrete.estimate().value)
    result = seismic_reliability(column, curve, [nominal, actual])
    weakened = (
        column.model_copy(update={"behaviour_factor": share * column.behaviour_factor})
        for share in CAPACITY_SHARES[1:]
    )
    later = [float(seismic_reliability(each, curve, actual).pf[0]) for each in weakened]
    pf_nominal, pf_actual = result.pf.tolist()
    return {"pf_nominal": pf_nominal, "pf_by_capacity": [pf_actual, *later], "warnings": result.warnings(1)}


def compute_run(pier: BridgePier, overrides: Overrides) -> PierRun:
    """The pier's result on today's evidence, not yet saved."""
    run = PierRun(software=settings.VERSION)
    try:
        column, concrete = pier.column, concrete_of(pier, overrides)
        run.inputs = {"pier": column.model_dump(), "concrete": concrete.model_dump(mode="json")}
        require_standing(column, concrete.in_mpa(concrete.estimate().value))
        run.site = site_for(pier, overrides)
        run.inputs["hazard"] = run.site.curve.model_dump(mode="json")
        for name, value in _solve(column, run.site.curve, concrete).items():
            setattr(run, name, value)
    except InputError as error:
        run.problem = str(error)
        if isinstance(error, FailsUnderGravity):
            run.pf_by_capacity = [PF_OF_OVERLOADED_PIER] * len(CAPACITY_SHARES)
    return run


def store_run(pier: BridgePier, run: PierRun) -> None:
    PierRun.objects.filter(pier=pier).delete()
    run.pier = pier
    run.save()


def save_pier(pier: BridgePier, user: User | None) -> None:
    """Check, assess and store a pier. One with no hazard site yet is stored without a result."""
    overrides, column = assumptions.current(), pier.column
    pier.measure = column.measure
    concrete = concrete_of(pier, overrides)
    require_standing(column, concrete.in_mpa(min(concrete.nominal, concrete.actual or concrete.nominal)))
    if pier.site:
        require_same_measure(column.measure, pier.site.curve.measure)
    run = compute_run(pier, overrides)
    with transaction.atomic():
        history.save(pier, user)
        store_run(pier, run)
        evidence.changed([pier.bridge_id], user, kind="result")


def delete_pier(pier: BridgePier, user: User | None) -> None:
    evidence.delete(pier, user, kind="result")
