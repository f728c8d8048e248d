"""What other apps, pages and commands ask of the deterioration models."""

from deterioration.services.active import (
    active_models,
    element_chain,
    forecast_after_work,
    forecast_ratings,
    work_effect,
)

__all__ = ["active_models", "element_chain", "forecast_after_work", "forecast_ratings", "work_effect"]
