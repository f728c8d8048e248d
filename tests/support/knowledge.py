"""Stored campaigns and assessments for the tests of knowledge."""

from datetime import date

from inspections.models.campaigns import Campaign
from inspections.services.campaigns import save_campaign
from reliability.services.assessments import save_assessment

MEMBER = {
    "limit_state": "fc - S",
    "variables": {
        "fc": {"distribution": "normal", "mean": 40, "std": 5, "unit": "MPa"},
        "S": {"distribution": "normal", "mean": 20, "std": 3},
    },
}


def make_campaign(bridge, values, **fields):
    usual = {"date": date(2024, 5, 14), "method": "cores", "quantity": "concrete_strength", "unit": "MPa"}
    readings = [{"position": f"P{number}", "value": value} for number, value in enumerate(values, 1)]
    campaign = Campaign(bridge=bridge, readings=readings, **{**usual, **fields})
    save_campaign(campaign, None)
    return campaign


def make_assessment(bridge, document=MEMBER, **fields):
    return save_assessment(bridge, None, document, **{"name": "Member", "method": "form", **fields})
