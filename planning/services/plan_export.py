"""A plan as tables."""

from typing import Any

import pandas as pd

from core.tables import xlsx_bytes

PROJECT_COLUMNS = [
    "bridge_id",
    "year",
    "action",
    "cost",
    "name",
    "label",
    "benefit",
    "benefit_cost_ratio",
    "reason",
]
COST_LABELS = {
    "works": "Works",
    "upkeep": "Upkeep",
    "inspections": "Inspections",
    "users": "Road users",
    "risk": "Failure risk",
    "after_horizon": "Left for after the horizon",
}
BASELINE_LABELS = {"worst-first": "Worst first", "nothing": "Doing nothing"}


def project_table(lines: list[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(lines, columns=PROJECT_COLUMNS)


def with_baselines(name: str, result: dict[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    """A plan's summary and those that it is compared with, each after its name."""
    baselines = (key for key in BASELINE_LABELS if key != result["strategy"])
    return [(name, result), *((BASELINE_LABELS[key], result["baselines"][key]) for key in baselines)]


def workbook(result: dict[str, Any]) -> bytes:
    inputs = result["inputs"]
    comparison = [
        {
            "plan": name,
            "expected_cost": it["expected_cost"],
            **it["costs"],
            "under_target": it["bridges_under_target"],
        }
        for name, it in with_baselines(inputs["name"], result)
    ]
    settings = {key: value for key, value in inputs.items() if not isinstance(value, list | dict)}
    settings |= {key: result[key] for key in ("optimality_gap", "safety_gap")}
    settings |= {f"assumption {key}": str(value) for key, value in inputs["assumptions"].items()}
    sheets = {
        "Projects": project_table(result["projects"]),
        "Years": pd.DataFrame(result["years"]),
        "Comparison": pd.DataFrame(comparison),
        "Left under target": project_table(result["left_under_target"]),
        "Extra budget needed": pd.DataFrame(result["extra_budget"]),
        "Best unfunded": project_table(result["unfunded"]),
        "Other budgets": pd.DataFrame((result["outlook"] or {}).get("outcomes")),
        "Settings": pd.DataFrame(settings.items(), columns=["setting", "value"]),
        "Budget lines": pd.DataFrame(inputs["budget_lines"]),
        "Decisions": pd.DataFrame(inputs["decisions"]),
        "Actions": pd.DataFrame(inputs["actions"]),
    }
    return xlsx_bytes({name: sheet for name, sheet in sheets.items() if len(sheet.columns)})
