"""What a campaign shows, in the form that its page and the API share."""

from typing import Any

from core.units import convert
from inspections.measurement.estimates import USUAL_CONFIDENCE, Population
from inspections.measurement.evaluation import Result
from inspections.models.campaigns import Campaign
from inspections.services.campaigns import by_position, evaluate

FEW_READINGS = 4
# ASTM C876, against a copper sulphate electrode: under this, active corrosion is more than 90 % likely.
CORRODING_POTENTIAL_MV = -350.0


def findings(campaign: Campaign, confidence: float = USUAL_CONFIDENCE) -> dict[str, Any]:
    result = evaluate(campaign)
    budget = result.budget
    return {
        "quantity": campaign.result_quantity,
        "unit": campaign.result_unit,
        "readings": result.size,
        "mean": result.mean,
        "scatter": result.scatter,
        "standard_uncertainty": budget.combined,
        "systematic_uncertainty": result.systematic.combined,
        "coverage_factor": budget.coverage_factor,
        "expanded_uncertainty": budget.expanded,
        "budget": [
            {**vars(part), "contribution": part.contribution, "share": budget.share(part)}
            for part in budget.parts
        ],
        "calibration": result.calibration,
        "estimates": _estimates(result, confidence),
        "warnings": _warnings(campaign, result),
    }


def _estimates(result: Result, confidence: float) -> list[dict[str, Any]]:
    """Characteristic and mean values at a confidence, for each population that the readings allow."""
    populations: list[Population] = ["normal", "lognormal"] if result.values.min() > 0 else ["normal"]
    summaries = (result.summary(population) for population in populations)
    return [
        {
            "population": summary.population,
            "confidence": confidence,
            "characteristic": float(summary.characteristic(confidence)),
            "mean": float(summary.lower_mean(confidence)),
        }
        for summary in summaries
    ]


def _warnings(campaign: Campaign, result: Result) -> list[str]:
    """What a reader should know before trusting the result."""
    found = []
    if result.size < FEW_READINGS:
        found.append(
            f"With only {result.size} readings the scatter is poorly known, so the estimates are wide."
        )
    if not result.systematic.combined:
        found.append("No instrument uncertainty is given, so the budget treats the instrument as exact.")
    if line := result.calibration:
        readings = by_position(campaign)
        if outside := int((~readings.between(line.lowest_reading, line.highest_reading)).sum()):
            found.append(
                f"Readings outside the range that the cores calibrate: {outside} of {readings.size}."
            )
    if campaign.quantity == "potential":
        corroding = int((convert(result.values, campaign.unit, "mV") < CORRODING_POTENTIAL_MV).sum())
        if corroding:
            found.append(
                f"{corroding} of {result.size} readings are under {CORRODING_POTENTIAL_MV:.0f} mV. Against a copper "
                "sulphate electrode, that makes active corrosion likely there."
            )
    return found
