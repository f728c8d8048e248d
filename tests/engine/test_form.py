from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from core.errors import InputError
from reliability.engine import (
    Gamma,
    Gumbel,
    Lognormal,
    Model,
    Normal,
    Truncated,
    Uniform,
    Weibull,
    analyse,
    form_batch,
    importance_batch,
    reliable_batch,
    sorm_batch,
)
from reliability.engine.probability import beta_from_pf
from reliability.modelfiles import read_model_file
from tests.support.engine import (
    openturns_event,
    openturns_form,
    openturns_function,
    openturns_solver,
    over_normal,
    standard,
)

CURVED = Model(
    "R * A - G - Q",
    {"R": Lognormal(30, 3), "A": Uniform(0.8, 1.2), "G": Truncated(Normal(6, 1), 4), "Q": Gumbel(5, 1.2)},
    correlations=[("R", "A", 0.3), ("G", "Q", 0.4)],
)


def random_smooth_model(seed):
    rng = np.random.default_rng(seed)
    means = dict(zip("ABCGQ", [*rng.uniform(1.8, 2.4, 3), *rng.uniform(0.8, 1.4, 2)], strict=True))
    families = [Normal, Lognormal, Gumbel, Weibull, Gamma]
    variables = {
        name: rng.choice(families)(mean, cov=rng.uniform(0.05, 0.15)) for name, mean in means.items()
    }
    forms = [
        "A*B - G - Q",
        "A*sqrt(B^2 + C^2) - G*Q - 1",
        "A + B*C/4 - exp(G/3)*Q",
        "A*B*(1 - 0.05*A/C) - G - Q^2/2",
    ]
    return Model(forms[seed % 4].replace("^", "**"), variables)


@pytest.mark.parametrize("seed", range(24))
def test_form_matches_tightly_converged_openturns(seed):
    model = random_smooth_model(seed)
    peer = openturns_form(openturns_event(model, openturns_function(model)), openturns_solver(1e-9))
    ours = analyse(model, "form")
    assert ours.beta == pytest.approx(peer.getHasoferReliabilityIndex(), abs=1e-6)
    assert form_batch(model).beta[0] == pytest.approx(peer.getHasoferReliabilityIndex(), abs=1e-5)
    assert list(ours.design_point.values()) == pytest.approx(
        list(peer.getPhysicalSpaceDesignPoint()), rel=1e-3
    )


@pytest.mark.real_data
def test_the_slab_gives_its_checked_values(real_data):
    model = read_model_file(real_data / "reference" / "slab.json").design_model()
    assert analyse(model, "form").beta == pytest.approx(6.847, abs=5e-4)
    assert analyse(model, "sorm").beta == pytest.approx(6.815, abs=5e-4)


def test_the_linear_normal_case_has_its_closed_forms():
    result = analyse(Model("R - S", {"R": Normal(10, 0.6), "S": Normal(5, 0.8)}), "form")
    assert result.beta == pytest.approx(5)
    assert result.alpha == pytest.approx({"R": 0.6, "S": -0.8})
    assert result.design_point == pytest.approx({"R": 8.2, "S": 8.2})
    assert result.sensitivities["R"] == pytest.approx({"mean": 1, "std": -3})
    assert result.sensitivities["S"] == pytest.approx({"mean": -1, "std": -4})


@pytest.mark.parametrize("name", CURVED.variables)
def test_sensitivities_match_solving_again(name):
    variable, step = CURVED.variable(name), 1e-3 * np.array([1, -1])
    for moment, moved in (
        ("mean", (variable.mean + step, variable.std)),
        ("std", (variable.mean, variable.std + step)),
    ):
        beta = form_batch(CURVED.with_variable(name, variable.with_moments(*moved)), tolerance=1e-6).beta
        assert analyse(CURVED, "form").sensitivities[name][moment] == pytest.approx(
            (beta[0] - beta[1]) / 2e-3, rel=2e-3
        )


def test_alpha_does_not_depend_on_the_order_of_correlated_variables():
    backwards = replace(CURVED, variables=dict(reversed(CURVED.variables.items())))
    assert analyse(backwards, "form").alpha == pytest.approx(analyse(CURVED, "form").alpha, abs=1e-4)


def test_sorm_follows_breitungs_formula_on_either_side_of_the_surface():
    expected = stats.norm.sf(3) / np.sqrt((1 + 3 * 0.2) * (1 - 3 * 0.1))
    assert analyse(standard("3 - x1 + 0.1*x2**2 - 0.05*x3**2", 3), "sorm").pf == pytest.approx(
        expected, rel=1e-6
    )
    assert 1 - analyse(standard("-(3 - x1 + 0.1*x2**2 - 0.05*x3**2)", 3), "sorm").pf == pytest.approx(
        expected, rel=1e-6
    )


def test_sorm_gives_no_beta_at_a_point_that_is_not_the_nearest():
    result = analyse(standard("3 - x1 - 0.5*x2**2", 2), "sorm")
    assert (result.converged, result.beta) == (False, None)


@pytest.mark.parametrize(
    ("model", "beta"),
    [  # The plain iteration oscillates on these for ever (Liu and Der Kiureghian 1991).
        (Model("a**3 + b**3 - 18", {"a": Normal(10, 5), "b": Normal(9.9, 5)}), 2.2260),
        (Model("a**4 + 2*b**4 - 20", {"a": Normal(10, 5), "b": Normal(10, 5)}), 2.3655),
    ],
)
def test_step_control_tames_strong_curvature(model, beta):
    assert analyse(model, "form").beta == pytest.approx(beta, abs=1e-3)


@pytest.mark.parametrize("method", ["form", "sorm", "auto"])
def test_a_function_gives_the_same_answer_as_its_expression(method):
    function = replace(CURVED, limit_state=lambda R, A, G, Q, k: k * R * A - G - Q, constants={"k": 1})
    assert analyse(function, method).beta == pytest.approx(analyse(CURVED, method).beta, abs=1e-4)


def test_a_function_that_is_not_vectorised_is_refused():
    with pytest.raises(InputError, match="returned 1 values for"):
        analyse(Model(lambda R: R.sum(), {"R": Normal(3, 1)}), "form")


@pytest.mark.parametrize("as_function", [False, True])
@pytest.mark.parametrize(
    ("solve", "tolerance"), [(form_batch, 1e-5), (sorm_batch, 1e-5), (importance_batch, 0.04)]
)
def test_a_batch_matches_the_closed_form_in_every_row(solve, tolerance, as_function):
    rows = 9000 if solve is form_batch and not as_function else 40
    rng = np.random.default_rng(1)
    resistance, load = (
        Lognormal(rng.uniform(2, 12, rows), cov=0.1),
        Lognormal(3, cov=rng.uniform(0.1, 0.3, rows)),
    )
    k = rng.uniform(0.8, 1.2, rows)
    limit_state = (lambda R, S, k: k * R - S) if as_function else "k*R - S"
    result = solve(Model(limit_state, {"R": resistance, "S": load}, {"k": k}, [("R", "S", 0.3)]))
    covariance = np.log1p(0.3 * 0.1 * load.std / load.mean)
    spread = np.sqrt(resistance.log_std**2 + load.log_std**2 - 2 * covariance)
    assert result.beta == pytest.approx(
        (np.log(k) + resistance.log_mean - load.log_mean) / spread, abs=tolerance
    )
    assert result.beta.min() < 0 and result.design_point["R"] * k == pytest.approx(
        result.design_point["S"], rel=1e-4
    )


@pytest.mark.parametrize("solve", [form_batch, sorm_batch, importance_batch])
def test_each_row_has_its_own_convergence_flag(solve):
    result = solve(Model("R - S", {"R": Uniform(4, 6)}, {"S": [4.5, 1.0, 5.0]}))
    assert result.converged.tolist() == [True, False, True]
    assert np.isnan([result.beta[1], result.pf[1], result.alpha["R"][1], result.design_point["R"][1]]).all()
    assert result.pf[[0, 2]] == pytest.approx([0.25, 0.5], abs=0.02)


def test_arrays_of_different_lengths_are_refused():
    with pytest.raises(InputError, match="one length"):
        Model("R - S", {"R": Normal([1, 2, 3], 1)}, {"S": [1, 2]})


def test_the_checked_batch_solves_rows_that_form_cannot():
    result = reliable_batch(Model("R - S", {"R": Uniform(4, 6)}, {"S": [4.5, 1.0, 7.0]}))
    assert result.pf == pytest.approx([0.25, 0, 1], abs=0.002)


def test_the_checked_batch_leaves_sorm_where_it_is_wrong():
    limits = np.array([2.0, 3.0, 4.0])
    two_sided = reliable_batch(Model("k**2 - X**2", {"X": Normal(0, 1)}, {"k": limits}))
    assert two_sided.beta == pytest.approx(beta_from_pf(2 * stats.norm.sf(limits)), abs=0.01)
    quartic = reliable_batch(Model("k - X + Y**4", {"X": Normal(0, 1), "Y": Normal(0, 1)}, {"k": limits}))
    exact = [over_normal(lambda y, k=k: stats.norm.sf(k + y**4)) for k in limits]
    assert quartic.beta == pytest.approx(beta_from_pf(exact), abs=0.02)
