"""Input past each stated limit, by name: the command, a file's name and writer, and what the refusal must say."""

import json
import tomllib
import zipfile
from functools import reduce
from operator import getitem

import xlsxwriter
import xlwt

from tests.support.homes import ROOT

NORMAL = {"distribution": "normal", "mean": 5, "std": 1}
TESTS = "bridge_id,date,method,quantity,name,position,value,unit"


def text(content):
    return lambda path: path.write_text(content())


def model(**keys):
    return text(lambda: json.dumps({"limit_state": "R - 1", "variables": {"R": NORMAL}} | keys))


def example(name, **changes):
    """A shipped model file with some keys changed. Two underscores in a key stand for a dot."""

    def content():
        document = tomllib.loads((ROOT / "examples" / f"{name}.toml").read_text())
        for key, value in changes.items():
            *tables, last = key.split("__")
            table = reduce(getitem, tables, document)
            table[last] = value(table[last]) if callable(value) else value
        return json.dumps(document)

    return text(content)


def times(count):
    return lambda items: items[:1] * count


def table(header, row, count):
    return text(lambda: "\n".join([header, *(row.format(n=n, next=n + 1) for n in range(count))]))


def normals(count):
    return {f"R{n}": NORMAL for n in range(count)}


def beam(**changes):
    return (
        "analyse",
        "a.json",
        example("costly/railway-bridge", **{f"beam__{k}": v for k, v in changes.items()}),
    )


def deck(name="skew-deck", **changes):
    return ("analyse", "a.json", example(name, **changes))


def case(**changes):
    hazard = {"measure": "PGA", "accelerations_g": [0.1, 0.4], "exceedance": [0.01, 0.0003]}
    return ("compensation", "a.json", example("compensation/from-cores", hazard=hazard, **changes))


def road(count, step):
    def line():
        return [[n * step, 0] for n in range(count)]

    return ("load", "a.geojson", text(lambda: json.dumps({"type": "LineString", "coordinates": line()})))


def far_corner_xls(path):
    book = xlwt.Workbook()
    for number in range(200):
        sheet = book.add_sheet(str(number))
        sheet.write(0, 0, "bridge_id")
        sheet.write(65_535, 255, "x")
    book.save(path)


def wide_and_long(path):
    path.write_text(
        "bridge_id" + "".join(f",deck {1100 + n}" for n in range(900)) + ("\nA" + "," * 900) * 150_000
    )


def sparse(path):
    with path.open("wb") as file:
        file.truncate(4 * 10**9)


def archive(members, megabytes=0, name="{}.csv"):
    def write(path):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
            for number in range(members):
                with packed.open(name.format(number), "w") as member:
                    member.write(b"bridge_id\nA\n")
                    for _ in range(megabytes):
                        member.write(bytes(10**6))

    return write


def archives_in_archives(path):
    archive(1)(path)
    for _ in range(5):
        inner = path.read_bytes()
        with zipfile.ZipFile(path, "w") as packed:
            packed.writestr("inner.zip", inner)


def far_corner_workbook(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "bridge_id")
        sheet.write(1_000_000, 16_000, "x")


ENTITIES = (
    '<!DOCTYPE a [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]><FHWAELEMENT><FHWAED>&b;</FHWAED></FHWAELEMENT>'
)
CASES = {
    "file size": ("load", "a.csv", sparse, "500 MB"),
    "rows": ("load", "a.csv", text(lambda: "bridge_id\n" + "A\n" * 20_000_000), "2,000,000"),
    "columns": ("load", "a.csv", text(lambda: "bridge_id" + ",x" * 3_000_000 + "\nA\n"), "1,000"),
    "cells": ("load", "a.xlsx", far_corner_workbook, "cells|columns"),
    "unpacked size": ("load", "a.zip", archive(3, megabytes=400), "1,?000 MB"),
    "archive members": ("load", "a.zip", archive(5_000), "500"),
    "archive depth": ("load", "a.zip", archives_in_archives, "zip|archive"),
    "JSON depth": ("load", "a.json", text(lambda: "[" * 2_000_000), "32"),
    "XML depth": ("load", "a.xml", text(lambda: "<FHWAELEMENT>" + "<a>" * 2_000_000), "32"),
    "XML entities": ("load", "a.xml", text(lambda: ENTITIES), "(?i)entit"),
    "model size": ("analyse", "a.toml", sparse, "1 MB|1,000,000"),
    "model depth": ("analyse", "a.toml", text(lambda: "a = " + "[" * 400_000), "nest|deep"),
    "expression length": ("analyse", "a.json", model(limit_state="R" + " + R" * 100_000), "20,?000"),
    "expression depth": ("analyse", "a.json", model(limit_state="(" * 5_000 + "R" + ")" * 5_000), "50"),
    "variables": ("analyse", "a.json", model(variables={f"R{n}": NORMAL for n in range(5_000)}), "200"),
    "samples": ("analyse --method monte-carlo --samples 99999999999", "a.json", model(), "100,000,000"),
    "cut sets": (
        "analyse",
        "a.json",
        text(lambda: json.dumps({"kind": "system", "cut_sets": [["A"]] * 50_000, "components": {"A": 0.1}})),
        "2,?000",
    ),
    "deck members": (*deck(layout__girders=5_000_000), "girders"),
    "vehicle positions": (*deck(vehicle__positions=900_000_000), "positions|load cases"),
    "members times load cases": (*deck(layout__girders=30, vehicle__positions=50), "383 members may have 52"),
    "load cases": (*deck("deck-from-members", load_cases=times(3_000)), "200"),
    "listed nodes": (*deck("deck-from-members", nodes=times(10_000)), "1,?000"),
    "listed members": (*deck("deck-from-members", members=times(5_000)), "1,?000"),
    "deck years": (*deck(years=[10**9]), "200"),
    "cut sets to find": (*deck(max_cut_sets=10**9), "2,?000"),
    "components": (
        "analyse",
        "a.json",
        text(
            lambda: json.dumps(
                {"kind": "system", "cut_sets": [["R0"]], "components": dict.fromkeys(normals(50_000), 0.1)}
            )
        ),
        "2,?000",
    ),
    "correlated variables": (
        "analyse",
        "a.json",
        model(
            limit_state="R0",
            variables=normals(200),
            correlations=[[f"R{n}", f"R{n + 1}", 0.1] for n in range(199)],
        ),
        "50",
    ),
    "constants": ("analyse", "a.json", model(constants=dict.fromkeys(normals(50_000), 1)), "500"),
    "measurements": (
        "analyse",
        "a.json",
        model(measurements=[{"variable": "R", "value": 5, "uncertainty": 1}] * 9_000),
        "100",
    ),
    "errors": ("analyse", "a.json", model(errors=[{"model": "E7", "variable": "R"}] * 9_000), "9"),
    "limit states": (
        "analyse",
        "a.json",
        example("series", limit_states=dict.fromkeys(normals(9_000), "fy - G")),
        "20",
    ),
    "subset samples": ("analyse --method subset --samples 99999999", "a.json", model(), "200,000"),
    "iterations": ("analyse --method form --max-iterations 999999999", "a.json", model(), "10,000"),
    "kriging variables": (
        "analyse --method kriging",
        "a.json",
        model(limit_state=" + ".join(normals(200)), variables=normals(200)),
        "50",
    ),
    "kriging runs": ("analyse --method kriging --samples 9999999", "a.json", model(), "500"),
    "points a round": ("surrogate", "a.json", example("costly/own-program", points_per_round=10**9), "20"),
    "spans": (*beam(spans=times(90_000)), "8"),
    "layers": (*beam(layers=times(9_000)), "10"),
    "bars": (*beam(bars=times(9_000)), "30"),
    "tendons": (*beam(tendons=times(2_000)), "10"),
    "axles": (*beam(traffic={"axles": [100] * 50_000, "spacings": [1] * 49_999}), "20"),
    "stations": (*beam(spans=[300] * 8, hinge_length=0.1, tendons=[]), "160"),
    "campaigns simulated": (
        "study --campaigns 999999999",
        "a.json",
        example("post-tensioned-girder"),
        "1,000,000",
    ),
    "study checks": (
        "study --campaigns 900000",
        "a.json",
        example("post-tensioned-girder"),
        "6,000,000",
    ),
    "cores": (*case(concrete__cores=times(90_000)), "1,?000"),
    "loss levels": (*case(costs__loss_levels=[1e6] * 50_000), "6"),
    "scenarios": (*case(scenarios=10**9), "1,?000"),
    "hazard points": (
        "load",
        "a.csv",
        table("acceleration_g,annual_rate", "0.1{next:06},0.01", 300_000),
        "500",
    ),
    "hazard sites": (
        "load",
        "a.csv",
        table('# investigation_time=1.0, imt="PGA"\nlon,lat,poe-0.1,poe-0.2', "1.{n},2,0.01,0.001", 500_000),
        "50,000",
    ),
    "road vertices": (*road(3_000_001, 1e-5), "3,000,000|3 million"),
    "road step": (*road(2, 50), "1°"),
    "readings": (
        "load",
        "a.csv",
        table(TESTS, "ONE,2024-05-14,cores,concrete_strength,,C{n},37,MPa", 200_000),
        "10,000",
    ),
    "campaigns": (
        "load",
        "a.csv",
        table(TESTS, "ONE,2024-05-14,cores,concrete_strength,{n},C,37,MPa", 200_000),
        "5,000",
    ),
    "construction rows": (
        "load",
        "a.csv",
        table("bridge_id,reference,depth_inspected", "ONE,{n},yes", 500_000),
        "50,000",
    ),
    "chain states": (
        "fit --name joints --matrix",
        "a.csv",
        table("from,to,probability", "s{n},s{next},1", 100_000),
        "50",
    ),
    "observations": (
        f"fit --name joints --matrix {ROOT}/examples/deterioration/joint-matrix.csv --observations",
        "a.csv",
        table("bridge_id,member,date,state", "ONE,{n},2020,sound", 500_000),
        "20,000",
    ),
    "line length": ("load", "a.csv", text(lambda: "bridge_id,name\nA," + "x" * 100_000_000), "1,000,000"),
    "table cells": ("load --mapping auto", "a.csv", wide_and_long, "110,987 rows of this width"),
    "xls cells": ("load", "a.xls", far_corner_xls, "20,000,000 cells"),
    "cost years": ("costs ONE --years 1000000000", None, None, "50"),
    "case size": ("compensation", "a.toml", sparse, "1 MB|1,000,000"),
    "plan years": ("plan --budget 1000 --years 1000000000", None, None, "30"),
    "horizon": ("rank --horizon 1000000000", None, None, "100"),
    "forecast year": ("forecast --year 1000000000", None, None, "year"),
}
