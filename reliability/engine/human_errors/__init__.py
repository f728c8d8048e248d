"""Construction errors in a reliability analysis, after Galvão et al. (2022)."""

from reliability.engine.human_errors.catalogue import PAPER_MODELS, ErrorModel, PossibleError, Rate
from reliability.engine.human_errors.evidence import readings_of
from reliability.engine.human_errors.spec import ErrorSpec
from reliability.engine.human_errors.study import Study, check_errors, with_errors

__all__ = [
    "PAPER_MODELS",
    "ErrorModel",
    "ErrorSpec",
    "PossibleError",
    "Rate",
    "Study",
    "check_errors",
    "readings_of",
    "with_errors",
]
