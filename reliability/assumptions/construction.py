"""The construction error models, and how they reach bridges that have no assessment."""

from dataclasses import replace
from typing import Any

from core.assumption import Assumption, Overrides
from core.errors import InputError
from reliability.engine.human_errors.catalogue import LEAST_BOUND, PAPER_MODELS, ErrorModel, Rate

_GROUP = "Construction errors"
_ROWS = (
    "median rate before inspection",
    "error factor before inspection",
    "median rate after inspection",
    "error factor after inspection",
    "median magnitude (%)",
    "90th percentile magnitude (%)",
)


class ErrorAssumption(Assumption[dict[str, float]]):
    """One row of the paper's Table 1. Its numbers are checked together."""

    def checked(self, value: Any) -> Any:
        table = super().checked(value)
        if max(table[_ROWS[0]], table[_ROWS[2]]) > 1:
            raise InputError(f"{self.label}: a rate is a probability, so it cannot be above 1.")
        self.model({self.key: table})
        return table

    def model(self, overrides: Overrides) -> ErrorModel:
        before, before_factor, after, after_factor, typical, large = (self(overrides)[row] for row in _ROWS)
        return replace(
            PAPER_MODELS[self.key.removeprefix("error_").upper()],
            before=Rate(before, before_factor),
            after=Rate(after, after_factor),
            typical=typical / 100,
            large=large / 100,
        )


def _editable(code: str) -> ErrorAssumption:
    model = PAPER_MODELS[code]
    rates = (model.before.median, model.before.error_factor, model.after.median, model.after.error_factor)
    numbers = (*rates, round(100 * model.typical, 6), round(100 * model.large, 6))
    return ErrorAssumption(
        f"error_{code.lower()}",
        f"{code}: {model.name.lower()}",
        {row: float(number) for row, number in zip(_ROWS, numbers, strict=True)},
        _GROUP,
        source="Galvão et al. (2022), Table 1.",
        verified=True,
        minimum=1e-12,
        maximum=100,
    )


ERROR_MODELS = E1, E2, E3, E4, E5, E6, E7 = [_editable(code) for code in PAPER_MODELS]

RATE_SCALE = Assumption(
    "error_rate_scale",
    "Factor on every error rate",
    1.0,
    _GROUP,
    source="Leaves the rates as published. Lower it where quality control is known to be better.",
    minimum=1e-9,
    maximum=100,
)
SURVIVAL_SHARE = Assumption(
    "error_survival_share",
    "Share of its years in service that an assessed bridge has carried today's loads",
    1.0,
    _GROUP,
    source="A judgement. Lower it where traffic has grown; 0 takes no credit for survival.",
    maximum=1,
)
SCREENING_BOUND = Assumption(
    "error_screening_bound",
    "Largest error magnitude at screening level",
    {"reinforcement": 0.5, "depth": 0.5, "width": 0.3, "strength": 0.5},
    _GROUP,
    source="Galvão et al. (2022), Table 7.",
    verified=True,
    minimum=LEAST_BOUND,
    maximum=0.9,
)
STEEL_RATIO = Assumption(
    "error_steel_ratio",
    "Mechanical reinforcement ratio of a typical section",
    0.15,
    _GROUP,
    source="A judgement. It sets how much weak concrete or a narrow beam costs in bending.",
    minimum=0.02,
    maximum=0.5,
)
STRENGTH_MARGIN = Assumption(
    "error_strength_margin",
    "Mean over specified concrete strength",
    8.0,
    _GROUP,
    unit="MPa",
    source="Galvão et al. (2022), Table 2, after EN 1992-1-1.",
    verified=True,
    maximum=30,
)
ORDINARY_SCATTER = Assumption(
    "error_ordinary_scatter",
    "Coefficient of variation without errors, for judging tests at screening level",
    {"depth": 0.033, "strength": 0.12},
    _GROUP,
    source="Galvão et al. (2022), Table 4.",
    verified=True,
    minimum=0.005,
    maximum=0.5,
)


def error_models(overrides: Overrides) -> dict[str, ErrorModel]:
    """E1 to E7 as they are in force."""
    models = (each.model(overrides) for each in ERROR_MODELS)
    return {model.code: model for model in models}
