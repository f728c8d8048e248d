"""A report as one file: a workbook, or a page that opens and prints with no server."""

from base64 import b64encode
from collections.abc import Iterable
from pathlib import Path

import pandas as pd
from django.contrib.staticfiles import finders
from django.http import HttpResponseBase
from django.template.loader import render_to_string
from pydantic import BaseModel

from core.downloads import download
from core.tables import XLSX_TYPE, xlsx_bytes
from planning.compensation_report.report import Facts, Report


def _facts(facts: Facts) -> pd.DataFrame:
    return pd.DataFrame(facts, columns=["item", "value"])


def _records(records: Iterable[BaseModel]) -> pd.DataFrame:
    return pd.DataFrame([record.model_dump() for record in records])


def _summary(report: Report) -> Facts:
    result = report.result
    return [
        ("Title", report.title),
        ("Standing", report.standing),
        ("Finding", f"{report.verdict} {report.interval}".strip()),
        ("Compensation factor", result.factor),
        (f"Compensation ({result.currency})", result.compensation),
        (f"Bonus ({result.currency})", result.bonus),
        *(("Warning", warning) for warning in result.warnings),
        *(("Note", note) for note in report.notes),
        *report.sources,
        ("BetaSpan version", report.software),
    ]


def _diagram_points(report: Report) -> pd.DataFrame:
    rows = []
    for name, diagram in report.diagrams.items():
        rows.append((name, "demand", diagram.demand.axial_kn, diagram.demand.moment_knm))
        rows.append((name, "resisting", diagram.resisting.axial_kn, diagram.resisting.moment_knm))
        rows += [
            (name, "diagram", *forces) for forces in zip(diagram.axial_kn, diagram.moment_knm, strict=True)
        ]
    return pd.DataFrame(rows, columns=["concrete", "point", "axial_kn", "moment_knm"])


def workbook(report: Report) -> bytes:
    """Every input and every figure behind the charts, as numbers."""
    result = report.result
    comparison = _records(report.outcomes.values())
    comparison.insert(0, "concrete", list(report.outcomes))
    by_loss = {f"factor_at_loss_{each.failure_cost:.15g}": each.factors for each in result.by_loss_level}
    accelerations, rates = report.case.hazard.points()
    return xlsx_bytes(
        {
            "Summary": _facts(_summary(report)),
            "Comparison": comparison,
            "Inputs": _facts(report.terms + report.column),
            "By strength": _records(result.by_strength).assign(**by_loss),
            "By discount rate": _records(result.by_discount_rate).rename(columns={"value": "discount_rate"}),
            "By failure cost": _records(result.by_failure_cost).rename(columns={"value": "failure_cost"}),
            "Hazard": pd.DataFrame({"acceleration_g": accelerations, "annual_rate": rates}),
            "Scenarios": _records(result.scenarios),
            "Diagrams": _diagram_points(report),
        }
    )


def _embedded(name: str, media_type: str) -> str:
    content = Path(str(finders.find(name))).read_bytes()
    return f"data:{media_type};charset=utf-8;base64,{b64encode(content).decode()}"


def standalone_html(report: Report) -> bytes:
    """The print-ready report with its styles and scripts inside it."""
    styles = ("js-lib-bootstrap5/css/bootstrap.min.css", "css/site.css", "css/compensation.css")
    context = {
        "report": report,
        "styles": [_embedded(name, "text/css") for name in styles],
        "charts": _embedded("js/charts.js", "text/javascript"),
        "plotly": _embedded("plotly/plotly.min.js", "text/javascript"),
    }
    return render_to_string("planning/compensation_standalone.html", context).encode()


def model_file(report: Report) -> bytes:
    """The inputs, from which `betaspan compensation` gives the result again."""
    return report.case.model_dump_json(indent=2).encode()


def download_report(report: Report, name: str, kind: str) -> HttpResponseBase:
    """`kind` is "html", "xlsx" or "json"."""
    write, media_type = {
        "html": (standalone_html, "text/html; charset=utf-8"),
        "xlsx": (workbook, XLSX_TYPE),
        "json": (model_file, "application/json"),
    }[kind]
    return download(write(report), f"{name}.{kind}", media_type)
