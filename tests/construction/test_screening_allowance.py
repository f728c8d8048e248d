"""Construction records in the screening estimate and the ranking."""

import json

import numpy as np
import pytest

from core.errors import InputError
from inspections.services.network import stored_network
from reliability.assumptions import construction as assumed
from reliability.engine.human_errors import PAPER_MODELS, PossibleError
from reliability.engine.human_errors.allowance import allowance, bending_share
from tests.support.bridges import make_bridge
from tests.support.construction import ALL_INSPECTED, add_cores, add_finding, add_record


def test_bending_share_is_that_of_the_rectangular_stress_block():
    def moment(steel, depth, width, strength):
        return steel * (depth - steel / (2 * width * strength))

    factors = {"reinforcement": 0.9, "depth": 0.95, "width": 0.8, "strength": 0.7}
    assert bending_share(factors, 0.15) == pytest.approx(
        moment(0.15 * 0.9, 0.95, 0.8, 0.7) / moment(0.15, 1, 1, 1)
    )


def test_allowance_has_the_moments_of_drawn_errors():
    rng, count = np.random.default_rng(0), 300_000
    errors = [PossibleError(PAPER_MODELS[c], PAPER_MODELS[c].quantity, bound=0.5) for c in ("E1", "E3", "E7")]
    number, factors = rng.random(count), {}
    for error in errors:
        sizes = rng.lognormal(np.log(error.model.typical), error.model.sigma, 2 * count)
        occurs = number < rng.lognormal(np.log(error.rate.median), error.rate.sigma, count)
        factors[error.variable] = 1 - occurs * sizes[sizes < 0.5][:count]
    drawn, found = bending_share(factors, 0.15), allowance(errors, {}, {}, 0.15)
    assert 1 - found.factor == pytest.approx(1 - drawn.mean(), rel=0.03)
    assert found.cov == pytest.approx(drawn.std() / drawn.mean(), rel=0.03)


@pytest.mark.django_db
def test_records_order_bridges_that_are_otherwise_alike(run):
    bridges = {name: make_bridge(name) for name in ("inspected", "unknown", "short of steel", "weak cores")}
    add_record(bridges["inspected"], **ALL_INSPECTED)
    add_finding(bridges["short of steel"], "reinforcement", specified=5000, measured=3500, unit="mm2")
    add_finding(bridges["weak cores"], "strength", specified=35, unit="MPa")
    add_cores(bridges["weak cores"], 22, 24, 23, 21, 25, 23)
    ranking = json.loads(run("rank", "--format", "json"))
    assert [row["bridge_id"] for row in ranking[2:]] == ["unknown", "inspected"]
    assert ranking[1]["beta"] < ranking[2]["beta"] < ranking[3]["beta"]


@pytest.mark.django_db
def test_only_concrete_gets_an_allowance_and_edited_rates_change_it():
    concrete, steel = make_bridge("C"), make_bridge("S", material="steel")
    factors = stored_network()["resistance_factor"]
    assert factors[steel.pk] == 1 and 0.98 < factors[concrete.pk] < 0.995
    for overrides in ({"error_rate_scale": 0.1}, {"error_e1": {"median rate before inspection": 0.001}}):
        assert stored_network(overrides=overrides)["resistance_factor"][concrete.pk] > factors[concrete.pk]


def test_the_editable_models_start_as_the_papers_and_refuse_nonsense():
    for code, model in assumed.error_models({}).items():
        paper = PAPER_MODELS[code]
        assert (model.before, model.after) == (paper.before, paper.after)
        assert (model.typical, model.large) == pytest.approx((paper.typical, paper.large))
    for change in (
        {"median magnitude (%)": 90},
        {"median rate after inspection": 2},
        {"error factor after inspection": 1},
    ):
        with pytest.raises(InputError):
            assumed.E1.checked(change)
