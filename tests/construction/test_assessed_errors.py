"""Construction records in the chain of a stored assessment, and on its pages."""

from datetime import date
from io import BytesIO

import pytest
from django.urls import reverse

from assets.models.construction import ConstructionRecord
from core import jobs
from reliability.services.assessments import save_assessment
from tests.support.bridges import make_bridge
from tests.support.construction import ALL_INSPECTED, add_finding, add_record

pytestmark = pytest.mark.django_db

CLOSED = {
    "limit_state": "As - S",
    "variables": {
        "As": {"distribution": "lognormal", "mean": 10, "cov": 0.1},
        "S": {"distribution": "lognormal", "mean": 3, "cov": 0.2},
    },
}


def assess(code=None, year_built=None, **more):
    document = CLOSED | {"errors": [{"model": code, "variable": "As", "inspection": "after"}] if code else []}
    bridge = make_bridge(year_built=year_built)
    return save_assessment(bridge, None, document | more, name="Bending", method="form")


def latest(assessment):
    jobs.drain(feeding_ranking_only=True)
    assert not assessment.stale
    return assessment.latest_run


def test_the_records_choose_the_rates_whatever_the_file_says():
    assessment = assess("E1")
    run = latest(assessment)
    study = run.result["errors"]
    assert run.step("errors")["beta"] == pytest.approx(study["beta_before"])
    add_record(assessment.bridge, **ALL_INSPECTED)
    step = latest(assessment).step("errors")
    assert step["beta"] == pytest.approx(study["beta_after"])
    assert step["pf"] / run.step("errors")["pf"] == pytest.approx(0.00187 / 0.0474, rel=0.01)
    assert step["note"] == "Inspection is documented: E1."


def test_a_measured_deviation_is_a_fact_and_an_open_nonconformity_is_certain():
    assessment = assess("E7")
    finding = add_finding(assessment.bridge, "strength", specified=30, measured=24, unit="MPa")
    assert latest(assessment).result["beta"] == pytest.approx(5.496 - 0.2231 / 0.22175, abs=0.002)
    finding.delete()
    add_finding(assessment.bridge, "strength", nonconformity="open")
    assert latest(assessment).result["beta"] == pytest.approx(2.069, abs=0.002)


def test_survival_counts_and_risk_still_rises_as_condition_falls():
    run = latest(assess("E7", year_built=date.today().year - 31))
    study = run.result["errors"]
    assert study["years_stood"] == 30
    assert study["beta_without_survival"] == pytest.approx(3.640, abs=0.002)
    assert study["beta"] > 4.5
    assert run.pf_by_rating[3] > 2 * run.pf_by_rating[9] == pytest.approx(2 * run.pf_annual)


def test_a_later_test_updates_the_chance_of_the_error():
    run = latest(assess("E7", measurements=[{"variable": "As", "value": 5.5, "uncertainty": 0.4}]))
    error = run.result["errors"]["errors"][0]
    assert error["chance"] < 0.01 and error["chance_given_tests"] > 0.9


def test_a_fault_that_the_model_cannot_take_is_not_dropped_in_silence():
    assessment = assess()
    assert latest(assessment).step("errors") is None
    add_finding(assessment.bridge, "depth", nonconformity="open")
    assert "names no variable for it" in latest(assessment).result["warnings"][0]


def test_choosing_errors_on_the_page_shows_the_views(client_as):
    assessment, client = assess(), client_as("engineer")
    url = reverse("assessment-errors", args=[assessment.pk])
    assert client_as("viewer").get(url).status_code == 403
    assert client.get(url).context["formset"].initial[0]["variable"] == "As"
    rows = {"form-TOTAL_FORMS": 2, "form-INITIAL_FORMS": 1, "version": 1}
    for i, code in enumerate(["E1", "E1"]):
        rows |= {
            f"form-{i}-{key}": v
            for key, v in {"model": code, "variable": "As", "bound": 50, "rate_scale": 1}.items()
        }
    assert "given twice" in client.post(url, rows).text
    assert client.post(url, rows | {"form-1-model": "E7"}).status_code == 302
    jobs.drain(feeding_ranking_only=True)
    page = client.get(assessment.get_absolute_url()).text
    assert "Too little reinforcement (E1) governs" in page and "E1 + E7" in page and "radar" in page
    assert (
        "Too little reinforcement"
        in client.get(reverse("bridge-construction", args=[assessment.bridge_id])).text
    )


def test_record_form_takes_a_report_as_proof_and_keeps_text_as_text(client_as, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    bridge, client = make_bridge(), client_as("engineer")
    url, sent = (
        reverse("record-add", args=[bridge.pk]),
        {"depth_inspected": "on", "contractor": "<b>Main</b>"},
    )
    assert "Name the document" in client.post(url, sent).text
    report = BytesIO(b"%PDF-1.4")
    report.name = "diary.pdf"
    page = client.post(url, sent | {"upload": report}, follow=True).text
    assert "Inspection is documented" in page and "&lt;b&gt;Main" in page
    record = ConstructionRecord.objects.get()
    assert record.report.name == record.reference == "diary.pdf"
    assert (
        client_as("engineer", region="Elsewhere").post(reverse("record-delete", args=[record.pk])).status_code
        == 404
    )
    assert "No records yet" in client.post(reverse("record-delete", args=[record.pk]), follow=True).text
