"""Stored deterioration models and their scores."""

from django.db import models
from django.urls import reverse

from core.models.accounts import User
from deterioration.markov.model_set import Backtest, ModelSet


class ModelVersion(models.Model):
    """Never edited: a fit or an entered matrix adds a version. With none active, the default rates apply."""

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

    def model_set(self) -> ModelSet:
        return ModelSet.model_validate(self.content)


class BacktestRun(models.Model):
    created = models.DateTimeField(auto_now_add=True)
    user = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    content = models.JSONField()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Backtest {self.pk}"

    def result(self) -> Backtest:
        return Backtest.model_validate(self.content)
