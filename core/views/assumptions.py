"""The assumptions page."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse

from core.forms.assumptions import AssumptionForm
from core.forms.base import errors_on
from core.models.accounts import SignedInRequest
from core.models.assumptions import AssumptionValue
from core.models.history import Change
from core.navigation import MenuItem, menu
from core.roles import Role, requires
from core.services import assumptions

menu.register(MenuItem("Assumptions", "assumptions", "Data", order=60))


def assumption_list(request: SignedInRequest) -> HttpResponse:
    groups = assumptions.by_group(assumptions.describe(assumptions.current()))
    return render(request, "core/assumptions.html", {"groups": groups})


@requires(Role.ENGINEER, Role.PLANNER, whole_network=True)
def assumption_edit(request: SignedInRequest, key: str) -> HttpResponse:
    if (assumption := assumptions.declared().get(key)) is None:
        raise Http404
    stored = AssumptionValue.objects.filter(key=key).first()
    value = assumption(assumptions.current())
    form = AssumptionForm(request.POST or None, assumption, value, stored.version if stored else 0)
    if form.is_valid():
        with errors_on(form):
            new_value = assumption.default if "reset" in request.POST else form.value
            assumptions.change(assumption, new_value, request.user, form.cleaned_data["version"])
            messages.success(
                request, f"“{assumption.label}” is saved. Results that rest on it are being redone."
            )
            return redirect(f"{reverse('assumptions')}#{key}")
    changes = Change.objects.filter(model=AssumptionValue._meta.label_lower, record=key).select_related(
        "user"
    )
    context = {"assumption": assumption, "form": form, "changes": changes[:20]}
    return render(request, "core/assumption_edit.html", context)


urlpatterns = [
    path("assumptions/", assumption_list, name="assumptions"),
    path("assumptions/<str:key>/", assumption_edit, name="assumption-edit"),
]
