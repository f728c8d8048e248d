"""Fitting, scoring, entering a matrix and going back to an earlier version."""

from urllib.parse import urlencode

import numpy as np
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from core.forms.base import errors_on
from core.models.accounts import SignedInRequest
from core.roles import Role, requires
from deterioration.forms.models import BacktestForm, GridForm, StatesForm, UploadForm, source_of
from deterioration.markov.chain import MarkovChain
from deterioration.markov.files import read_matrix
from deterioration.markov.learning import THIN
from deterioration.models.versions import ModelVersion
from deterioration.services import matrices, versions
from deterioration.services.active import active_models
from deterioration.services.histories import stored_histories
from deterioration.tasks.fitting import submit_backtest, submit_fit

for_engineers = requires(Role.ENGINEER, whole_network=True)


@for_engineers
def fit(request: SignedInRequest) -> HttpResponse:
    """Shows what the fit will read, and any doubt about it, before it is started."""
    if request.method == "POST":
        return redirect(submit_fit(request.user))
    histories = stored_histories()
    visits = histories.inspections.groupby("bridge_id").size()
    with_history = int((visits > 1).sum())
    context = {
        "inspections": len(histories.inspections),
        "bridges": len(visits),
        "with_history": with_history,
        "is_thin": 0 < with_history < THIN,
        "works": len(histories.works),
        "warning": histories.rise_warning(),
    }
    return render(request, "deterioration/fit.html", context)


@for_engineers
def backtest(request: SignedInRequest) -> HttpResponse:
    form = BacktestForm(request.POST or None, initial={"until": versions.suggested_until()})
    if form.is_valid():
        return redirect(submit_backtest(request.user, **form.cleaned_data))
    context = {
        "form": form,
        "title": "Score the forecasts",
        "submit": "Score",
        "cancel": reverse("deterioration"),
    }
    return render(request, "core/form_page.html", context)


@require_POST
@for_engineers
def activate(request: SignedInRequest, number: int) -> HttpResponse:
    if number:
        get_object_or_404(ModelVersion.objects.defer("content"), pk=number)
    version = versions.activate(number, request.user)
    messages.success(request, f"{version or 'The default rates'}: now in use. The ranking is being renewed.")
    return redirect("deterioration")


@for_engineers
def type_matrix(request: SignedInRequest) -> HttpResponse:
    """The grid starts from the model named in the address, or from the states listed there."""
    records = matrices.all_records(active_models())
    name = request.GET.get("model", "")
    start = records.get(name, records["steel-girder"]).chain()
    states = StatesForm(
        request.GET if "states" in request.GET else None, initial={"states": ", ".join(start.states)}
    )
    if states.is_valid() and states.cleaned_data["states"] != start.states:
        start = MarkovChain(states.cleaned_data["states"], np.eye(len(states.cleaned_data["states"])))
    form = GridForm(start, request.POST or None, initial={"name": name})
    if form.is_valid():
        with errors_on(form):
            return _entered(
                request,
                form.cleaned_data["name"],
                matrices.enter(form.cleaned_data["name"], form.chain(), request.user),
            )
    return render(request, "deterioration/matrix.html", {"form": form, "states_form": states, "name": name})


@for_engineers
def upload_matrix(request: SignedInRequest) -> HttpResponse:
    form = UploadForm(request.POST or None, request.FILES or None, initial={"name": request.GET.get("model")})
    if form.is_valid():
        name, observations = form.cleaned_data["name"], form.cleaned_data["observations"]
        with errors_on(form):
            chain = read_matrix(source_of(form.cleaned_data["matrix"]))
            return _entered(
                request,
                name,
                matrices.enter(name, chain, request.user, observations and source_of(observations)),
            )
    context = {
        "form": form,
        "title": "Upload a matrix",
        "lede": "Yearly probabilities, with each row summing to 1. It becomes a new active version.",
        "submit": "Upload",
        "cancel": reverse("deterioration"),
    }
    return render(request, "core/form_page.html", context)


def _entered(request: SignedInRequest, name: str, version: ModelVersion) -> HttpResponse:
    messages.success(request, f"{version} is now in use. The ranking is being renewed.")
    return redirect(f"{reverse('deterioration')}?{urlencode({'model': matrices.checked_name(name)})}#model")


urlpatterns = [
    path("deterioration/fit/", fit, name="deterioration-fit"),
    path("deterioration/backtest/", backtest, name="deterioration-backtest"),
    path("deterioration/versions/<int:number>/activate/", activate, name="deterioration-activate"),
    path("deterioration/matrix/", type_matrix, name="deterioration-matrix"),
    path("deterioration/matrix/upload/", upload_matrix, name="deterioration-upload"),
]
