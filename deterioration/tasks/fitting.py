"""Fitting and scoring in the background."""

from django.urls import reverse

from core.jobs import Progress, job
from core.models.accounts import User
from core.models.jobs import Job
from deterioration.services import versions


@job("fit", feeds_ranking=True)
def fit(progress: Progress) -> str:
    return f"{versions.fit(progress.job.user, progress)} is now active."


@job("backtest")
def backtest(progress: Progress, until: int, year: int | None) -> None:
    progress(0.1, f"Fitting to the records up to {until}")
    versions.backtest(until, year, progress.job.user)


def submit_fit(user: User) -> Job:
    return fit.submit("Fit the deterioration models", user, reverse("deterioration"))


def submit_backtest(user: User, until: int, year: int | None = None) -> Job:
    title = f"Score forecasts made in {until}"
    return backtest.submit(title, user, reverse("deterioration") + "#score", until=until, year=year)
