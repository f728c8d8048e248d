"""The main pages of the demo in Chromium: accessible, usable by keyboard, and no wider than a phone."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.homes import Caller

pytestmark = [pytest.mark.system, pytest.mark.browser]
PASSWORD = "a long test passphrase"

NETWORK_PAGES = """
/ /ranking/ /ranking/?list=closed /summary/ /bridges/ /bridges/add/ /inspections/ /inspections/?list=overdue
/inspections/scales/ /deterioration/ /next-tests/ /hazard/ /roads/ /programmes/ /programmes/1/ /programmes/1/projects/
/programmes/new/ /actions/ /compensation/ /compensation/1/ /assessments/1/ /tests/1/ /upload/ /export/
/assumptions/ /jobs/ /users/ /account/
""".split()  # noqa: SIM905
BRIDGE_PAGES = {
    "EX-REVIEW": ["inspections/", "inspections/add/", "forecast/", "changes/", "assessments/write/"],
    "EX-SLAB": ["", "dossier/", "tests/", "reliability/"],
    "EX-DECK": ["system/"],
    "EX-PIER": ["construction/", "seismic/", "costs/"],
}


@pytest.fixture
def site(demo_home, chromium):
    demo_home.python(
        "from core.models.accounts import User; user = User.objects.get(username='administrator');"
        f"user.set_password('{PASSWORD}'); user.save()"
    )
    url = demo_home.serve().url
    context = chromium.new_context(base_url=url)
    context.set_default_timeout(90_000)
    page = context.new_page()
    page.goto("/")
    expect(page.get_by_label("Username")).to_be_focused()
    for text, key in (("administrator", "Tab"), (PASSWORD, "Enter")):
        page.keyboard.type(text)
        page.keyboard.press(key)
    page.wait_for_url("/")
    yield page, Caller(url, demo_home.token())
    context.close()


def test_no_serious_finding_and_no_sideways_scrolling(site):
    page, api = site
    paths, faults = list(NETWORK_PAGES), []
    for bridge_id, tabs in BRIDGE_PAGES.items():
        pk = api.get("/api/v1/bridges/", params={"bridge_id": bridge_id}).json()["results"][0]["id"]
        paths += [f"/bridges/{pk}/{tab}" for tab in tabs]
    page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
    page.on("console", lambda note: note.type == "error" and faults.append(f"{page.url}: {note.text}"))
    page.set_viewport_size({"width": 390, "height": 800})
    for path in paths:
        assert page.goto(path, wait_until="networkidle").status == 200, path
        expect(page.locator(".chart:not([data-state=drawn])")).to_have_count(0, timeout=90_000)
        if page.evaluate("document.documentElement.scrollWidth") > 390:
            faults.append(f"{path}: wider than a phone")
        faults += [
            f"{path}: {found['id']} at {found['nodes'][0]['html'][:120]}"
            for found in Axe().run(page).response["violations"]
            if found["impact"] in ("serious", "critical")
        ]
    assert not faults, "\n".join(faults)


def test_from_the_overview_to_a_bridges_figures_by_keyboard(site):
    page, _ = site

    def reach(target):
        for _ in range(80):
            page.keyboard.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                return
        pytest.fail(f"Tab never reaches {target}")

    def follow(link):
        reach(link)
        with page.expect_navigation():
            page.keyboard.press("Enter")

    follow(page.get_by_role("link", name="Ranking", exact=True))
    reach(page.get_by_label("Search"))
    page.keyboard.type("EX-SLAB")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    follow(page.locator(".ranking tbody a"))
    reach(page.locator("#waterfall summary"))
    page.keyboard.press("Enter")
    expect(page.locator("#waterfall table")).to_contain_text("In the ranking")


def test_saving_a_form_in_us_units_unchanged_changes_no_model(site):
    page, api = site

    def stored():
        deck, pier = (api.get(f"/api/v1/{route}/").json()["results"][0] for route in ("systems", "piers"))
        girder = api.get("/api/v1/assessments/?bridge_id=EX-GIRDER").json()["results"][0]
        return deck, pier, girder

    def save_each(unit):
        _, pier, girder = stored()
        bridge = api.get("/api/v1/bridges/?bridge_id=EX-DECK").json()["results"][0]
        for path in (
            f"/bridges/{bridge['id']}/system/deck/",
            f"/piers/{pier['id']}/edit/",
            f"/assessments/{girder['id']}/edit/",
        ):
            page.goto(path)
            form = page.url
            expect(page.locator("main")).to_contain_text(unit)
            with page.expect_navigation():
                page.locator("main form .btn-primary").last.click()
            assert page.url != form, page.locator(".invalid-feedback, .alert").all_inner_texts()
        deck, pier, girder = stored()
        return (
            deck["model"],
            girder["document"],
            {key: value for key, value in pier.items() if isinstance(value, float)},
        )

    in_si = save_each("(m)")
    page.goto("/account/")
    page.get_by_role("button", name="Show US customary units").click()
    assert save_each("(ft)") == in_si
