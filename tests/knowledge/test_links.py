import json

import numpy as np
import pytest
from scipy import stats

from core import jobs
from core.errors import InputError
from inspections.services.campaigns import delete_campaign
from planning.models.ranking import RankedBridge
from reliability.models.assessments import Assessment
from reliability.models.links import CampaignLink
from reliability.services.links import save_link
from reliability.structures.catalogue import build_model
from reliability.structures.worked_examples import GIRDER
from tests.support.bridges import make_bridge
from tests.support.knowledge import make_assessment, make_campaign

pytestmark = pytest.mark.django_db

WEAK_CORES = np.array([27.0, 30, 26, 29, 31, 28, 27, 30])
BEAM = {"h": 600, "b": 300, "fc": 30, "As": 1500, "ds": 550, "fy": 500, "M_G": 100, "M_Q": 100}


def form_data(client, url, **values):
    form = client.get(url).context["form"]
    return {field.name: field.value() for field in form if field.value() is not None} | values


def test_weak_cores_in_psi_lower_beta_and_the_ranking_follows(api_as, client_as):
    bridge = make_bridge()
    assessment = make_assessment(bridge)
    campaign = make_campaign(bridge, (WEAK_CORES * 145.0377377).tolist(), unit="psi")
    jobs.drain()
    before = RankedBridge.objects.get().beta
    link = {"assessment": assessment.pk, "campaign": campaign.pk, "variable": "fc", "update": "replace"}
    assert api_as("inspector").post("/api/v1/test-links/", link).status_code == 403
    assert "conflicts" in api_as("engineer").post("/api/v1/test-links/", link).json()["warnings"][0]
    jobs.drain()
    spread = WEAK_CORES.std(ddof=1) * np.sqrt(1 + 1 / 8) * stats.t.ppf(0.999, 7) / stats.norm.ppf(0.999)
    assert assessment.latest_run.step("tests")["beta"] == pytest.approx((28.5 - 20) / np.hypot(spread, 3))
    assert RankedBridge.objects.get().beta < before - 1
    assert "Tests and NDT" in client_as("viewer").get(bridge.get_absolute_url()).text

    delete_campaign(campaign, None)
    jobs.drain()
    assert RankedBridge.objects.get().beta == pytest.approx(before)


def test_a_depth_from_the_other_face_is_turned_round():
    bridge = make_bridge()
    depth = {"distribution": "normal", "mean": 0.4, "std": 0.02, "unit": "m"}
    assessment = make_assessment(bridge, {"limit_state": "d - 0.35", "variables": {"d": depth}})
    campaign = make_campaign(
        bridge, [60] * 5, method="radar", quantity="bar_depth", unit="mm", instrument_uncertainty=10
    )
    save_link(
        CampaignLink(
            assessment=assessment, campaign=campaign, variable="d", update="replace", factor=-1, offset=0.45
        ),
        None,
    )
    jobs.drain()
    assert assessment.latest_run.result["beta"] == pytest.approx((0.39 - 0.35) / 0.01)


@pytest.mark.parametrize(
    ("campaign", "link", "message"),
    [
        ({"quantity": "thickness", "unit": "mm"}, {}, "fc is in MPa, and the tests are in mm"),
        ({}, {"variable": "S"}, "S has no unit"),
        ({}, {"variable": "fy"}, "no random variable"),
        ({}, {"update": "replace"}, "3 tests are too few"),
        ({}, {"factor": 0}, "No measurement is exact"),
    ],
)
def test_a_refused_link_is_not_stored(campaign, link, message):
    bridge = make_bridge()
    parts = {
        "assessment": make_assessment(bridge),
        "campaign": make_campaign(bridge, [38, 41, 36], **campaign),
    }
    with pytest.raises(InputError, match=message):
        save_link(CampaignLink(**parts, **{"variable": "fc", **link}), None)
    assert not CampaignLink.objects.exists()


def test_cores_do_not_count_again_through_their_calibration():
    bridge = make_bridge()
    assessment, cores = make_assessment(bridge), make_campaign(bridge, [27.5, 33.1, 35.0, 42.3])
    hammer = make_campaign(
        bridge, [32, 35, 38, 41, 44], method="rebound_hammer", quantity="rebound_number", unit="", cores=cores
    )
    save_link(CampaignLink(assessment=assessment, campaign=hammer, variable="fc"), None)
    with pytest.raises(InputError, match="same tests twice"):
        save_link(CampaignLink(assessment=assessment, campaign=cores, variable="fc"), None)


def test_a_plain_beam_needs_only_its_own_fields_and_can_be_edited(client_as, api_as):
    client, url = client_as("engineer"), f"/bridges/{make_bridge().pk}/assessments/section/"
    assert (
        "cannot exceed the overall depth"
        in client.post(url, form_data(client, url, name="Beam", **BEAM | {"ds": 700})).text
    )
    client.post(url, form_data(client, url, name="Beam", **BEAM))
    assessment = Assessment.objects.get()
    url = client.get(f"/assessments/{assessment.pk}/edit/").url
    client.post(url, form_data(client, url, M_Q=120))
    jobs.drain()
    tension = 1500 * 500 / 1.15
    by_hand = tension * (550 - tension / (2 * 300 * 0.85 * 30 / 1.5)) / 1e6 / (1.35 * 220)
    found = api_as("viewer").get(f"/api/v1/assessments/{assessment.pk}/design-check/").json()
    assert found["safety_ratio"]["as_designed"] == pytest.approx(by_hand)
    assert f"<strong>{by_hand:.2f}</strong>" in client.get(assessment.get_absolute_url()).text


def test_the_girder_form_makes_an_assessment_for_each_check(client_as):
    client, url = client_as("engineer"), f"/bridges/{make_bridge().pk}/assessments/girder/"
    client.post(url, form_data(client, url, name="Girder", **GIRDER))
    made = {each.failure_mode: each.document["ready_made"] for each in Assessment.objects.all()}
    assert made == {"bending": "girder-bending", "shear": "girder-shear"}


def test_page_api_and_command_give_one_knowledge_study(client_as, api_as, run, tmp_path):
    document = build_model("girder-shear", GIRDER)
    pk, path = make_assessment(make_bridge(), document).pk, tmp_path / "girder.json"
    path.write_text(json.dumps(document))
    client, url = client_as("engineer"), f"/assessments/{pk}/knowledge/"
    on_page = client.get(url, {"sizes": "8", "campaigns": 500}).context["checks"]["bending"]["outcomes"]
    by_api = api_as("planner").post(
        f"/api/v1/assessments/{pk}/knowledge-study/", {"sizes": [8], "campaigns": 500}, format="json"
    )
    assert by_api.json() == json.loads(run("study", path, "--sizes", 8, "--campaigns", 500, "--json"))
    assert by_api.json()["outcomes"][0]["mean"] == on_page[0].mean
    assert "envelope" in run("study", path, "--campaigns", 100)
    for bad, message in (({"sizes": "1"}, "One reading"), ({"campaigns": 10**6}, "fewer campaigns")):
        assert message in client.get(url, bad).text
