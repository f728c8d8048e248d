"""The words that describe a bridge anywhere. Free of Django, so readers and array code share them."""

MATERIALS = {
    "concrete": "Reinforced concrete",
    "prestressed": "Prestressed concrete",
    "steel": "Steel",
    "timber": "Timber",
    "masonry": "Masonry",
    "metal": "Aluminium or iron",
    "other": "Other",
}

STRUCTURE_TYPES = {
    "slab": "Slab",
    "girder": "Girder or beam",
    "box": "Box girder",
    "frame": "Frame",
    "truss": "Truss",
    "arch": "Arch",
    "cable": "Suspension or cable-stayed",
    "movable": "Movable",
    "culvert": "Culvert",
    "other": "Other",
}

STATUSES = {"open": "Open", "posted": "Posted", "closed": "Closed"}

DESIGN_LOADS = {
    "light": "Light trucks or pedestrians (H10)",
    "medium": "Medium trucks (H15, HS15, H20)",
    "standard": "Standard trucks (HS20)",
    "heavy": "Heavy trucks (HS25, HL93, Eurocode LM1, railway)",
}

SCOUR = {
    "no-waterway": "Not over water",
    "dry": "Foundations on dry land",
    "stable": "Stable, scour above the footing",
    "protected": "Countermeasures fitted",
    "stable-within-footing": "Stable, scour within the footing or piles",
    "tidal": "Tidal, not evaluated",
    "unevaluated": "Not evaluated",
    "unknown-foundation": "Unknown foundation",
    "needs-protection": "Stable, but needs protection",
    "critical": "Scour critical by assessment",
    "critical-observed": "Scour critical, extensive scour seen",
    "imminent": "Failure by scour imminent",
    "failed": "Failed by scour",
}

COMPONENTS = ("deck", "superstructure", "substructure", "culvert")

WORK_KINDS = {
    "preserve": "Preservation",
    "repair": "Repair of a component",
    "rehabilitate": "Rehabilitation",
    "strengthen": "Strengthening",
    "scour-protection": "Scour protection",
    "replace": "Replacement",
    "other": "Other",
}
