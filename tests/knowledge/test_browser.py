from datetime import date

import numpy as np
import pytest
from playwright.sync_api import expect

from assets.models.bridges import Bridge
from betaspan.demo.context import Demo
from betaspan.demo.examples import assessments

pytestmark = pytest.mark.browser

DEPTHS = "position,value\n" + "\n".join(
    f"T{n},{cm}" for n, cm in enumerate([22.6, 23.4, 22.1, 23.0, 22.8, 23.5, 22.4, 23.1])
)


def test_tendon_depths_change_beta_and_the_partial_factor(page_as, user_as):
    assessments.add(Demo({"engineer": user_as("engineer")}, date.today(), np.random.default_rng(0)))
    page = page_as("engineer")
    page.goto(f"/bridges/{Bridge.objects.get(bridge_id='EX-SLAB').pk}/tests/")
    page.get_by_role("link", name="Add tests").click()

    def submit(method, quantity, unit, table):
        page.get_by_label("Method").select_option(method)
        page.get_by_label("Quantity").select_option(quantity)
        page.get_by_label("Unit", exact=True).fill(unit)
        page.get_by_label("Date").fill("2024-05-14")
        page.get_by_label("Instrument uncertainty").fill("0.65")
        file = {"name": "readings.csv", "mimeType": "text/csv", "buffer": table.encode()}
        page.get_by_label("Or a table of readings").set_input_files(file)
        page.get_by_role("button", name="Save").click()

    submit("cores", "concrete_strength", "MPa", "value\n38\n-41\n40")
    expect(
        page.get_by_text("readings.csv, row 3, column value: Concrete strength cannot be -41")
    ).to_be_visible()
    submit("ultrasonic_echo", "tendon_depth", "cm", "value\n23")
    expect(page.get_by_text("One reading says nothing about scatter")).to_be_visible()
    submit("ultrasonic_echo", "tendon_depth", "MPa", DEPTHS)
    expect(page.get_by_text("Tendon depth cannot be in 'MPa'")).to_be_visible()
    submit("ultrasonic_echo", "tendon_depth", "cm", DEPTHS)
    expect(page.locator(".chart[data-state=drawn]").first).to_be_visible()

    page.get_by_role("link", name="Link to a variable").click()
    page.get_by_label("Update").select_option("replace")
    page.get_by_role("button", name="Link and analyse").click()
    expect(page.locator("#factors-tendons tr", has_text="prEN 1992")).to_contain_text("1.147")
    usual, modified = (
        page.locator("#factors-tendons tr", has_text="prEN 1992").locator(".num").all_inner_texts()
    )
    assert float(modified) < float(usual) - 0.05
    expect(page.locator("#tests")).to_contain_text("The tests move β from 6.91 to 6.")
    assert 6.4 < float(page.locator("#model-beta").inner_text()) < 6.8
