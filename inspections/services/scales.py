"""The condition scales that can be used."""

from django.db import transaction

from core.errors import InputError, did_you_mean
from core.models.accounts import User
from core.services import history
from inspections.models.inspections import Inspection
from inspections.models.scales import OwnScale
from inspections.scales import BUILT_IN, Scale


def all_scales() -> dict[str, Scale]:
    return BUILT_IN | {own.key: own.as_scale() for own in OwnScale.objects.all()}


def get_scale(key: str) -> Scale:
    scales = BUILT_IN if key in BUILT_IN else all_scales()
    if key not in scales:
        raise InputError(f"There is no condition scale '{key}'.{did_you_mean(key, scales)}")
    return scales[key]


@transaction.atomic
def save_scale(own: OwnScale, user: User | None) -> None:
    """Inspections keep the ratings that the scale gave when they were recorded."""
    if own.key in BUILT_IN:
        raise InputError(f"'{own.key}' is the name of a built-in scale.")
    former_key = OwnScale.objects.filter(pk=own.pk).values_list("key", flat=True).first()
    if former_key not in (None, own.key) and Inspection.objects.filter(scale=former_key).exists():
        raise InputError(f"Inspections refer to this scale as '{former_key}', so that short name must stay.")
    own.as_scale()
    history.save(own, user)
