"""In Chromium: proof of inspection raises a demo bridge's β and moves it down the ranking."""

import pytest

from assets.models.bridges import Bridge
from betaspan.demo import build
from betaspan.demo.examples import construction
from core.models.jobs import Job

pytestmark = pytest.mark.browser


def summary(page, bridge):
    """The bridge's rank, and β at the step of its waterfall where construction errors enter."""
    page.goto(bridge.get_absolute_url())
    page.locator("#waterfall .chart[data-state=drawn]").wait_for()
    page.locator("#waterfall summary").click()
    step = page.locator("#waterfall tr", has_text="Construction errors").first.locator("td").last
    return int(page.locator("#rank").inner_text()), float(step.inner_text())


def wait_for_the_worker(page):
    for _ in range(300):
        if not Job.objects.active().exists():
            return
        page.wait_for_timeout(200)
    pytest.fail(f"Still at work: {list(Job.objects.active().values_list('title', 'status', 'message'))}")


def test_proof_of_inspection_raises_beta_and_lowers_the_rank(page_as, monkeypatch):
    from playwright.sync_api import expect

    monkeypatch.setattr(build, "import_submodules", lambda _: [construction])
    build.build(bridges=60)
    bridge, page = Bridge.objects.get(bridge_id="EX-BUILT"), page_as("engineer")
    wait_for_the_worker(page)
    rank_before, beta_before = summary(page, bridge)

    page.get_by_role("link", name="Construction", exact=True).click()
    expect(page.get_by_text("No evidence of inspection").first).to_be_visible()
    page.get_by_role("link", name="Add a record").click()
    page.get_by_label("Source document").fill("Site diary, volume 2")
    for tick in ("Amount of steel", "Position of the steel", "Formwork and dimensions"):
        page.get_by_label(tick).check()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Inspection is documented").first).to_be_visible()

    wait_for_the_worker(page)
    rank_after, beta_after = summary(page, bridge)
    assert beta_after > beta_before + 0.3
    assert rank_after > rank_before
