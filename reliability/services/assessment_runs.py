"""Analysing a stored assessment, and keeping the result."""

from typing import Any

import numpy as np
from django.conf import settings
from django.db import transaction
from django.utils import timezone

from core.arrays import FloatArray
from core.assumption import Overrides
from core.errors import InputError
from core.models.accounts import User
from core.services import assumptions
from core.strict_json import plain
from reliability.assumptions.assessments import RESISTANCE_LOSS
from reliability.chain import State, part_of, run_chain
from reliability.engine.probability import convert_period, pf_from_beta
from reliability.engine.reporting import warned
from reliability.engine.settings import Progress
from reliability.engine.studies import Moment, anchored_betas, likely_resistance, usual_range, with_moment
from reliability.models.assessments import Assessment, AssessmentRun, ParameterStudy

RATINGS = range(10)
STUDY_POINTS = 13


def strength_left(reference_rating: int | None, overrides: Overrides) -> FloatArray:
    """The factor on the resistance at each rating from 0 to 9. A better rating than the model's adds nothing."""
    loss = RESISTANCE_LOSS(overrides)
    left = np.array([1 - loss[f"rating {rating}"] for rating in RATINGS])
    return left if reference_rating is None else np.minimum(left / left[reference_rating], 1.0)


def _pf_when_weakened(state: State, resistance: str, factors: FloatArray) -> FloatArray:
    """Pf over the reference period at each of the rising `factors`, of which the last is 1."""
    if state.weakened:
        return state.weakened(resistance, factors)
    assert state.result.beta is not None
    batch = state.model.scaled(resistance, factors)
    return pf_from_beta(
        anchored_betas(batch, -1, state.result.beta, costly=state.spec.costly, seed=state.settings.seed)
    )


def _pf_by_rating(state: State, resistance: str) -> FloatArray:
    """The annual probability at each rating. It never falls as the condition does."""
    left = strength_left(state.assessment.reference_rating, state.overrides)
    factors = np.union1d(left, [1.0])
    pf = np.full(factors.size, state.result.pf)
    if resistance and factors.size > 1:
        pf[:-1] = _pf_when_weakened(state, resistance, factors)[:-1]
    if np.isnan(pf).any():
        lost = 1 - factors[np.isnan(pf)].max()
        raise InputError(f"Deterioration: no method gives β once {resistance} has lost {lost:.0%}.")
    pf = np.maximum.accumulate(pf[::-1])[::-1]
    return convert_period(pf[np.searchsorted(factors, left)], state.model.reference_period_years, 1)


def _variables(state: State) -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "distribution": variable.name,
            "mean": variable.mean.item(),
            "std": variable.std.item(),
        }
        for name, variable in state.model.variables.items()
    ]


def _study(state: State, name: str, moment: Moment, low: float | None, high: float | None) -> ParameterStudy:
    """An unsaved study of the model after its tests, without construction errors or deterioration."""
    variable = state.model.variable(name)
    present = getattr(variable, moment).item()
    ends = usual_range(variable, moment) if low is None or high is None else (low, high)
    values = np.linspace(*ends, STUDY_POINTS)
    values = np.union1d(values[~np.isclose(values, present, atol=0)], [present])
    assert state.error_free.beta is not None
    beta = anchored_betas(
        with_moment(state.model, name, moment, values),
        int(np.searchsorted(values, present)),
        state.error_free.beta,
        costly=state.spec.costly,
        seed=state.settings.seed,
    )
    return ParameterStudy(
        variable=name, moment=moment, values=plain(values), beta=plain(beta), present=present
    )


def _first_study(state: State) -> ParameterStudy | None:
    """The mean of the variable that matters most, where that is quick and can be done."""
    alpha = state.result.alpha
    if state.spec.costly or not alpha:
        return None
    try:
        return _study(state, max(alpha, key=lambda name: abs(alpha[name])), "mean", None, None)
    except InputError:
        return None


def run_assessment(assessment: Assessment, user: User | None, progress: Progress) -> AssessmentRun:
    """Analyses the assessment and stores the run."""
    started, overrides = timezone.now(), assumptions.current()
    state = run_chain(assessment, overrides, part_of(progress, 0.0, 0.7))
    progress(0.7, "Deterioration by condition rating")
    resistance = state.spec.resistance or likely_resistance(state.model, state.result) or ""
    pf_by_rating = _pf_by_rating(state, resistance)
    result = state.result
    if pf_by_rating[0] == result.pf_annual and strength_left(assessment.reference_rating, overrides)[0] < 1:
        result = warned(result, "β does not fall with condition. Name the resistance that deteriorates.")
    progress(0.9, "Parameter study")
    study = _first_study(state)
    with transaction.atomic():
        if not Assessment.objects.select_for_update().filter(pk=assessment.pk).first():
            raise InputError("The assessment was deleted while it was being analysed.")
        run = AssessmentRun.objects.create(
            assessment=assessment,
            started=started,
            user=user,
            document=assessment.document,
            method=assessment.method,
            seed=assessment.seed,
            version=settings.VERSION,
            assumptions=dict(overrides),
            steps=list(state.steps),
            result=result.to_json(),
            variables=plain(_variables(state)),
            resistance=resistance,
            pf_annual=state.steps[-1]["pf_annual"],
            pf_by_rating=plain(pf_by_rating),
        )
        if study:
            study.run = run
            study.save()
    return run


def run_study(
    run: AssessmentRun, name: str, moment: Moment, low: float | None, high: float | None, progress: Progress
) -> ParameterStudy:
    """Stores a study with a run that is still current, in place of an earlier study of the same moment."""
    if run.stale:
        raise InputError("The assessment has changed. Ask for the study again once it has been analysed.")
    state = run_chain(run.assessment, run.assumptions, part_of(progress, 0.0, 0.6))
    progress(0.6, f"Varying {name}")
    study = _study(state, name, moment, low, high)
    with transaction.atomic():
        study.run = run
        run.studies.filter(variable=name, moment=moment).delete()
        study.save()
    return study
