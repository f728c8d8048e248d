"""The stages that take an assessment from its model as designed to the bridge as it is known.

Each stage gives one step of the bridge's waterfall of β. A module in `hooks` adds one with `stages.register`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from core.arrays import FloatArray
from core.assumption import Overrides
from core.discovery import Hook
from core.errors import InputError
from core.strict_json import plain
from reliability.engine.model import Model
from reliability.engine.probability import beta_from_pf
from reliability.engine.result import Result
from reliability.engine.settings import Progress, Settings
from reliability.engine.updating import Measurement
from reliability.modelfiles.kinds.limit_state import LimitStateFile
from reliability.models.assessments import Assessment

Weakened = Callable[[str, FloatArray], FloatArray]
"""Pf over the reference period, with the named variable or constant multiplied by each factor."""


@dataclass(frozen=True)
class Outcome:
    """What a stage changes. A field left as None stays as it was."""

    result: Result
    model: Model | None = None
    note: str = ""
    details: dict[str, Any] = field(default_factory=dict)
    """Kept with the step, for the stage's panel on the assessment page."""
    measurements: Sequence[Measurement] | None = None
    weakened: Weakened | None = None


@dataclass(frozen=True)
class State:
    """The chain so far."""

    assessment: Assessment
    spec: LimitStateFile
    settings: Settings
    overrides: Overrides
    model: Model
    result: Result
    error_free: Result
    """The result of `model` alone, where a stage has mixed in scenarios that the model does not hold."""
    measurements: Sequence[Measurement] = ()
    """Those that have updated `model`."""
    weakened: Weakened | None = None
    steps: tuple[dict[str, Any], ...] = ()

    def solve(self, model: Model) -> Result:
        """Analyses `model` by the assessment's method."""
        return self.spec.solve(model, self.assessment.method, self.settings)


@dataclass(frozen=True)
class Stage:
    key: str
    label: str
    order: int
    apply: Callable[[State], Outcome | None]
    """Returns None where the stage has nothing to add."""


class NoBeta(InputError):
    """A stage ended with `result`, which has no β."""

    def __init__(self, label: str, result: Result) -> None:
        super().__init__(f"{label}: there is no β. {' '.join(result.warnings)}")
        self.result = result


stages: Hook[Stage] = Hook()
awaited: Hook[Callable[[Assessment, Result], str | None]] = Hook()
"""Each says what an assessment without a β is waiting for, where that is expected and no failure."""


def part_of(progress: Progress, start: float, end: float, label: str = "") -> Progress:
    """Reports the progress of one part of the work as progress of the whole."""
    return lambda share, message: progress(
        start + share * (end - start), f"{label}: {message}" if label else message
    )


def _step(key: str, label: str, outcome: Outcome) -> dict[str, Any]:
    result = outcome.result
    if result.pf_annual is None:
        raise NoBeta(label, result)
    return plain(
        {
            "key": key,
            "label": label,
            "beta": result.beta,
            "pf": result.pf,
            "beta_annual": beta_from_pf(result.pf_annual),
            "pf_annual": result.pf_annual,
            "note": outcome.note,
            "details": outcome.details,
        }
    )


def _after(state: State, stage: Stage, outcome: Outcome) -> State:
    return replace(
        state,
        model=outcome.model or state.model,
        result=outcome.result,
        error_free=state.error_free if outcome.weakened else outcome.result,
        measurements=state.measurements if outcome.measurements is None else outcome.measurements,
        weakened=outcome.weakened or state.weakened,
        steps=(*state.steps, _step(stage.key, stage.label, outcome)),
    )


def run_chain(assessment: Assessment, overrides: Overrides, progress: Progress) -> State:
    """Every stage in order. Raises `NoBeta` if one of them gives no β."""
    spec, ordered = assessment.spec, sorted(stages, key=lambda stage: stage.order)

    def settings(position: int, label: str) -> Settings:
        share = 1 / (len(ordered) + 1)
        return Settings(
            assessment.seed, progress=part_of(progress, position * share, (position + 1) * share, label)
        )

    model, first = spec.design_model(), settings(0, "As designed")
    result = spec.solve(model, assessment.method, first)
    step = _step("design", "As designed", Outcome(result))
    state = State(assessment, spec, first, overrides, model, result, result, steps=(step,))
    for position, stage in enumerate(ordered, start=1):
        state = replace(state, settings=settings(position, stage.label))
        if outcome := stage.apply(state):
            state = _after(state, stage, outcome)
    return state
