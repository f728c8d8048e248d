import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm

from deterioration.markov.defaults import default_model
from deterioration.markov.learning import learn
from deterioration.markov.rating_fit import fit_ratings
from tests.support.deterioration import RATES, simulate_histories, written_histories


def fit(histories):
    return fit_ratings(histories.pairs("deck"), "deck", default_model("deck"))


def test_rates_are_recovered_from_gaps_of_one_two_and_five_years():
    fitted = fit(simulate_histories(1, 4000))
    assert fitted.mean_stays()[3:, 0] == pytest.approx(1 / RATES[4:], rel=0.08)
    yearly = expm(np.diag(RATES[1:], -1) - np.diag(RATES))
    assert fitted.model.yearly_chain().matrix[:6] == pytest.approx(yearly[::-1, ::-1][:6], abs=0.015)


def test_intervals_cover_the_true_mean_stay_about_nine_times_in_ten():
    truth = 1 / RATES[4:]
    stays = np.array([fit(simulate_histories(seed, 400)).mean_stays()[3:] for seed in range(40)])
    assert 0.83 <= np.mean((stays[..., 1] <= truth) & (truth <= stays[..., 2])) <= 0.96


def test_a_slow_start_in_each_rating_is_recovered():
    _, lower, upper = fit(simulate_histories(2, 3000, 15, gaps=(1, 2), fresh_factor=0.5)).factors()["fresh"]
    assert 0.4 < lower < 0.5 < upper < 0.62


def test_material_and_traffic_are_found_and_an_idle_region_is_not():
    rng = np.random.default_rng(3)
    material, adt = rng.choice(["steel", "timber"], 3000), rng.lognormal(8, 1.5, 3000)
    fields = {"material": material, "adt": adt, "region": rng.choice(list("ABCDEFGH"), 3000)}
    speed = np.where(material == "timber", 1.6, 1.0) * (adt / 3000) ** 0.15
    factors = fit(simulate_histories(3, 3000, fields=fields, speed=speed)).factors()
    assert factors["material=timber"][0] / factors["material=steel"][0] == pytest.approx(1.6, rel=0.08)
    assert np.log(factors["traffic"][0]) == pytest.approx(0.15, abs=0.03)
    assert [factors[f"region={name}"][0] for name in "ABCDEFGH"] == pytest.approx([1] * 8, abs=0.05)


def test_a_thin_group_is_drawn_towards_the_pooled_rates():
    region = np.array(["thin"] * 12 + list("ABCD") * 200)
    histories = simulate_histories(
        4, region.size, 3, fields={"region": region}, speed=1 + 2 * (region == "thin")
    )
    assert 1 < fit(histories).factors()["region=thin"][0] < 2.5


def test_traffic_in_vehicles_or_in_thousands_gives_the_same_forecast():
    adt = np.random.default_rng(5).lognormal(7, 2, 500).round()
    forecasts = []
    for unit in (1, 1000):
        model = fit(simulate_histories(5, 500, fields={"adt": adt / unit}, speed=(adt / 1000) ** 0.2)).model
        network = pd.DataFrame({"deck": 7, "deck_year": 2020.5, "adt": np.array([0, 50, 40_000]) / unit})
        forecasts.append(model.forecast(network, "deck", [2030]))
    assert forecasts[0] == pytest.approx(forecasts[1], abs=1e-6)
    assert forecasts[0][1, 0, 7] > forecasts[0][2, 0, 7] + 0.1


def test_a_history_of_8_8_7_gives_a_full_matrix_with_no_improvement():
    record = learn(written_histories([{2000.5: 8, 2002.5: 8, 2004.5: 7}])).components["deck"]
    matrix = np.array(record.matrix)
    assert record.states == list("9876543210")
    assert matrix.sum(axis=1) == pytest.approx(np.ones(10))
    assert not np.tril(matrix, -1).any()
    assert np.all(np.diag(matrix, 1) > 0)


def test_five_bridges_that_never_changed_fall_back_towards_the_defaults_and_say_so():
    models = learn(written_histories([{2000.5 + 2 * n: 7 for n in range(5)}] * 5))
    ratio = np.exp(
        models.components["deck"].parameters["rate_7"] - default_model("deck").parameters["rate_7"]
    )
    assert 0.5 < ratio < 1
    assert "falls back towards the default rates" in models.record_warnings()[0]


def test_a_few_closures_rated_zero_do_not_bend_the_rates():
    histories = simulate_histories(6, 1500)
    clean = fit(histories).mean_stays()[3:, 0]
    slips = histories.inspections.copy()
    slips.loc[slips.index[6::700], "deck"] = 0
    assert fit(type(histories)(slips, histories.bridges)).mean_stays()[3:, 0] == pytest.approx(
        clean, rel=0.03
    )


def test_yearly_copies_of_two_yearly_inspections_do_not_narrow_the_intervals():
    inspected = simulate_histories(7, 800, 9, gaps=(2,))
    seen = inspected.inspections
    copies = pd.concat([seen, seen.assign(year=seen["year"] + 1)]).assign(year_only=True)
    once, copied = (
        fit(inspected).mean_stays()[3:8],
        fit(type(inspected)(copies, inspected.bridges)).mean_stays()[3:8],
    )
    assert copied[:, 0] == pytest.approx(once[:, 0], rel=0.1)
    assert np.log(copied[:, 2] / copied[:, 1]) == pytest.approx(np.log(once[:, 2] / once[:, 1]), rel=0.15)


def test_long_gaps_are_said_to_hide_repairs():
    (warning,) = learn(simulate_histories(8, 200, 2, gaps=(10,))).record_warnings()
    assert "10 years apart" in warning
