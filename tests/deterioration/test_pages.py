import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from playwright.sync_api import expect

from core import jobs
from deterioration.models.versions import ModelVersion
from deterioration.services import active_models, versions
from tests.support.bridges import make_bridge
from tests.support.deterioration import store_histories

pytestmark = pytest.mark.django_db

MODELS = "/api/v1/deterioration-models/"


def test_an_empty_network_is_told_what_to_do(client_as):
    client = client_as("engineer")
    assert "No bridge has a rating yet" in client.get("/deterioration/").text
    assert "inspected twice" in client.get("/deterioration/fit/").text
    assert "this bridge has none" in client.get(f"/bridges/{make_bridge(rating=None).pk}/forecast/").text
    assert client.get("/deterioration/?model=italian-highway").text.count("<rect") == 17
    for query in ("model=nothing", "version=9", "version=x", "version=" + "9" * 30):
        assert client.get(f"/deterioration/?{query}").status_code == 404


def test_the_page_needs_no_query_for_each_bridge(client_as):
    client, counts = client_as("viewer"), []
    for count in (1, 10):
        for number in range(count):
            make_bridge(f"{count}-{number}")
        with CaptureQueriesContext(connection) as queries:
            client.get("/deterioration/")
        counts.append(len(queries))
    assert counts[1] <= counts[0]


@pytest.mark.parametrize("account", [{"role": "planner"}, {"role": "engineer", "region": "North"}])
def test_only_an_engineer_of_the_whole_network_changes_the_model(client_as, api_as, account):
    for url in ("fit/", "backtest/", "matrix/", "matrix/upload/", "versions/0/activate/"):
        assert client_as(**account).post(f"/deterioration/{url}").status_code == 403
    for url in (f"{MODELS}fit/", f"{MODELS}matrix/", f"{MODELS}use-defaults/", "/api/v1/backtests/"):
        assert api_as(**account).post(url).status_code == 403


def test_a_limited_account_sees_the_forecasts_of_its_own_bridges(client_as, api_as):
    north, south = store_histories(bridges=2)
    assert "80 % range" in client_as("viewer").get(f"/bridges/{south.pk}/forecast/").text
    assert client_as("viewer", region="North").get(f"/bridges/{south.pk}/forecast/").status_code == 404
    api = api_as("viewer", region="North")
    assert [row["bridge_id"] for row in api.get("/api/v1/forecasts/?year=2040").json()["results"]] == [
        north.bridge_id
    ]
    assert sum(api.get("/api/v1/forecasts/network/").json()[-1]["bridges"].values()) == pytest.approx(1)
    assert api.get("/api/v1/forecasts/?year=soon").status_code == 400


def test_the_bridge_page_gives_the_time_to_poor(client_as):
    bridge = make_bridge(rating=5)
    bridge.inspections.update(deck=4)
    page = client_as("viewer").get(f"/bridges/{bridge.pk}/forecast/").text
    assert (page.count("Poor already"), page.count("Poor about 2")) == (1, 2)


def test_a_downloaded_matrix_can_be_uploaded_again(client_as):
    client = client_as("engineer")
    matrix = SimpleUploadedFile("deck.csv", client.get("/deterioration/matrix.csv?model=deck").content)
    before = active_models().rating_model("deck").yearly_chain().matrix
    page = client.post("/deterioration/matrix/upload/", {"name": "deck", "matrix": matrix}, follow=True)
    assert "An entered matrix" in page.text
    assert active_models().rating_model("deck").yearly_chain().matrix == pytest.approx(before)


def test_a_typed_state_stays_text(client_as):
    typed = {"name": "joints", "p_0_0": 0.9, "p_0_1": 0.1, "p_1_1": 1}
    page = client_as("engineer").post("/deterioration/matrix/?states=<b>new,worn", typed, follow=True)
    assert "&lt;b&gt;new" in page.text
    assert "<b>new" not in page.text


def test_fit_score_enter_and_go_back_by_api(api_as):
    store_histories()
    api = api_as("engineer")
    assert api.post(f"{MODELS}fit/").status_code == 202
    assert api.post("/api/v1/backtests/", {"until": 1999}).status_code == 202
    jobs.drain()
    assert api.get("/api/v1/backtests/").json()["results"][0]["content"]["until"] == 1999
    (fitted,) = api.get(f"{MODELS}?active=true").json()["results"]

    entered = {"name": "joints", "states": ["a", "b"], "matrix": [[0.9, 0.2], [0, 1]]}
    assert "state 'a' sum to 1.1" in api.post(f"{MODELS}matrix/", entered, format="json").text
    assert api.post(f"{MODELS}matrix/", entered | {"matrix": [[1], [0, 1]]}, format="json").status_code == 400
    made = api.post(f"{MODELS}matrix/", entered | {"matrix": [[0.9, 0.1], [0, 1]]}, format="json").json()
    assert made["content"]["components"] == fitted["content"]["components"]
    assert api.post(f"{MODELS}{fitted['id']}/activate/").json()["active"]
    assert api.post(f"{MODELS}use-defaults/").status_code == 204
    assert not ModelVersion.objects.filter(active=True).exists()


def test_the_page_says_when_the_fit_is_out_of_date(client_as):
    store_histories(bridges=2)
    versions.fit(None)
    make_bridge("new")
    assert "Fit again" in client_as("viewer").get("/deterioration/").text


@pytest.mark.browser
@pytest.mark.django_db(transaction=True)
def test_an_engineer_fits_types_a_matrix_and_goes_back(page_as):
    store_histories(bridges=120)
    page = page_as("engineer")
    page.goto("/deterioration/fit/")
    page.get_by_role("button", name="Fit and make active").click()
    expect(page.get_by_text("Counted matrix", exact=True)).to_be_visible()
    expect(page.locator(".chart[data-state=drawn]")).to_have_count(4)
    fitted = ModelVersion.objects.get(active=True)

    page.get_by_role("link", name="Type a matrix").click()
    staying = page.get_by_label("From 7 to 7")
    as_fitted = staying.input_value()
    staying.fill("0.5")
    page.get_by_role("button", name="Save and make active").click()
    expect(page.get_by_role("alert")).to_contain_text("from state '7' sum to")
    staying.fill(as_fitted)
    page.get_by_role("button", name="Save and make active").click()
    expect(page.get_by_text("An entered matrix.")).to_be_visible()

    page.get_by_role("button", name=f"Use version {fitted.pk}").click()
    expect(page.get_by_text("pairs of inspections")).to_be_visible()
