"""The reliability engine, free of Django. The names here are its public API."""

from reliability.engine.analysis import analyse
from reliability.engine.batch import BatchResult, form_batch, importance_batch, sorm_batch
from reliability.engine.checked_batch import reliable_batch
from reliability.engine.distributions import (
    Exponential,
    Gamma,
    Gumbel,
    Lognormal,
    Normal,
    Uniform,
    Weibull,
    from_characteristic,
)
from reliability.engine.marginal import Distribution, Truncated
from reliability.engine.model import Model
from reliability.engine.result import Result

__all__ = [
    "BatchResult",
    "Distribution",
    "Exponential",
    "Gamma",
    "Gumbel",
    "Lognormal",
    "Model",
    "Normal",
    "Result",
    "Truncated",
    "Uniform",
    "Weibull",
    "analyse",
    "form_batch",
    "from_characteristic",
    "importance_batch",
    "reliable_batch",
    "sorm_batch",
]
