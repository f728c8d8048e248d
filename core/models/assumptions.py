"""The assumptions that an authority has changed from their defaults."""

from django.db import models

from core.models.history import Tracked


class AssumptionValue(Tracked):
    key = models.CharField(max_length=100, unique=True)
    value = models.JSONField(null=True, help_text="Null follows the default, in later versions too.")

    def __str__(self) -> str:
        return self.key
