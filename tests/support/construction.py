"""Construction records for tests."""

from datetime import date

from assets.models.construction import QUANTITIES, ConstructionFinding, ConstructionRecord
from assets.services.construction import save_entry
from inspections.models.campaigns import Campaign
from inspections.services.campaigns import save_campaign

ALL_INSPECTED = {"reference": "Site diary"} | {f"{quantity}_inspected": True for quantity in QUANTITIES}


def add_record(bridge, **values):
    save_entry(record := ConstructionRecord(bridge=bridge, **values), None)
    return record


def add_finding(bridge, quantity, **values):
    save_entry(finding := ConstructionFinding(bridge=bridge, quantity=quantity, **values), None)
    return finding


def add_cores(bridge, *strengths):
    readings = [{"position": "", "value": value} for value in strengths]
    what = {"method": "cores", "quantity": "concrete_strength", "unit": "MPa"}
    save_campaign(campaign := Campaign(bridge=bridge, date=date(2020, 5, 1), readings=readings, **what), None)
    return campaign
