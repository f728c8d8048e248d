"""Which test is worth doing next: on one bridge, and across the network.

The choice that a test informs is whether to strengthen now, which removes the risk of the failure mode
tested, or to carry that risk at this year's level.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from django.db.models import F, OuterRef, Q, QuerySet, Subquery
from django.utils import timezone

from assets.models.bridges import Bridge
from core.arrays import FloatArray
from core.assumption import Overrides
from core.assumptions import DISCOUNT_RATE
from core.services import assumptions
from inspections.services.network import stored_network
from planning.assumptions.next_tests import ASSESSMENT_REVEALS, DECISION_YEARS
from planning.economics.candidate_tests import Candidate, Uncertain, usual_candidates
from planning.economics.consequence import consequences
from planning.economics.discounting import present_value_factor
from planning.economics.information import value_of_information
from planning.services import catalogue
from reliability.engine.probability import beta_from_pf
from reliability.models.assessments import Assessment, AssessmentRun
from reliability.services.chain import Chain, evaluate
from reliability.services.design_check import recorded_updates

MAX_BRIDGES = 10_000
ASSESSMENT = "Full assessment"

REPORTED = [
    *("bridge_id", "name", "assessment", "subject", "test", "variables", "readings", "beta"),
    *("risk_cost", "repair_cost", "repair_without_test", "reversal_chance", "saving", "cost", "net_saving"),
]
_OPTION_COLUMNS = [
    "bridge",
    "assessment",
    "subject",
    "test",
    "variables",
    "readings",
    "cost",
    "pf_annual",
    "share",
]

OwnCandidates = Mapping[int, Sequence[Candidate]]
"""Further candidates, by the primary key of their assessment."""


def _known(run: AssessmentRun) -> dict[str, Uncertain]:
    made: Counter[str] = Counter()
    for record in recorded_updates(run):
        made[record["measurement"]["variable"]] += record["measurement"]["tests"] or 0
    alpha = run.result["alpha"]
    return {
        each["name"]: Uncertain(each["mean"], each["std"], alpha.get(each["name"], 0.0), made[each["name"]])
        for each in run.variables
    }


def _test_options(chain: Chain, own: OwnCandidates) -> Iterator[tuple[Any, ...]]:
    """Each candidate on each assessment that the ranking uses."""
    pf = {(each.bridge, each.url): each.pf[0] for found in chain.estimates.values() for each in found}
    latest = Subquery(AssessmentRun.objects.filter(assessment=OuterRef("pk")).values("pk")[:1])
    runs = Assessment.objects.filter(bridge__in=list(chain.estimates)).annotate(run=latest).values("run")
    for run in AssessmentRun.objects.filter(pk__in=runs).select_related("assessment"):
        assessment, known = run.assessment, _known(run)
        if (key := (assessment.bridge_id, assessment.get_absolute_url())) not in pf:
            continue
        for each in (*usual_candidates(known, chain.outlook.overrides), *own.get(assessment.pk, ())):
            what = (each.test, ", ".join(each.variables), each.readings, each.cost)
            yield assessment.bridge_id, assessment.pk, assessment.name, *what, pf[key], each.share(known)


def _assessment_options(chain: Chain, cost: FloatArray) -> pd.DataFrame:
    """An assessment of each bridge whose overload by traffic is still a screening estimate."""
    network, reveals = chain.outlook.network, ASSESSMENT_REVEALS(chain.outlook.overrides)
    refined = [
        pk for pk, found in chain.estimates.items() if any(each.replaces == "traffic" for each in found)
    ]
    options = {
        "bridge": network.index,
        "subject": "Overload by traffic",
        "test": ASSESSMENT,
        "variables": "",
        "cost": cost,
        "pf_annual": chain.modes["traffic"][:, 0],
        "share": np.where(
            network["rating_factor"].isna(), reveals["without one"], reveals["with a load rating"]
        ),
    }
    return pd.DataFrame(options)[~network.index.isin(refined)]


def _years_of_risk(overrides: Overrides) -> float:
    return present_value_factor(DISCOUNT_RATE(overrides), DECISION_YEARS(overrides))


def appraise(bridges: QuerySet[Bridge], own: OwnCandidates | None = None) -> list[dict[str, Any]]:
    """Every candidate on the open bridges, the best net saving first."""
    overrides = assumptions.current()
    network = stored_network(bridges.filter(retired_on=None).exclude(status="closed"), overrides)
    if network.empty:
        return []
    chain, costs = evaluate(network, [timezone.localdate().year], overrides), consequences(network, overrides)
    entries = catalogue.entries()
    assess, strengthen = (
        entries[name].action().cost(costs["deck_area"].to_numpy(), costs["replacement"].to_numpy())
        for name in ("assess", "strengthen")
    )
    tests = pd.DataFrame(_test_options(chain, own or {}), columns=_OPTION_COLUMNS)
    options = pd.concat([tests, _assessment_options(chain, assess)], ignore_index=True)
    options = options.astype(
        {
            "bridge": int,
            "assessment": "Int64",
            "readings": "Int64",
            "cost": float,
            "pf_annual": float,
            "share": float,
        }
    )
    rows = chain.outlook.rows(options["bridge"].tolist())
    loss = costs["consequence"].to_numpy()[rows] * _years_of_risk(overrides)
    beta = beta_from_pf(options["pf_annual"])
    value = value_of_information(beta, options["share"], loss, strengthen[rows])
    options = options.assign(
        bridge_id=network["bridge_id"].to_numpy()[rows],
        name=network["name"].to_numpy()[rows],
        beta=beta,
        risk_cost=loss * options["pf_annual"],
        repair_cost=strengthen[rows],
        repair_without_test=value.repair_now,
        reversal_chance=value.reversal_chance,
        saving=value.saving,
        net_saving=value.saving - options["cost"],
    ).sort_values(["net_saving", "bridge_id"], ascending=[False, True], kind="stable")
    return options.astype(object).where(options.notna(), None).to_dict("records")


def bridge_tests(bridge: Bridge, own: OwnCandidates | None = None) -> list[dict[str, Any]]:
    """Each kind of test on one bridge, in the size and for the assessment that pay best, the best first."""
    best: dict[str, dict[str, Any]] = {}
    for option in appraise(Bridge.objects.filter(pk=bridge.pk), own):
        best.setdefault(option["test"], option)
    return list(best.values())


def worth_testing(bridges: QuerySet[Bridge]) -> list[dict[str, Any]]:
    """The best candidate of each bridge where one saves more than it costs, the best first.

    No test saves more than the risk that a bridge carries, so a large network is cut to its `MAX_BRIDGES`
    best-ranked bridges and those that have an assessment.
    """
    riskiest = bridges.order_by(F("ranking__rank").asc(nulls_last=True)).values("pk")[:MAX_BRIDGES]
    chosen = bridges.filter(Q(pk__in=riskiest) | Q(pk__in=Assessment.objects.values("bridge")))
    best: dict[int, dict[str, Any]] = {}
    for option in appraise(chosen):
        if option["net_saving"] > 0:
            best.setdefault(option["bridge"], option)
    return list(best.values())
