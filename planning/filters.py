"""Searching and filtering the ranking, for the page and the API alike."""

from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Q, QuerySet

from assets.models.bridges import Bridge
from assets.vocabulary import MATERIALS, STATUSES
from inspections.condition import CONDITIONS
from planning.models.ranking import RankedBridge
from reliability.services.modes import LEVELS

MOST_WORDS = 8
FEW_MATCHES = 900


def _choices(words: Any) -> list[tuple[str, str]]:
    return list(words.items()) if isinstance(words, dict) else [(word, word.capitalize()) for word in words]


class RankingFilter(filters.FilterSet):
    q = filters.CharFilter(
        method="search",
        label="Search",
        max_length=200,
        widget=forms.SearchInput({"placeholder": "Number or name"}),
    )
    bridge_id = filters.CharFilter(field_name="bridge__bridge_id", widget=forms.HiddenInput)
    condition = filters.ChoiceFilter(choices=_choices(CONDITIONS), empty_label="Any")
    status = filters.ChoiceFilter(choices=_choices(STATUSES), empty_label="Any")
    material = filters.ChoiceFilter(
        "bridge__material", label="Material", choices=_choices(MATERIALS), empty_label="Any"
    )
    level = filters.ChoiceFilter(choices=_choices(LEVELS), empty_label="Any")
    region = filters.CharFilter(field_name="bridge__region", label="Region")
    owner = filters.CharFilter(field_name="bridge__owner", label="Owner")
    action = filters.CharFilter(label="Action")
    below_target = filters.BooleanFilter(widget=forms.HiddenInput)

    def search(self, ranked: QuerySet[RankedBridge], name: str, words: str) -> QuerySet[RankedBridge]:
        bridges = Bridge.objects.order_by()
        for word in words.split()[:MOST_WORDS]:
            bridges = bridges.filter(Q(name__icontains=word) | Q(bridge_id__icontains=word))
        keys = bridges.values_list("pk", flat=True)
        # Reading the few matches now spares the count and the page a scan of the inventory each.
        few = list(keys[: FEW_MATCHES + 1])
        return ranked.filter(pk__in=few if len(few) <= FEW_MATCHES else keys)
