"""What is on record about how well a bridge was built."""

from django.db import models

from assets.models.attachments import Attachment
from assets.models.bridges import Bridge, between
from assets.models.elements import Element
from assets.vocabulary import COMPONENTS
from core.models.history import Tracked

# What a construction error can change, each with the unit in which it is compared with tests.
QUANTITY_UNITS = {"reinforcement": "mm²", "depth": "mm", "width": "mm", "strength": "MPa"}
QUANTITIES = {
    "reinforcement": "Area of bars or tendons",
    "depth": "Effective depth of the steel",
    "width": "Width of the section",
    "strength": "Concrete strength",
}


class Grouting(models.TextChoices):
    VERIFIED = "verified", "Verified as complete"
    UNVERIFIED = "unverified", "Not verified"
    DEFECTIVE = "defective", "Voids found, not repaired"
    REGROUTED = "regrouted", "Voids found and regrouted"


class Nonconformity(models.TextChoices):
    OPEN = "open", "Not corrected"
    CORRECTED = "corrected", "Corrected"


class PartRecord(Tracked):
    """A record about a whole bridge, one component or one element."""

    bridge = models.ForeignKey(Bridge, on_delete=models.CASCADE, related_name="%(class)ss")
    component = models.CharField(
        max_length=20,
        blank=True,
        choices=[(name, name.capitalize()) for name in COMPONENTS],
        help_text="Leave empty for the whole bridge.",
    )
    element = models.ForeignKey(
        Element,
        null=True,
        blank=True,
        on_delete=models.RESTRICT,
        related_name="+",
        help_text="Only if the record is about one element.",
    )
    date = models.DateField(null=True, blank=True)

    class Meta:
        abstract = True

    @property
    def part(self) -> str:
        return str(self.element or self.component.capitalize() or "Whole bridge")


class ConstructionRecord(PartRecord):
    """Who built a part, and what was inspected while they did."""

    reference = models.CharField(
        "source document",
        max_length=200,
        blank=True,
        help_text="Such as “Site diary, volume 2”. An inspection counts only with this or an attached report.",
    )
    report = models.ForeignKey(Attachment, null=True, blank=True, on_delete=models.SET_NULL, related_name="+")
    reinforcement_inspected = models.BooleanField("amount of steel was inspected", default=False)
    depth_inspected = models.BooleanField("position of the steel was inspected", default=False)
    width_inspected = models.BooleanField("formwork and dimensions were inspected", default=False)
    strength_inspected = models.BooleanField("concreting was inspected", default=False)
    as_built_drawings = models.BooleanField("as-built drawings exist", default=False)
    grouting = models.CharField(
        "grouting of ducts",
        max_length=20,
        blank=True,
        choices=Grouting.choices,
        help_text="Leave empty if there are no ducts, or if nothing is known.",
    )
    contractor = models.CharField(max_length=120, blank=True)
    supplier = models.CharField("concrete supplier", max_length=120, blank=True)
    notes = models.TextField(blank=True, max_length=5_000)

    class Meta:
        ordering = ["component", "pk"]

    def __str__(self) -> str:
        return f"Construction record: {self.reference or self.part}"

    @property
    def inspected(self) -> list[str]:
        return [quantity for quantity in QUANTITIES if getattr(self, f"{quantity}_inspected")]


class ConstructionFinding(PartRecord):
    """A specified value against what was built, or a non-conformity and what was done about it."""

    quantity = models.CharField(max_length=20, choices=[*QUANTITIES.items(), ("other", "Something else")])
    location = models.CharField(max_length=120, blank=True, help_text="Such as “Span 2, pour 3”.")
    specified = models.FloatField(null=True, blank=True, validators=between(1e-9, 1e9))
    measured = models.FloatField(
        null=True,
        blank=True,
        validators=between(1e-9, 1e9),
        help_text="As built. For strength, the value that acceptance compared with the specified one.",
    )
    unit = models.CharField(
        max_length=20, blank=True, help_text="Of both values, such as MPa, psi, mm or mm²."
    )
    nonconformity = models.CharField(
        "non-conformity",
        max_length=20,
        blank=True,
        choices=Nonconformity.choices,
        help_text="Leave empty if none was raised.",
    )
    description = models.TextField(blank=True, max_length=5_000)
    correction = models.TextField(blank=True, max_length=5_000, help_text="What was done to put it right.")

    class Meta:
        ordering = ["component", "quantity", "pk"]

    def __str__(self) -> str:
        return f"Construction finding: {self.get_quantity_display().lower()}, {self.location or self.part}"

    @property
    def ratio(self) -> float | None:
        """Measured over specified."""
        return self.measured / self.specified if self.measured and self.specified else None
