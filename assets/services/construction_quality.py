"""What a bridge's construction records add up to, for one of its components.

Bad news about any part of the component counts. Good news counts only where it covers all of it: a record of
the whole bridge, of the component, or of each of the component's elements.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

from django.db.models import Q

from assets.models.bridges import Bridge, about
from assets.models.construction import (
    QUANTITIES,
    QUANTITY_UNITS,
    ConstructionFinding,
    ConstructionRecord,
    Grouting,
    Nonconformity,
    PartRecord,
)
from assets.models.elements import Element
from core.units import convert


@dataclass(frozen=True)
class Quality:
    """What is known of one quantity.

    `found`: an error is known to be there, of unknown size. `ratio`: the lowest measured over specified value
    that stands uncorrected. `settled`: measurements leave no room for another error.
    """

    inspected: bool = False
    found: bool = False
    ratio: float = 1.0
    settled: bool = False

    def __str__(self) -> str:
        measured = f"measured at {100 * self.ratio:.0f} % of the specified value"
        if self.found:
            return "A fault was found and not corrected" + ("" if self.ratio == 1 else f"; also {measured}")
        if self.settled:
            return "Measured, and as specified" if self.ratio == 1 else measured.capitalize()
        return "Inspection is documented" if self.inspected else "No evidence of inspection"


@dataclass
class Dossier:
    """The construction records of one bridge, with its elements where a record names one."""

    records: list[ConstructionRecord] = field(default_factory=list)
    findings: list[ConstructionFinding] = field(default_factory=list)
    elements: list[Element] = field(default_factory=list)

    def quality(self, component: str) -> dict[str, Quality]:
        """By quantity. An empty `component` stands for the whole bridge."""
        return {quantity: self._quality(quantity, component) for quantity in QUANTITIES}

    def specified(self, quantity: str, component: str) -> float | None:
        """The highest specified value, in its `QUANTITY_UNITS`. The component's own go before the bridge's."""
        given = [each for each in self._findings(quantity, component) if each.specified]
        own = [each for each in given if component_of(each)]
        values = (
            convert(each.specified or 0.0, each.unit, QUANTITY_UNITS[quantity]) for each in own or given
        )
        return max(values, default=None)

    def _findings(self, quantity: str, component: str) -> list[ConstructionFinding]:
        return [each for each in self.findings if each.quantity == quantity and touches(each, component)]

    def _quality(self, quantity: str, component: str) -> Quality:
        records = [each for each in self.records if touches(each, component)]
        findings = self._findings(quantity, component)
        grouting = {each.grouting for each in records} if quantity == "reinforcement" else set()
        found = Grouting.DEFECTIVE in grouting or any(
            each.nonconformity == Nonconformity.OPEN and each.ratio is None for each in findings
        )
        proofs: list[PartRecord] = [
            each
            for each in records
            if quantity in each.inspected or (quantity == "width" and each.as_built_drawings)
        ]
        measured = [each for each in findings if each.ratio and each.nonconformity != Nonconformity.CORRECTED]
        settled = self._cover(measured, component) and not found and Grouting.UNVERIFIED not in grouting
        ratio = min((each.ratio or 1.0 for each in measured), default=1.0)
        # Concrete normally tests above its specified strength, and a model's mean already allows for that.
        if quantity == "strength" or not settled:
            ratio = min(ratio, 1.0)
        inspected = self._cover(proofs, component) and Grouting.UNVERIFIED not in grouting
        return Quality(inspected, found, ratio, settled)

    def _cover(self, entries: Sequence[PartRecord], component: str) -> bool:
        if any(each.element_id is None and each.component in ("", component) for each in entries):
            return True
        needed = {each.pk for each in self.elements if each.component == component and not each.parent_code}
        return bool(component and needed) and needed <= {each.element_id for each in entries}


def component_of(entry: PartRecord) -> str:
    return entry.component or (entry.element.component if entry.element else "")


def touches(entry: PartRecord, component: str) -> bool:
    return not component or component_of(entry) in ("", component)


def dossiers(bridges: Collection[int]) -> dict[int, Dossier]:
    """By primary key, for those of the bridges that have any record, and perhaps others. Three queries."""
    chosen = about(bridges)
    found: dict[int, Dossier] = defaultdict(Dossier)
    records = ConstructionRecord.objects.filter(chosen)
    findings = ConstructionFinding.objects.filter(chosen)
    for record in records.select_related("element", "report"):
        found[record.bridge_id].records.append(record)
    for finding in findings.select_related("element"):
        found[finding.bridge_id].findings.append(finding)
    by_element = [each.exclude(element=None).values("bridge") for each in (records, findings)]
    for element in Element.objects.filter(Q(bridge__in=by_element[0]) | Q(bridge__in=by_element[1])):
        found[element.bridge_id].elements.append(element)
    return dict(found)


def dossier(bridge: Bridge) -> Dossier:
    return dossiers([bridge.pk]).get(bridge.pk, Dossier())


def builders(records: Iterable[ConstructionRecord], component: str) -> tuple[str, str]:
    """The contractor and the supplier, or "" for either. The component's own records go before the bridge's."""
    ordered = sorted(
        (each for each in records if touches(each, component)), key=lambda each: not component_of(each)
    )
    return (
        next((each.contractor for each in ordered if each.contractor), ""),
        next((each.supplier for each in ordered if each.supplier), ""),
    )
