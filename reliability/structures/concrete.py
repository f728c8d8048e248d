"""The strength of a pier's concrete, as specified and as built."""

from typing import Literal, NamedTuple, Self

from pydantic import Field, model_validator

from core.errors import InputError
from core.units import convert
from inspections.measurement.estimates import summarise
from reliability.engine.schema import Table
from reliability.structures.interaction import StressUnit, strength_in_mpa

MAX_CORES = 1000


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
    unit: StressUnit = "MPa"

    @model_validator(mode="after")
    def _is_plausible(self) -> Self:
        if (self.actual is None) == (not self.cores):
            raise InputError("Give either the actual strength or the strengths of cores, and not both.")
        strength_in_mpa(self.nominal, self.unit, "nominal strength")
        for core in self.cores:
            strength_in_mpa(core, self.unit, "strength of a core")
        source = "strength estimated from the cores" if self.cores else "actual strength"
        strength_in_mpa(self.estimate().value, self.unit, source)
        return self

    def estimate(self) -> Estimate:
        """The actual strength. From cores it is as likely too high as too low, which is fair to both."""
        if self.actual is not None:
            return Estimate(self.actual, None)
        summary = summarise([core / self.core_ratio for core in self.cores], "lognormal")
        bound = summary.characteristic if self.basis == "characteristic" else summary.lower_mean
        tail = (1 - self.confidence) / 2
        return Estimate(float(bound(0.5)), (float(bound(1 - tail)), float(bound(tail))))

    def in_mpa(self, strength: float) -> float:
        return convert(strength, self.unit, "MPa")
