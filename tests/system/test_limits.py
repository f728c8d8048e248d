"""Input past a stated limit is refused, with a message, under a cap on memory and on processor time."""

import io
import json
import re
import resource
import zipfile

import pytest
import xlsxwriter
from PIL import Image

from tests.support.homes import ROOT, Caller, Home

pytestmark = pytest.mark.system
MEMORY_BYTES, PROCESSOR_SECONDS = 1500 * 2**20, 40
NORMAL = {"distribution": "normal", "mean": 5, "std": 1}


def cap_memory():
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES,) * 2)


def cap_memory_and_time():
    cap_memory()
    resource.setrlimit(resource.RLIMIT_CPU, (PROCESSOR_SECONDS,) * 2)


def text(content):
    return lambda path: path.write_text(content())


def model(**keys):
    return text(lambda: json.dumps({"limit_state": "R - 1", "variables": {"R": NORMAL}} | keys))


def deck(old, new):
    return text(lambda: (ROOT / "examples/skew-deck.toml").read_text().replace(old, new))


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
    "deck members": ("analyse", "a.toml", deck("girders = 5", "girders = 5000000"), "girders"),
    "load cases": (
        "analyse",
        "a.toml",
        deck("positions = 9", "positions = 900000000"),
        "positions|load cases",
    ),
    "case size": ("compensation", "a.toml", sparse, "1 MB|1,000,000"),
    "plan years": ("plan --budget 1000 --years 1000000000", None, None, "30"),
    "horizon": ("rank --horizon 1000000000", None, None, "100"),
    "forecast year": ("forecast --year 1000000000", None, None, "year"),
}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("limits"), OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    (home.folder / "one.csv").write_text("bridge_id\nONE\n")
    home.run("load", "one.csv")
    yield home
    home.stop()


@pytest.mark.parametrize("case", CASES)
def test_a_command_refuses(case, home, tmp_path):
    command, name, write, message = CASES[case]
    files = [tmp_path / name] if name else []
    for file in files:
        write(file)
    done = home.run(*command.split(), *files, check=False, preexec_fn=cap_memory_and_time)
    for file in files:
        file.unlink()
    assert done.returncode == 1
    assert re.search(message, done.stderr.replace(str(tmp_path), "")), done.stderr


def test_the_server_refuses(home):
    caller = Caller(home.serve("--no-worker", preexec_fn=cap_memory).url, home.token())

    def refusal(path, **request):
        response = caller.post(f"/api/v1/{path}/", **request)
        assert response.status_code == 400
        return response.text

    as_json = {"Content-Type": "application/json"}
    assert "2.5 MB" in refusal("bridges", data=b" " * 50_000_000, headers=as_json)
    assert "20 deep" in refusal("bridges", data=b"[" * 1_000_000, headers=as_json)
    assert "100" in refusal("uploads", files=[("files", ("a.csv", b"x"))] * 500)
    visit = {"bridge_id": "ONE", "date": "2020-01-01", "deck": 5}
    assert "200" in refusal(
        "inspections", json=visit | {"defects": [{"description": "x", "severity": "minor"}] * 201}
    )
    attach = f"inspections/{caller.post('/api/v1/inspections/', json=visit).json()['id']}/attach"
    assert "25 MB" in refusal(attach, files={"file": ("a.pdf", b"%PDF-" + bytes(30_000_000))})
    picture = io.BytesIO()
    Image.new("1", (12_000, 12_000)).save(picture, "PNG")
    assert "million pixels" in refusal(attach, files={"file": ("a.png", picture.getvalue())})


def test_the_api_has_a_rate_limit(make_home):
    home = make_home(BETASPAN_API_RATE="5/hour")
    caller = Caller(home.serve("--no-worker").url, home.token())
    assert [caller.get("/api/v1/jobs/").status_code for _ in range(7)] == [200] * 5 + [429] * 2
