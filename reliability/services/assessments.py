"""Saving, refreshing and deleting assessments. Page, API and command all come through here."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from assets.models.bridges import Bridge
from core import evidence
from core.errors import InputError, did_you_mean
from core.models.accounts import User
from core.models.jobs import Job
from core.services import history
from reliability.engine.studies import Moment
from reliability.models.assessments import Assessment, AssessmentRun, assessable
from reliability.tasks.assessments import assess, study_parameter

MAX_ASSESSMENTS_PER_BRIDGE = 50
_METHODS_FOR_COSTLY_MODELS = ("auto", "form", "sorm", "kriging")


def _check(assessment: Assessment) -> None:
    spec = assessable(assessment.document)
    assessment.document = spec.document()
    try:
        assessment.full_clean()
    except ValidationError as error:
        raise InputError(
            " ".join(f"{key}: {texts[0]}" for key, texts in error.message_dict.items())
        ) from error
    if spec.costly and assessment.method not in _METHODS_FOR_COSTLY_MODELS:
        raise InputError(
            f"method: this model is too slow to simulate. Use {', '.join(_METHODS_FOR_COSTLY_MODELS)}."
        )
    if assessment.pk is None and assessment.bridge.assessments.count() >= MAX_ASSESSMENTS_PER_BRIDGE:
        raise InputError(f"A bridge can have at most {MAX_ASSESSMENTS_PER_BRIDGE} assessments.")


@transaction.atomic
def save_assessment(
    bridge: Bridge,
    user: User | None,
    document: Mapping[str, Any],
    *,
    assessment: Assessment | None = None,
    **fields: Any,
) -> Assessment:
    """Checks and saves a new assessment, or changes to `assessment`, and queues its analysis."""
    assessment = assessment or Assessment()
    if assessment.pk is None:
        assessment.superseded_year = max(date.today().year, (bridge.year_built or 0) + 1)
    assessment.bridge, assessment.document = bridge, dict(document)
    for name, value in fields.items():
        setattr(assessment, name, value)
    _check(assessment)
    if history.save(assessment, user):
        refresh([assessment], user)
        evidence.changed([bridge.pk], user, "result")
    return assessment


def refresh(assessments: Iterable[Assessment], user: User | None) -> list[Job]:
    """Marks their results stale and queues new runs. The old results stay in use until then."""
    jobs = []
    for assessment in assessments:
        assessment.runs.filter(stale=False).update(stale=True)
        title = f"Analyse “{assessment}” of {assessment.bridge.bridge_id}"
        jobs.append(assess.submit(title, user, assessment.get_absolute_url(), assessment=assessment.pk))
    return jobs


def delete_assessment(assessment: Assessment, user: User | None) -> None:
    evidence.delete(assessment, user, kind="result")


def current_run(assessment: Assessment) -> AssessmentRun:
    run = assessment.latest_run
    if run is None or run.stale:
        raise InputError("The assessment has no current result. Wait until it has been analysed.")
    return run


def request_study(
    assessment: Assessment,
    user: User | None,
    variable: str,
    moment: Moment,
    low: float | None = None,
    high: float | None = None,
) -> Job:
    """Queues a study of β against a variable's mean or deviation, from `low` to `high` or over a usual range."""
    run = current_run(assessment)
    names = run.document["variables"]
    if variable not in names:
        raise InputError(f"'{variable}' is not a variable of the model.{did_you_mean(variable, names)}")
    if (low is None) != (high is None):
        raise InputError("Give both ends of the range, or neither.")
    if low is not None and high is not None:
        if not -1e100 < low < high < 1e100:
            raise InputError("The range must run from a lower number to a higher one.")
        if moment == "std" and low <= 0:
            raise InputError("A standard deviation must be greater than 0.")
    return study_parameter.submit(
        f"Study {variable} in {assessment} of {assessment.bridge}",
        user,
        f"{assessment.get_absolute_url()}#studies",
        run=run.pk,
        variable=variable,
        moment=moment,
        low=low,
        high=high,
    )
