import pytest

from core import jobs
from core.services import assumptions
from planning.models.ranking import RankedBridge, RankingRun
from planning.services.stored_ranking import store_ranking
from tests.support.bridges import make_bridge

pytestmark = pytest.mark.django_db


def test_every_default_has_a_source_and_passes_its_own_check():
    for assumption in assumptions.declared().values():
        assert assumption.source, assumption.key
        assert assumption.checked(assumption.default) == assumption.default


def test_the_page_marks_what_is_not_verified(client_as):
    assert "Not verified" in client_as("viewer").get("/assumptions/").text


def test_a_change_renews_the_ranking_and_can_be_undone(client_as):
    make_bridge()
    store_ranking(None)
    before, engineer = RankedBridge.objects.get().beta, client_as("engineer")
    engineer.post("/assumptions/reserve/", {"value_0": 1.1, "version": 0})
    jobs.drain()
    assert RankedBridge.objects.get().beta < before
    assert RankingRun.objects.first().assumptions == {"reserve": 1.1}
    assert "after you opened it" in engineer.post("/assumptions/reserve/", {"value_0": 2, "version": 0}).text
    engineer.post("/assumptions/reserve/", {"value_0": 1.1, "version": 1, "reset": ""})
    jobs.drain()
    assert RankedBridge.objects.get().beta == before
    assert assumptions.current() == {}


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("reserve", 0.5, "from 1 to 3"),
        ("reserve", "2", "give a number"),
        ("target_beta", {"minor": 5}, "no row may be less"),
        ("target_beta", {"lrage": 4}, "Did you mean 'large'"),
        ("currency", "x" * 100, "1 to 40 characters"),
    ],
)
def test_a_value_that_makes_no_sense_is_refused(api_as, key, value, message):
    assert message in api_as("planner").put(f"/api/v1/assumptions/{key}/", {"value": value}).json()["detail"]
    assert assumptions.current() == {}
