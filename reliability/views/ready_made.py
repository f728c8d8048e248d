"""Assessments made from ready-made limit states, and their knowledge study."""

from typing import Any

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse

from assets.bridge_page import get_bridge, get_record, render_tab
from assets.models.bridges import Bridge
from core.forms.base import errors_on
from core.models.accounts import SignedInRequest
from core.roles import Role, requires
from reliability import knowledge_charts
from reliability.assessment_page import Starter, editors, starters
from reliability.forms.ready_made import GIRDER_CHECKS, KnowledgeStudyForm, ReadyMadeForm
from reliability.models.assessments import Assessment
from reliability.services.assessments import save_assessment
from reliability.services.design_check import knowledge_study
from reliability.structures import catalogue
from reliability.structures.knowledge_study import Outcome
from reliability.views.assessments import TAB

starters.register(
    Starter(
        "Concrete section", "A reinforced or prestressed section in bending with axial force.", "section-add"
    )
)
starters.register(
    Starter("Post-tensioned girder", "A simply supported girder in bending and in shear.", "girder-add")
)


@editors.register
def own_form(assessment: Assessment) -> str | None:
    """The form with fields, unless the model has been changed in ways that it cannot hold."""
    return (
        reverse("ready-made-edit", args=[assessment.pk])
        if catalogue.entered_values(assessment.document)
        else None
    )


def _page(request: SignedInRequest, bridge: Bridge, form: ReadyMadeForm) -> HttpResponse:
    title = (
        "A post-tensioned girder" if form.limit_state in GIRDER_CHECKS else "A concrete section in bending"
    )
    return render_tab(request, bridge, TAB, "reliability/ready_made.html", {"form": form, "title": title})


@requires(Role.ENGINEER)
def ready_made_add(request: SignedInRequest, pk: int, limit_state: str) -> HttpResponse:
    bridge = get_bridge(request, pk)
    form = ReadyMadeForm(request.POST or None, limit_state=limit_state)
    if form.is_valid():
        with errors_on(form), transaction.atomic():
            fields, documents = {name: form.cleaned_data[name] for name in form.Meta.fields}, form.documents()
            for document in documents:
                mode = catalogue.ready_made(document["ready_made"]).check
                name = f"{fields['name']}, {mode}" if len(documents) > 1 else fields["name"]
                saved = save_assessment(
                    bridge, request.user, document, **{**fields, "name": name, "failure_mode": mode}
                )
            return redirect(saved)
    return _page(request, bridge, form)


@requires(Role.ENGINEER)
def ready_made_edit(request: SignedInRequest, pk: int) -> HttpResponse:
    assessment = get_record(request, Assessment, pk)
    if not own_form(assessment):
        return redirect("assessment-edit", pk)
    earlier = assessment.document
    form = ReadyMadeForm(request.POST or None, instance=assessment, limit_state=earlier["ready_made"])
    if form.is_valid():
        with errors_on(form):
            (document,) = form.documents()
            return redirect(
                save_assessment(assessment.bridge, request.user, earlier | document, assessment=assessment)
            )
    return _page(request, assessment.bridge, form)


def _study_view(outcomes: list[Outcome]) -> dict[str, Any]:
    confidence = knowledge_charts.usual_confidence(outcomes)
    return {
        "outcomes": outcomes,
        "confidence": confidence,
        "density": knowledge_charts.density_chart(
            [each for each in outcomes if each.confidence == confidence]
        ),
        "safe_side": knowledge_charts.trend_chart(outcomes, "safe_side", "Chance of the safe side"),
        "mean": knowledge_charts.trend_chart(outcomes, "mean", knowledge_charts.RELATIVE_RATIO),
    }


@requires(Role.ENGINEER, Role.PLANNER)
def study_page(request: SignedInRequest, pk: int) -> HttpResponse:
    assessment = get_record(request, Assessment, pk)
    usual = {name: field.initial for name, field in KnowledgeStudyForm.base_fields.items()}
    form, checks = KnowledgeStudyForm(request.GET or usual), {}
    if form.is_valid():
        with errors_on(form):
            outcomes = knowledge_study(assessment, form.plan())
            for check in dict.fromkeys(each.check for each in outcomes):
                checks[check] = _study_view([each for each in outcomes if each.check == check])
    context = {"assessment": assessment, "form": form, "checks": checks}
    return render_tab(request, assessment.bridge, TAB, "reliability/knowledge_study.html", context)


urlpatterns = [
    path(
        "bridges/<int:pk>/assessments/section/",
        ready_made_add,
        {"limit_state": "section"},
        name="section-add",
    ),
    path(
        "bridges/<int:pk>/assessments/girder/",
        ready_made_add,
        {"limit_state": "girder-shear"},
        name="girder-add",
    ),
    path("assessments/<int:pk>/inputs/", ready_made_edit, name="ready-made-edit"),
    path("assessments/<int:pk>/knowledge/", study_page, name="knowledge-study"),
]
