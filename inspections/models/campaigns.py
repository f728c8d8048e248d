"""Material tests and non-destructive tests."""

from django.db import models
from django.urls import reverse

from assets.models.attachments import Attachment
from assets.models.bridges import Bridge, between
from assets.models.elements import Element
from core.models.history import Tracked
from inspections.measurement.methods import METHODS, QUANTITIES


class Campaign(Tracked):
    """The readings of one quantity by one method, with what is known of their errors."""

    bridge = models.ForeignKey(Bridge, on_delete=models.CASCADE, related_name="campaigns")
    element = models.ForeignKey(
        Element,
        null=True,
        blank=True,
        on_delete=models.SET_NULL,
        related_name="campaigns",
        help_text="Leave empty for the bridge as a whole.",
    )
    name = models.CharField(max_length=120, blank=True, help_text="Optional, such as “Slab, section 3”.")
    date = models.DateField()
    method = models.CharField(max_length=30, choices=[(key, each.label) for key, each in METHODS.items()])
    quantity = models.CharField(
        max_length=30, choices=[(key, each.label) for key, each in QUANTITIES.items()]
    )
    unit = models.CharField(
        max_length=20, blank=True, help_text="Of the readings, such as mm, MPa, psi or mV."
    )
    readings = models.JSONField(default=list, help_text="Each has a value and may have a position.")
    bias = models.FloatField(
        "known bias",
        default=0.0,
        validators=between(-1e12, 1e12),
        help_text="By how much the readings are too high, in their unit. It is subtracted.",
    )
    instrument_uncertainty = models.FloatField(
        default=0.0,
        validators=between(0, 1e12),
        help_text="Standard uncertainty that all readings share, in their unit.",
    )
    other_uncertainties = models.JSONField(default=list, blank=True, help_text="Further type B parts.")
    cores = models.ForeignKey(
        "self",
        verbose_name="calibrated against",
        null=True,
        blank=True,
        on_delete=models.RESTRICT,
        related_name="calibrated",
        help_text="For a rebound hammer or pulse velocity: cores at positions of the same names.",
    )
    report = models.ForeignKey(Attachment, null=True, blank=True, on_delete=models.SET_NULL, related_name="+")
    notes = models.TextField(blank=True, max_length=5_000)

    class Meta:
        verbose_name = "test campaign"
        ordering = ["-date", "-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["bridge", "date", "method", "quantity", "name"], name="one_campaign"
            )
        ]

    def __str__(self) -> str:
        what = f"{self.get_quantity_display()} ({self.get_method_display().lower()})"
        return f"{self.name or what}, {self.date}"

    def get_absolute_url(self) -> str:
        return reverse("campaign", args=[self.pk])

    @property
    def result_quantity(self) -> str:
        """What the campaign tells of: concrete strength for a calibrated one, otherwise what it read."""
        return "concrete_strength" if self.cores_id else self.quantity

    @property
    def result_label(self) -> str:
        return QUANTITIES[self.result_quantity].label

    @property
    def result_unit(self) -> str:
        return self.cores.unit if self.cores else self.unit
