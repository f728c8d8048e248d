"""Which test campaign is evidence on which variable."""

from django.db import models

from assets.models.bridges import between
from core.models.history import Tracked
from inspections.models.campaigns import Campaign
from reliability.models.assessments import Assessment


class CampaignLink(Tracked):
    UPDATES = {"bayes": "Combine by Bayes", "replace": "Replace the assumption"}
    SCOPES = {"place": "The value at any one place", "mean": "The mean of the readings"}

    assessment = models.ForeignKey(Assessment, on_delete=models.CASCADE, related_name="links")
    campaign = models.ForeignKey(Campaign, on_delete=models.CASCADE, related_name="links")
    variable = models.CharField(max_length=60)
    update = models.CharField(max_length=10, choices=UPDATES, default="bayes")
    scope = models.CharField(
        "the variable stands for",
        max_length=10,
        choices=SCOPES,
        blank=True,
        help_text="A strength varies from place to place, and tests do not remove that scatter. Tendons that act "
        "together count by their mean depth.",
    )
    factor = models.FloatField(
        default=1.0,
        validators=between(-1e6, 1e6),
        help_text="Variable = factor × measurement + offset. Use the number of tendons for a force in one.",
    )
    offset = models.FloatField(
        default=0.0,
        validators=between(-1e12, 1e12),
        help_text="In the variable's unit. For a depth from the other face, give the thickness and a factor of −1.",
    )

    class Meta:
        verbose_name = "link to a test campaign"
        ordering = ["campaign__date", "campaign_id", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["assessment", "campaign", "variable"], name="one_link")
        ]

    def __str__(self) -> str:
        return f"{self.campaign} on {self.variable} of {self.assessment}"

    @property
    def subject(self) -> int:
        return self.assessment.bridge_id
