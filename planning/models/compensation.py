"""Compensation cases: the terms that a user sets, and the calculation that a planner approves."""

from django.db import models
from django.urls import reverse

from assets.models.bridges import Bridge, between
from core.formatting import money
from core.models.accounts import User
from core.models.history import Tracked
from planning.economics.compensation_case import MAX_MONEY
from reliability.models.piers import STRENGTH_UNITS, BridgePier


def _term(
    label: str, low: float, high: float, if_empty: str
) -> "models.FloatField[float | None, float | None]":
    return models.FloatField(
        label, null=True, blank=True, validators=between(low, high), help_text=f"Leave empty {if_empty}."
    )


class CompensationCase(Tracked):
    """An empty term is taken from the bridge's records, or from the assumptions."""

    class Status(models.TextChoices):
        SUBMITTED = "submitted", "Awaiting review"
        RETURNED = "returned", "Returned"
        APPROVED = "approved", "Approved"

    bridge = models.ForeignKey(Bridge, on_delete=models.PROTECT, related_name="compensation_cases")
    pier = models.ForeignKey(BridgePier, null=True, on_delete=models.SET_NULL, related_name="+")
    title = models.CharField(max_length=200)
    actual_strength = _term("actual concrete strength", 0, 1e6, "to estimate it from the bridge's cores")
    strength_unit = models.CharField("unit of strength", max_length=10, default="MPa", choices=STRENGTH_UNITS)
    basis = models.CharField(
        "estimate from cores",
        max_length=20,
        default="characteristic",
        choices=[("characteristic", "Characteristic strength (5 % fractile)"), ("mean", "Mean strength")],
        help_text="A specified strength is usually a characteristic one.",
    )
    initial_cost = _term("initial cost", 1, MAX_MONEY, "for the cost of a new bridge of this size")
    failure_cost = _term("cost of a failure", 0, MAX_MONEY, "for the consequence that the ranking uses")
    discount_rate = _term("discount rate", 0, 0.5, "for the assumed rate. Write 4 % as 0.04")
    years = _term("life (years)", 1, 1000, "for the assumed life")
    target_beta = _term("target annual β", 0, 8, "for the target of the bridge's consequence class")
    notes = models.TextField(blank=True, max_length=5000, help_text="Printed in the report.")

    status = models.CharField(max_length=10, choices=Status, default=Status.SUBMITTED)
    calculated = models.DateTimeField(null=True)
    prepared_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    reviewed_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    reviewed = models.DateTimeField(null=True)
    review_note = models.TextField(blank=True, max_length=5000)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("compensation", args=[self.pk])

    @property
    def is_frozen(self) -> bool:
        return self.status == self.Status.APPROVED


class CompensationRun(models.Model):
    """A case's calculation. It refers to no other record, so that an approved one outlives their changes."""

    case = models.OneToOneField(CompensationCase, on_delete=models.CASCADE, related_name="run")
    inputs = models.JSONField(help_text="A model file that gives this result.")
    sources = models.JSONField(help_text="Pairs of a subject and where its figures came from.")
    result = models.JSONField()
    software = models.CharField(max_length=40)

    def __str__(self) -> str:
        return f"Calculation of {self.case}"

    @property
    def sum_due(self) -> str:
        """In the currency of the case, whatever the setting is now. A bonus is negative."""
        return money(self.result["actual"]["amount"], self.result["currency"])
