"""The `[[errors]]` of a model file."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from core.errors import InputError
from reliability.engine.human_errors.catalogue import (
    LEAST_BOUND,
    PAPER_MODELS,
    RATE_SCALES,
    ErrorModel,
    Inspection,
    PossibleError,
)


class ErrorSpec(BaseModel):
    """An error model, and the variable or constant that it multiplies."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, strict=True)

    model: str
    variable: str
    inspection: Inspection = "before"
    bound: Annotated[float, Field(ge=LEAST_BOUND, le=1)] = 1.0
    rate_scale: Annotated[float, Field(ge=RATE_SCALES[0], le=RATE_SCALES[1])] = 1.0

    def possible_error(self, models: Mapping[str, ErrorModel] = PAPER_MODELS) -> PossibleError:
        if self.model not in models:
            raise InputError(f"'{self.model}' is not one of the error models {', '.join(models)}.")
        return PossibleError(models[self.model], self.variable, self.inspection, self.bound, self.rate_scale)
