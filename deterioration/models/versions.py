"""Stored deterioration models and their scores."""

from django.db import models
from django.urls import reverse

from core.models.accounts import User


class ModelVersion(models.Model):
    """`content` is a `ModelSet`, and is never edited. With no version active, the default rates apply."""

    created = models.DateTimeField(auto_now_add=True)
    user = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    note = models.CharField(max_length=255)
    inspections = models.PositiveIntegerField(default=0, help_text="How many the last fit read.")
    content = models.JSONField()
    active = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["active"], condition=models.Q(active=True), name="one_active_model"
            )
        ]

    def __str__(self) -> str:
        return f"Version {self.pk}"

    def get_absolute_url(self) -> str:
        return f"{reverse('deterioration')}?version={self.pk}"


class BacktestRun(models.Model):
    """`content` is a `Backtest`."""

    created = models.DateTimeField(auto_now_add=True)
    user = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    content = models.JSONField()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Backtest {self.pk}"
