"""Everything that a compensation case rests on. Pages, the API and model files all build this one object."""

from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from core.errors import InputError
from inspections.measurement.estimates import summarise
from reliability.engine.schema import Table
from reliability.structures.hazard import HazardCurve
from reliability.structures.interaction import StressUnit, strength_in_mpa
from reliability.structures.pier import Pier
from reliability.structures.seismic import SCENARIOS, require_same_measure

MAX_CORES = 1000
MAX_LOSS_LEVELS = 6
MAX_MONEY = 1e18

Loss = Annotated[float, Field(ge=0, le=MAX_MONEY)]


class Estimate(NamedTuple):
    """A strength, and the two ends of its interval where it comes from cores."""

    value: float
    interval: tuple[float, float] | None


class Concrete(Table):
    """The specified strength, and the actual one: typed, or estimated from cores.

    A specified strength is a 5 % fractile of standard specimens. So by default the cores are divided by
    `core_ratio`, the strength of a core over that of such a specimen, and their 5 % fractile is compared.
    """

    nominal: float
    actual: float | None = None
    cores: tuple[float, ...] = Field(default=(), max_length=MAX_CORES)
    basis: Literal["characteristic", "mean"] = "characteristic"
    core_ratio: float = Field(default=0.85, ge=0.5, le=1.5)
    confidence: float = Field(default=0.9, ge=0.5, le=0.99)
    unit: StressUnit | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.actual is None) == (not self.cores):
            raise InputError("Give either the actual strength or the strengths of cores, and not both.")
        return self

    def estimate(self) -> Estimate:
        """The actual strength. From cores it is as likely too high as too low, which is fair to both."""
        if self.actual is not None:
            return Estimate(self.actual, None)
        summary = summarise([core / self.core_ratio for core in self.cores], "lognormal")
        bound = summary.characteristic if self.basis == "characteristic" else summary.lower_mean
        tail = (1 - self.confidence) / 2
        return Estimate(float(bound(0.5)), (float(bound(1 - tail)), float(bound(tail))))


class Costs(Table):
    """Money in one currency. The rate and the life default to the paper's."""

    initial: float = Field(ge=1e-6, le=MAX_MONEY)
    failure: Loss
    loss_levels: tuple[Loss, ...] = Field(default=(), max_length=MAX_LOSS_LEVELS)
    discount_rate: float = Field(default=0.08, ge=0, le=0.5)
    years: float = Field(default=200, ge=1, le=1000)
    currency: str = Field(default="USD", max_length=20)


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

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        require_same_measure(self.pier.measure, self.hazard.measure)
        strength_in_mpa(self.concrete.nominal, self.unit, "nominal strength")
        for core in self.concrete.cores:
            strength_in_mpa(core, self.unit, "strength of a core")
        source = "strength estimated from the cores" if self.concrete.cores else "actual strength"
        strength_in_mpa(self.concrete.estimate().value, self.unit, source)
        return self

    @property
    def unit(self) -> str:
        """The unit of the concrete's strengths: its own, or else the pier's."""
        return self.concrete.unit or self.pier.strength_unit
