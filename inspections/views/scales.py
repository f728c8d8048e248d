"""The condition scales page."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path

from core.forms.base import errors_on
from core.models.accounts import SignedInRequest
from core.roles import Role, requires
from inspections.forms.scales import BandFormSet, ScaleForm
from inspections.models.scales import OwnScale
from inspections.services.scales import all_scales, save_scale


def scale_list(request: SignedInRequest) -> HttpResponse:
    own = dict(OwnScale.objects.values_list("key", "pk"))
    scales = [(scale, own.get(key)) for key, scale in all_scales().items()]
    return render(request, "inspections/scales.html", {"scales": scales})


@requires(Role.ENGINEER, whole_network=True)
def scale_edit(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    own = OwnScale(bands=[]) if pk is None else get_object_or_404(OwnScale, pk=pk)
    form = ScaleForm(request.POST or None, instance=own)
    bands = BandFormSet(request.POST or None, initial=None if request.POST else own.bands)
    if form.is_valid() and bands.is_valid():
        rows = [row.cleaned_data for row in bands if row.has_changed() and not row.cleaned_data["DELETE"]]
        own.bands = [{name: row[name] for name in ("label", "rating", "low", "high")} for row in rows]
        with errors_on(form):
            save_scale(own, request.user)
            messages.success(request, f"The scale “{own}” is saved.")
            return redirect("scales")
    return render(
        request, "inspections/scale_form.html", {"form": form, "bands": bands, "title": "Your own scale"}
    )


urlpatterns = [
    path("inspections/scales/", scale_list, name="scales"),
    path("inspections/scales/add/", scale_edit, name="scale-add"),
    path("inspections/scales/<int:pk>/", scale_edit, name="scale-edit"),
]
