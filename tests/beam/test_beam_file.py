"""The beam as a model file, a form and a stored assessment."""

from copy import deepcopy
from pathlib import Path

import numpy as np
import pytest
from django.urls import reverse

from core import jobs
from core.errors import InputError
from reliability.engine import analyse
from reliability.engine.settings import Settings
from reliability.modelfiles import parse_document, read_document, t_beam
from reliability.models.assessments import Assessment
from tests.support.bridges import make_bridge

RAILWAY = read_document(Path(__file__).parents[2] / "examples/costly/railway-bridge.toml")
SIMPLE_SPAN = {
    "kind": "beam",
    "limit_state": "load_factor - S",
    "variables": {
        "fy": {"distribution": "lognormal", "mean": 550, "cov": 0.06},
        "S": {"distribution": "gumbel", "mean": 1, "cov": 0.15},
    },
    "beam": {
        "spans": [10],
        "concrete": {"strength": 40},
        "steels": {"bar": {"yield_strength": "fy", "ultimate_strength": "fy"}},
        "layers": [{"thickness": 0.8, "width": 0.5}],
        "bars": [{"area": 0.003, "depth": 0.74, "steel": "bar"}],
        "traffic": {"axles": [200]},
    },
}


def test_simple_span_by_kriging_has_the_beta_of_the_hand_formula():
    by_hand = "(3 * fy * (0.74 - 0.54 * 0.003 * fy / (0.5 * 40)) - 10 * 10**2 / 8) / (200 * 10 / 4) - S"
    expected = analyse(
        parse_document({"limit_state": by_hand, "variables": SIMPLE_SPAN["variables"]}).design_model()
    )
    result = parse_document(SIMPLE_SPAN).analyse("auto", Settings())
    assert result.method == "kriging" and result.evaluations <= 120
    assert result.beta == pytest.approx(expected.beta, rel=0.02)
    assert result.to_json()["beam"]["failure_at"] == 5


def test_the_forms_railway_bridge_is_the_example_file():
    capacities = [parse_document(each).capacity for each in (RAILWAY, t_beam.document(t_beam.RAILWAY_BRIDGE))]
    first, second = (
        each({name: np.array([mean]) for name, mean in each.means.items()})[0] for each in capacities
    )
    assert first == pytest.approx(second, rel=0.01)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("bars", 0, "area"), 3000, r"bars\[1\].area: 3000 is outside"),
        (("bars", 0, "depth"), 1.6, r"bars\[1\].depth"),
        (("bars", 0, "steel"), "bars", "Did you mean 'bar'"),
        (("concrete", "strength"), "fck", "concrete.strength"),
        (("tendons", 0, "profile"), [[0, 0.6], [30, 0.6]], "the beam's length, 52 m"),
        (("tendons", 0, "force"), 90_000, "would yield the tendon"),
        (("traffic",), {"axles": [100, 100]}, "one spacing"),
        (("traffic",), {}, "give either"),
        (("spans",), [10] * 9, "spans"),
        (("permanent_load",), 70, "uses ballast"),
    ],
)
def test_an_unsound_beam_is_refused_by_its_key(path, value, message):
    document = deepcopy(RAILWAY)
    table = document["beam"]
    for key in path[:-1]:
        table = table[key]
    table[path[-1]] = value
    with pytest.raises(InputError, match=message):
        parse_document(document)


def test_a_beam_with_too_many_stations_is_refused():
    with pytest.raises(InputError, match="the limit is 160"):
        parse_document(SIMPLE_SPAN | {"beam": SIMPLE_SPAN["beam"] | {"spans": [30] * 8}})


@pytest.mark.django_db
def test_form_makes_a_beam_that_it_can_edit_and_the_page_shows_its_failure(client_as):
    bridge, client = make_bridge(), client_as("engineer")
    sent = {
        "name": "Beam",
        "failure_mode": "bending",
        "component": "superstructure",
        "method": "form",
        "seed": 0,
    }
    sent |= {"spans": "12", "h": 900, "b": 1500, "t": 200, "bw": 400, "bw_bottom": 400, "fc": 38, "fy": 560}
    sent |= {
        "As": 6000,
        "top_share": 0.3,
        "ds": 950,
        "weight": 25,
        "dynamic": 1.2,
        "reference_period_years": 1,
    }
    sent |= {"traffic": "own", "axles": "120, 120", "spacings": "1.2"}
    url = reverse("beam-add", args=[bridge.pk])
    assert client.post(url, sent).context["form"].errors.keys() == {"ds"}
    assert client.post(url, sent | {"ds": 820}).status_code == 302
    assessment = Assessment.objects.get()
    assert [error["model"] for error in assessment.document["errors"]] == ["E1", "E3", "E5", "E7"]
    del assessment.document["errors"][1:]
    assessment.save()
    jobs.drain(feeding_ranking_only=True)
    page = client.get(assessment.get_absolute_url()).text
    assert "How the beam fails" in page and "Too little reinforcement (E1) governs" in page
    assert (
        'value="120, 120"' in client.get(reverse("assessment-edit", args=[assessment.pk]), follow=True).text
    )
