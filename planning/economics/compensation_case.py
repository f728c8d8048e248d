"""Everything that a compensation case rests on. Pages, the API and model files all build this one object."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from core.assumptions import CURRENCY, DISCOUNT_RATE
from planning.assumptions.compensation import COMPENSATION_YEARS
from reliability.engine.schema import Table
from reliability.structures.concrete import Concrete
from reliability.structures.hazard import HazardCurve
from reliability.structures.pier import Pier
from reliability.structures.seismic import SCENARIOS, require_same_measure

MAX_LOSS_LEVELS = 6
MAX_MONEY = 1e18

Loss = Annotated[float, Field(ge=0, le=MAX_MONEY)]


class Costs(Table):
    """Money in one currency. `loss_levels` are further failure costs to chart."""

    initial: float = Field(ge=1e-6, le=MAX_MONEY)
    failure: Loss
    loss_levels: tuple[Loss, ...] = Field(default=(), max_length=MAX_LOSS_LEVELS)
    discount_rate: float = Field(default=DISCOUNT_RATE.default, ge=0, le=0.5)
    years: float = Field(default=COMPENSATION_YEARS.default, ge=1, le=1000)
    currency: str = Field(default=CURRENCY.default, max_length=40)


class Case(Table):
    """One pier, its site, its concrete and what is at stake."""

    kind: Literal["compensation"] = "compensation"
    title: str = Field(default="", max_length=200)
    target_beta: float = Field(default=3.3, ge=0, le=8)
    scenarios: int = Field(default=SCENARIOS, ge=50, le=1000)
    pier: Pier
    hazard: HazardCurve
    concrete: Concrete
    costs: Costs

    @model_validator(mode="before")
    @classmethod
    def _concrete_in_the_piers_unit(cls, document: Any) -> Any:
        match document:
            case {"pier": {"strength_unit": unit}, "concrete": dict(concrete)}:
                return {**document, "concrete": {"unit": unit, **concrete}}
        return document

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        require_same_measure(self.pier.measure, self.hazard.measure)
        return self
