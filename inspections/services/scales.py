"""The condition scales that can be used."""

from core.errors import InputError, did_you_mean
from inspections.models.scales import OwnScale
from inspections.scales import BUILT_IN, Scale


def all_scales() -> dict[str, Scale]:
    return BUILT_IN | {own.key: own.as_scale() for own in OwnScale.objects.all()}


def get_scale(key: str) -> Scale:
    scales = BUILT_IN if key in BUILT_IN else all_scales()
    if key not in scales:
        raise InputError(f"There is no condition scale '{key}'.{did_you_mean(key, scales)}")
    return scales[key]
