"""A first guess at the mapping for an authority's own table, from its headers and values."""

import re
from collections import Counter
from difflib import SequenceMatcher

import pandas as pd

from assets.vocabulary import COMPONENTS
from core.errors import InputError
from core.tables import Table, header_key
from core.units import convert
from inspections.condition import RATED
from inspections.importing.mapping import FIELDS, UNITS, Mapping, header_form, year_headers
from inspections.importing.readers.fields import Reading
from inspections.scales import BUILT_IN

_SYNONYMS = {
    "bridge_id": "id, bridge number, bridge no, structure id, structure number, structure no, asset id, asset "
    "number, id nr, bwnr, bauwerksnummer, identifiant, codice, codigo, reference, ref, number, no, nr, bin, code",
    "name": "bridge name, structure name, asset name, structure, bridge, bauwerk, bauwerksname, nom, nome, nombre",
    "carries": "facility carried, road, road name, route, highway, hwy name, street, strasse, strada, carretera",
    "crosses": "feature intersected, feature crossed, obstacle, river, watercourse, over",
    "region": "county, district, municipality, province, kreis, bundesland, departement, provincia",
    "owner": "authority, owner agency, baulast, gestionnaire",
    "latitude": "lat, breitengrad, latitud, latitudine",
    "longitude": "lon, long, lng, langengrad, laengengrad, longitud, longitudine",
    "year_built": "built, construction year, year of construction, year constructed, baujahr, annee de "
    "construction, anno di costruzione, ano de construccion, bouwjaar",
    "year_reconstructed": "reconstructed, year rebuilt, rebuilt, reconstruction year",
    "material": "main material, construction material, baustoff, baustoffklasse, materiau, materiale",
    "structure_type": "type, bridge type, structural form, bauwerksart, bauwerksart text, tipologia",
    "spans": "number of spans, no of spans, of spans, span count, felder, travees, campate, vanos",
    "max_span_m": "max span, maximum span, longest span, main span, span, span length, stutzweite, portee, luce",
    "length_m": "length, total length, deck length, bridge length, lange, laenge, longueur, lunghezza, lengte",
    "width_m": "width, deck width, total width, overall width, breite, largeur, larghezza, ancho, breedte",
    "adt": "aadt, traffic, daily traffic, average daily traffic, traffic volume, dtv, tmja, tgm, imd",
    "truck_percent": "trucks, percent trucks, trucks percent, hgv, hgv percent, heavy vehicles, sv anteil",
    "detour_km": "detour, detour length, diversion, diversion length, umleitung, umweg",
    "rating_factor": "rf, load rating factor, operating rating factor",
    "status": "posting, posting status, operational status",
    "date": "inspection date, last inspection date, last inspection, date of inspection, inspected, inspection "
    "year, year, datum, prufdatum, date inspection, data, fecha",
    **{name: f"{name} rating, {name} condition, {name} condition rating, {name} cond" for name in COMPONENTS},
    "overall": "condition, overall condition, condition index, condition rating, condition score, bci, current "
    "bci, rating, grade, score, zustandsnote, health index",
    "notes": "note, comments, comment, remarks, bemerkung, observations",
}
SYNONYMS = {
    name: [header_key(word) for word in (name, *_SYNONYMS.get(name, name).split(","))]
    for name in FIELDS
    if name != "condition"
}
UNIT_SUFFIX = re.compile(
    r"(.*?)[\s_,]*(?:[(\[]([^()\[\]]+)[)\]]|(?<=[\s_])(m|ft|feet|km|mi|miles|mm|cm))\.?", re.I
)
LIKENESS = 0.88
SCALES_IN_ORDER = ("good-fair-poor", "element-states", "german", "nbi", "index-100")
"""The narrowest first: values that fit several scales most likely belong to it."""


def suggest(table: Table) -> Mapping:
    columns = _columns([header for header in table.headers if not header_form(header)])
    columns.setdefault("bridge_id", _first_unique(table, set(columns.values())))
    columns = {name: h for name, h in columns.items() if name == "bridge_id" or h != columns["bridge_id"]}
    yearly = _yearly(table.headers)
    rated = [columns[name] for name in RATED if name in columns]
    rated += [header for form in yearly.values() for header in year_headers(table.headers, form).values()]
    units = {name: unit for name in UNITS if (unit := _unit(columns.get(name, ""), UNITS[name]))}
    return Mapping(scale=_scale(table, rated), columns=columns, units=units, yearly=yearly)


def _without_unit(header: str) -> str:
    match = UNIT_SUFFIX.fullmatch(header[:100])
    return match[1] if match else header


def _likeness(header: str, synonyms: list[str]) -> float:
    """1 for a synonym, a little less for a later one or a near miss, and 0 for anything else."""
    keys = {header_key(header[:100]), header_key(_without_unit(header)[:100])}
    if exact := [place for place, word in enumerate(synonyms) if word in keys]:
        return 1 - exact[0] / 1000
    close = (
        SequenceMatcher(None, key, word) for key in keys for word in synonyms if abs(len(key) - len(word)) < 3
    )
    best = max((matcher.ratio() for matcher in close if matcher.quick_ratio() >= LIKENESS), default=0.0)
    return best * 0.95 if best >= LIKENESS else 0.0


def _columns(headers: list[str]) -> dict[str, str]:
    pairs = [
        (_likeness(header, words), name, header) for name, words in SYNONYMS.items() for header in headers
    ]
    columns: dict[str, str] = {}
    for likeness, name, header in sorted(pairs, key=lambda pair: -pair[0]):
        if likeness and name not in columns and header not in columns.values():
            columns[name] = header
    return {name: columns[name] for name in FIELDS if name in columns}


def _first_unique(table: Table, taken: set[str]) -> str:
    free = (header for header in table.cells if header not in taken and table.cells[header].is_unique)
    return str(next(free, table.headers[0]))


def _yearly(headers: list[str]) -> dict[str, str]:
    yearly: dict[str, str] = {}
    for form in Counter(filter(None, map(header_form, headers))):
        rest = form.replace("{year}", "").strip(" -_:()")
        if name := next(iter(_columns([rest])), None) if rest else "overall":
            yearly.setdefault(name, form)
    return {name: form for name, form in yearly.items() if name in RATED}


def _unit(header: str, ours: str) -> str:
    """The unit that the header names, if it is of the right kind and not ours already."""
    match = UNIT_SUFFIX.fullmatch(header[:100])
    unit = (match[2] or match[3]).rstrip(".") if match else ours
    try:
        return unit if convert(1.0, unit, ours) != 1 else ""
    except InputError:
        return ""


def _scale(table: Table, headers: list[str]) -> str:
    texts = {text.replace(",", ".") for header in headers for text in table.cells[header].unique()}
    values = pd.Series([text for text in texts if not Reading("").is_blank(text)], dtype=object)
    if values.empty:
        return "nbi"
    return max(SCALES_IN_ORDER, key=lambda key: BUILT_IN[key].ratings(values).notna().sum())
