"""Exchanging points with an engineer's own program, by command, page and API."""

import json
from io import BytesIO, StringIO
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from django.urls import reverse

from core import jobs
from core.errors import InputError
from core.models.jobs import Job
from core.tables import Source
from reliability.engine import Gumbel, Lognormal, Model
from reliability.engine.kriging.rounds import to_standard
from reliability.engine.space import Space
from reliability.modelfiles import parse_document, read_document
from reliability.modelfiles.runs import read_runs, with_runs
from reliability.models.assessments import Assessment
from tests.support.bridges import make_bridge

EXAMPLE = Path(__file__).parents[2] / "examples/costly/own-program.toml"
CLOSED = {
    "kind": "external",
    "points_per_round": 4,
    "variables": {
        "R": {"distribution": "lognormal", "mean": 10, "cov": 0.1},
        "S": {"distribution": "lognormal", "mean": 3, "cov": 0.2},
    },
}


def own_program(points, margin="R - S"):
    table = pd.read_csv(StringIO(points))
    return table.assign(margin=table.eval(margin)).to_csv(index=False)


def test_command_asks_for_points_until_beta_settles(run, tmp_path):
    files = []
    while (output := run("surrogate", EXAMPLE, *files)).startswith("point,"):
        assert len(files) < 10
        files.append(tmp_path / f"round-{len(files)}.csv")
        files[-1].write_text(own_program(output, "theta_R * R - 1.21 * S * theta_S"))
    result = json.loads(run("surrogate", EXAMPLE, *files, "--json"))
    assert result["beta"] == pytest.approx(6.50, rel=0.02)
    assert result["next_points"] == [] and result["evaluations"] == 30 + 4 * (len(files) - 1)


@pytest.mark.django_db
def test_page_and_api_lead_to_an_assessed_bridge_in_the_ranking(client_as, api_as):
    bridge, client, api = make_bridge(), client_as("engineer"), api_as("engineer")
    form = {
        "name": "FE",
        "failure_mode": "bending",
        "component": "superstructure",
        "seed": 0,
        "in_ranking": "on",
    }
    form |= {"reference_period_years": 1, "correlations-TOTAL_FORMS": 0, "correlations-INITIAL_FORMS": 0}
    form |= {"variables-TOTAL_FORMS": 2, "variables-INITIAL_FORMS": 0}
    for i, (name, variable) in enumerate(CLOSED["variables"].items()):
        form |= {f"variables-{i}-{key}": value for key, value in {"name": name, **variable}.items()}
    assert client.post(reverse("external-add", args=[bridge.pk]), form).status_code == 302
    assessment = Assessment.objects.get()
    jobs.drain()
    assert "Download the next 30 points" in client.get(assessment.get_absolute_url()).text
    points = client.get(reverse("external-points", args=[assessment.pk])).getvalue().decode("utf-8-sig")
    upload = BytesIO(own_program(points).encode())
    upload.name = "results.csv"
    assert client.post(reverse("external-results", args=[assessment.pk]), {"file": upload}).status_code == 302
    jobs.drain()
    assert "has not settled after 30 runs" in client.get(assessment.get_absolute_url()).text

    url = f"/api/v1/external-models/{assessment.pk}/"
    assert api.post(f"{url}results/", {"runs": [{"R": 10}]}, format="json").status_code == 400
    while (standing := api.get(url).json())["status"] == "waiting":
        assert standing["runs"] < 70
        runs = [point | {"margin": point["R"] - point["S"]} for point in standing["points"]]
        assert api.post(f"{url}results/", {"runs": runs}, format="json").json()["status"] == "working"
        jobs.drain()
    assert standing["status"] == "settled"
    assert assessment.latest_run.result["beta"] == pytest.approx(5.496, rel=0.02)
    assert api.get("/api/v1/ranking/").json()["results"][0]["level"] == "assessed"
    assert "Convergence of the surrogate" in client.get(assessment.get_absolute_url()).text
    assert not Job.objects.filter(status="failed").exists()


def test_points_return_to_standard_space_through_a_correlation():
    space = Space(Model("A - B", {"A": Lognormal(5, 1), "B": Gumbel(2, 0.5)}, correlations=[("A", "B", 0.6)]))
    u = 3 * np.random.default_rng(0).standard_normal((2, 20))
    assert to_standard(space, space.to_x(u)) == pytest.approx(u)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("R,S,margin\n10,3,\n", "No row has a result"),
        ("R,S,margin\n10,3,7\n9,3,diverged\n", "row 3, column margin"),
        ("R,margin\n10,7\n", "column S: This column is missing"),
        ("R,S,margin\n10,3,7\n10000,3,7\n", "row 3, column R: 10000 is far outside"),
    ],
)
def test_bad_results_name_their_row_and_column(text, message):
    with pytest.raises(InputError, match=message):
        read_runs(parse_document(CLOSED), Source("results.csv", text.encode()))


def test_a_point_run_again_takes_its_new_result():
    spec = with_runs(parse_document(CLOSED), [{"R": 10.0, "S": 3.0, "margin": 7.0}])
    assert with_runs(spec, [{"R": 10.0, "S": 3.0, "margin": 6.0}]).runs == [{"R": 10, "S": 3, "margin": 6}]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"limit_state": "R - S"}, "cannot have this"),
        ({"command": "solver --run"}, "command"),
        ({"variables": {"R": CLOSED["variables"]["R"], "r": CLOSED["variables"]["S"]}}, "rename r"),
    ],
)
def test_an_external_model_holds_only_variables_and_runs(change, message):
    with pytest.raises(InputError, match=message):
        parse_document(read_document(EXAMPLE) | change)
