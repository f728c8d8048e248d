"""Small inputs on which reliability tools often go wrong. Those on correlation are with the distributions."""

import json
import math

import pytest
from scipy import stats

from core.errors import InputError
from reliability.engine import Gumbel, Lognormal, Model, Normal, Uniform, analyse
from tests.support.engine import over_normal, standard

ROOT = Model("sqrt(X) - S", {"X": Normal(4, 2), "S": Normal(0.3, 0.05)})
METHODS = ["auto", "form", "sorm", "importance", "subset", "monte-carlo"]


def margin(resistance, load, **unused):
    return Model("R - S", {"R": resistance, "S": load, **unused})


@pytest.mark.parametrize("method", ["form", "sorm"])
def test_form_stopped_by_its_iteration_limit_gives_no_beta(method):
    result = analyse(margin(Lognormal(10, 1), Gumbel(3, 0.6)), method, max_iterations=2)
    assert (result.converged, result.beta, result.pf, result.design_point) == (False, None, None, {})
    assert "2 iterations" in result.warnings[0]


@pytest.mark.parametrize("method", METHODS)
def test_an_undefined_limit_state_is_reported_and_never_counts_as_safe(method):
    result = analyse(ROOT, method)
    assert any("undefined" in text and "X = -" in text for text in result.warnings)
    exact = over_normal(lambda u: stats.norm.cdf((0.3 + 0.05 * u) ** 2, 4, 2))
    assert result.pf == pytest.approx(exact, rel=0.08)


@pytest.mark.parametrize("method", ["form", "sorm"])
def test_form_gives_no_beta_that_leaves_out_a_likelier_undefined_range(method):
    model = Model("5 - Y + 0*sqrt(X)", {"X": Normal(2, 1), "Y": Normal(0, 1)})
    assert analyse(model, method).beta is None
    assert analyse(model).beta == pytest.approx(2, abs=0.01)


@pytest.mark.parametrize("method", METHODS)
def test_a_limit_state_that_is_undefined_everywhere_has_no_beta(method):
    result = analyse(standard("log(-1 - x1**2)", 1), method)
    assert not result.converged and any("undefined" in text for text in result.warnings)


@pytest.mark.parametrize("method", METHODS)
def test_beta_is_negative_or_zero_when_the_means_fail(method):
    tolerance = 1e-9 if method in ("auto", "form", "sorm") else 0.04
    weak = analyse(margin(Normal(8, 1), Normal(10, 1)), method)
    assert (weak.beta, weak.pf) == pytest.approx((-math.sqrt(2), stats.norm.cdf(math.sqrt(2))), abs=tolerance)
    assert weak.alpha == pytest.approx({"R": math.sqrt(0.5), "S": -math.sqrt(0.5)})
    assert analyse(margin(Normal(8, 1), Normal(8, 1)), method).beta == pytest.approx(0, abs=tolerance)


def test_unused_variables_are_named_and_change_nothing():
    result = analyse(margin(Normal(10, 1), Normal(5, 1), wind=Gumbel(1, 1), snow=Normal(0, 1)))
    assert result.beta == pytest.approx(3.5355, abs=1e-4)
    assert result.warnings == ("The limit state does not use wind, snow.",)


def test_both_design_points_count():
    model = standard("9 - x1**2", 1)
    assert analyse(model).beta == pytest.approx(2.782, abs=0.006)
    form = analyse(model, "form")
    assert form.beta == pytest.approx(3) and "2 design points" in form.warnings[0]


def test_a_wedge_with_its_tip_at_the_medians():
    model = Model("max(-(0.2*a + b), -(0.2*a - b))", {"a": Uniform(-1, 1), "b": Uniform(-1, 1)})
    assert analyse(model).pf == pytest.approx(0.05, rel=0.02)


@pytest.mark.parametrize(
    ("limit_state", "pf"),
    [
        ("U + 1", 0),
        ("U - 2", 1),
        ("1 + X**2", 0),
        ("-1 - X**2", 1),
        ("5", 0),
        ("X - X", 1),
        ("exp(X)", 0),
    ],
)
def test_certain_and_impossible_failure_are_quick_and_valid_json(limit_state, pf):
    result = analyse(Model(limit_state, {"U": Uniform(0, 1), "X": Normal(0, 1)}))
    assert result.converged and result.evaluations < 1_000_000
    printed = json.loads(json.dumps(result.to_json(), allow_nan=False))
    assert (printed["pf"], printed["beta"]) == (pf, None)


def test_a_beta_beyond_the_range_of_probabilities_is_still_given():
    result = analyse(margin(Normal(100, 1), Normal(5, 1)))
    assert (result.beta, result.pf) == (pytest.approx(95 / math.sqrt(2)), 0)


@pytest.mark.parametrize("method", METHODS[:5])
def test_beta_does_not_depend_on_the_units(method):
    def bar(area, stress):
        variables = {
            "A": Normal(4 * area, cov=0.05),
            "f": Lognormal(5 * stress, cov=0.08),
            "N": Gumbel(9 * area * stress, cov=0.15),
        }
        return analyse(Model("A*f - N", variables), method).beta

    assert bar(1e-4, 1e9) == pytest.approx(bar(1, 1), abs=1e-6)
    assert bar(1e-12, 1e-9) == pytest.approx(bar(1, 1), abs=1e-6)


def test_a_comparison_is_no_limit_state():
    with pytest.raises(InputError, match="R - S in place of R < S"):
        Model("R < S", {"R": Normal(10, 1), "S": Normal(5, 1)})
