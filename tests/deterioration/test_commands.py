import csv
import io
import json
from datetime import date

import numpy as np
import pandas as pd
import pytest
from django.core.management import CommandError, call_command

from assets.models.elements import Element
from assets.models.works import Work
from deterioration.models.versions import BacktestRun, ModelVersion
from deterioration.services import active_models, forecast_after_work, forecast_ratings
from inspections.models.inspections import ElementCondition
from tests.support.bridges import inspect, make_bridge
from tests.support.deterioration import store_histories

pytestmark = pytest.mark.django_db

DECK = "from,9,8,7,6\n9,.5,.5,,\n8,,.8,.2,\n7,,,.9,.1\n6,,,,1\n"


def forecast(run, year, *more):
    return json.loads(run("forecast", "--year", year, "--format", "json", *more))


@pytest.fixture
def enter(run, tmp_path):
    def call(name, text, *more):
        (tmp_path / "matrix.csv").write_text(text)
        return run("fit", "--matrix", tmp_path / "matrix.csv", "--name", name, *more)

    return call


def test_a_fit_becomes_active_and_an_engineer_can_go_back(run):
    store_histories(speed=0.3)
    by_default = forecast(run, 2040)
    first = json.loads(run("fit", "--json"))["version"]
    fitted = forecast(run, 2040)
    assert fitted != by_default
    assert "Mean years in each rating" in run("fit")
    assert BacktestRun.objects.count() == 2

    run("fit", "--activate", 0)
    assert forecast(run, 2040) == by_default
    run("fit", "--activate", first)
    assert forecast(run, 2040) == fitted
    assert [row["active"] for row in json.loads(run("fit", "--list", "--json"))] == [False, True]


def test_the_active_model_drives_the_ranking(run, enter):
    make_bridge(rating=7)

    def horizon():
        return json.loads(run("rank", "--format", "json"))[0]["pf_horizon"]

    by_default = horizon()
    falling = "".join(f"{rating},{rating - 1},1\n" for rating in range(9, 1, -1))
    enter("superstructure", "from,to,probability\n" + falling)
    assert horizon() > 2 * by_default
    run("fit", "--activate", 0)
    assert horizon() == by_default


def test_the_warning_about_rises_comes_before_the_fit_even_if_that_fails():
    inspect(make_bridge(rating=7), date(2000, 1, 1), 6)
    errors = io.StringIO()
    with pytest.raises(CommandError, match="nothing to fit"):
        call_command("fit", stderr=errors)
    assert "rose with no work recorded" in errors.getvalue()
    assert not ModelVersion.objects.exists()


def test_drafts_are_not_evidence(run):
    inspect(make_bridge(rating=6), date(2000, 1, 1), 8, status="draft")
    with pytest.raises(CommandError, match="nothing to fit"):
        run("fit")


def test_an_overall_rating_is_fitted_and_forecast_as_a_superstructure(run):
    bridge = make_bridge(rating=None)
    for year, rating in ((2000, 8), (2004, 7)):
        inspect(bridge, date(year, 1, 1), overall=rating)
    assert list(json.loads(run("fit", "--json"))["components"]) == ["superstructure"]
    assert [row["component"] for row in forecast(run, 2030)] == ["superstructure"]


def test_a_forecast_by_an_entered_matrix_in_json_and_csv(run, enter):
    inspect(make_bridge("=1+1", None), date(2020, 1, 1), deck=8, date_precision="year")
    enter("Deck", DECK)
    (row,) = forecast(run, 2022)
    assert (row["bridge_id"], row["component"], row["year"]) == ("=1+1", "deck", 2022)
    assert [row["probabilities"][state] for state in "876"] == pytest.approx([0.64, 0.34, 0.02], abs=1e-3)
    assert row["poor_from"] == {"early": None, "median": None, "late": None}
    (line,) = csv.DictReader(io.StringIO(run("forecast", "--year", 2022)))
    assert (line["bridge_id"], float(line["p_8"]), line["cs1"]) == ("'=1+1", row["probabilities"]["8"], "")


def test_the_network_by_count_and_by_deck_area(run):
    make_bridge("A", 8, length_m=100), make_bridge("B", 4, length_m=10), make_bridge("C", None)
    now, later = forecast(run, date.today().year + 1, "--network")
    assert now["bridges"] == {"good": 1, "fair": 0, "poor": 1}
    assert now["deck_area_m2"] == {"good": 1000, "fair": 0, "poor": 100}
    assert sum(later["bridges"].values()) == pytest.approx(2)
    assert later["bridges"]["fair"] > 0


def test_elements_are_fitted_and_forecast(run):
    for number in range(40):
        bridge = make_bridge(f"B{number}", None)
        element = Element.objects.create(bridge=bridge, code="12", quantity=100)
        for year, good in ((2018, 100), (2020, 50)):
            visit = inspect(bridge, date(year, 7, 2))
            ElementCondition.objects.create(inspection=visit, element=element, cs1=good, cs2=100 - good)
    run("fit")
    assert active_models().element_chain("12").matrix[0, 0] == pytest.approx(0.5**0.5, abs=0.04)
    row = forecast(run, 2022, "--bridge", "B3")[-1]
    assert row["component"] == "element 12"
    assert row["probabilities"]["1"] == pytest.approx(0.25, abs=0.03)


def test_the_effect_of_recorded_works_is_learned(run):
    for number in range(20):
        bridge = make_bridge(f"B{number}", None)
        for year, rating in ((2016, 5), (2018, 5), (2020, 8)):
            inspect(bridge, date(year, 5, 1), rating)
        Work.objects.create(bridge=bridge, date=date(2019, 5, 1), kind="rehabilitate")
    assert json.loads(run("fit", "--json"))["warnings"] == []
    assert active_models().work_effect("rehabilitate", "deck")[5, 8] == 1


def test_work_restarts_the_forecast_from_its_own_year():
    worn = pd.DataFrame({"deck": [4, np.nan], "deck_year": 2015.5, "deck_since": 2013.5, "deck_first": 7})
    as_inspected = pd.DataFrame({"deck": [8, np.nan], "deck_year": 2030.5})
    after = forecast_after_work(worn, "deck", 8, 2030, [2030, 2040])
    assert after == pytest.approx(forecast_ratings(as_inspected, "deck", [2030, 2040]))


def test_a_fit_keeps_entered_graphs_and_replaces_what_it_can_fit(run, enter, tmp_path):
    store_histories(bridges=10)
    seen = "".join(f"{n},2000,a\n{n},2005,{'ab'[n % 2]}\n" for n in range(200))
    (tmp_path / "seen.csv").write_text("bridge_id,date,state\n" + seen)
    enter("joints", "from,to,probability\na,a,.99\na,b,.01\n", "--observations", tmp_path / "seen.csv")
    enter("deck", DECK)
    run("fit")
    models = active_models()
    assert models.chains["joints"].matrix[0][0] == pytest.approx(0.5**0.2, abs=0.01)
    assert models.components["deck"].origin == "fitted"


def test_a_backtest_leaves_the_active_model_alone(run):
    store_histories()
    score = json.loads(run("backtest", "--until", 2000, "--json"))["components"]["deck"]
    assert score["model"] < score["no_change"]
    assert "the counted matrix: deck." in run("backtest", "--until", 2000)
    assert not ModelVersion.objects.exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("fit",), "nothing to fit"),
        (("fit", "--activate", 7), "no version 7"),
        (("fit", "--name", "deck"), "go together"),
        (("fit", "--matrix", "absent.csv", "--name", "deck"), "absent.csv: cannot be read"),
        (("backtest", "--until", 2011), "nothing to score"),
        (("backtest", "--until", 2011, "--year", 2011), "must come after"),
        (("forecast", "--year", 99999), "from 1900 to 2300"),
        (("forecast", "--year", 2030, "--bridge", "X"), "no bridge 'X'"),
    ],
)
def test_refusals_name_their_cause(run, arguments, message):
    with pytest.raises(CommandError, match=message):
        run(*arguments)


def test_an_empty_home_forecasts_an_empty_list(run):
    assert forecast(run, 2030) == []
