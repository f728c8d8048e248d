"""Construction quality: a girder with no proof of inspection, and a railway bridge with full records."""

from assets.models.construction import (
    QUANTITIES,
    ConstructionFinding,
    ConstructionRecord,
    Grouting,
    Nonconformity,
)
from assets.services.construction import save_entry
from betaspan.demo.context import Demo
from reliability.services.assessments import save_assessment

# Name: distribution, mean, coefficient of variation, unit and description.
_VARIABLES = {
    "theta": ("lognormal", 1.0, 0.07, "", "Resistance model"),
    "As": ("normal", 4900, 0.02, "mm²", "Area of the bars"),
    "fy": ("lognormal", 560, 0.054, "MPa", "Yield strength"),
    "d": ("normal", 920, 0.02, "mm", "Effective depth"),
    "b": ("normal", 600, 0.02, "mm", "Width"),
    "fc": ("lognormal", 38, 0.12, "MPa", "Concrete strength"),
    "G": ("normal", 620, 0.08, "kNm", "Permanent moment"),
    "Q": ("gumbel", 480, 0.15, "kNm", "Largest traffic moment in a year"),
}
GIRDER = {
    "limit_state": "theta * As * fy * d * (1 - 0.5 * min(As * fy / (b * d * fc), 1)) / 1e6 - G - Q",
    "resistance": "As",
    "variables": {
        name: dict(zip(("distribution", "mean", "cov", "unit", "description"), row, strict=True))
        for name, row in _VARIABLES.items()
    },
    "errors": [
        {"model": code, "variable": variable, "bound": bound}
        for code, variable, bound in (
            ("E1", "As", 0.5),
            ("E3", "d", 0.5),
            ("E5", "b", 0.3),
            ("E7", "fc", 0.5),
        )
    ],
}


def add(demo: Demo) -> None:
    _girder(demo)
    _railway_bridge(demo)


def _girder(demo: Demo) -> None:
    engineer = demo.users["engineer"]
    bridge = demo.bridge(
        "EX-BUILT", "Example: girder with no site records", rating=7, material="concrete", year_built=1998
    )
    save_entry(ConstructionRecord(bridge=bridge, contractor="Example Contractor A"), engineer)
    save_entry(ConstructionFinding(bridge=bridge, quantity="strength", specified=30, unit="MPa"), engineer)
    save_assessment(bridge, engineer, GIRDER, name="Girder in bending, with construction errors")


def _railway_bridge(demo: Demo) -> None:
    bridge = demo.bridge(
        "EX-RAIL",
        "Example: post-tensioned railway bridge",
        rating=7,
        year_built=2010,
        spans=3,
        length_m=52.0,
        width_m=12.9,
        design_load="heavy",
    )
    deck = {"bridge": bridge, "component": "superstructure"}
    entries: list[ConstructionRecord | ConstructionFinding] = [
        ConstructionRecord(
            reference="Generated inspection and test plan",
            as_built_drawings=True,
            grouting=Grouting.VERIFIED,
            contractor="Example Contractor A",
            supplier="Example Supplier B",
            **deck,
            **{f"{quantity}_inspected": True for quantity in QUANTITIES},
        ),
        ConstructionFinding(
            quantity="strength",
            location="Span 2",
            specified=35,
            measured=32.5,
            unit="MPa",
            nonconformity=Nonconformity.OPEN,
            description="Accepted as built.",
            **deck,
        ),
        ConstructionFinding(
            quantity="reinforcement",
            location="Over pier 1",
            nonconformity=Nonconformity.CORRECTED,
            description="Four top bars were missing.",
            correction="They were fixed before the pour.",
            **deck,
        ),
    ]
    for entry in entries:
        save_entry(entry, demo.users["engineer"])
