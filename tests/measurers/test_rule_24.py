"""An SNS inspection fails on the side that raises R, and never on freeboard."""

import pytest
from django.urls import reverse

from jauge.demo.cast import validate
from measurers import inspections
from measurers.models import Inspection
from measurers.sheet import read_sheet, readings_in_words
from rules.catalogue import RULES, rate
from tests.support.cases import measured_boat
from tests.support.moves import also_under, correct, fresh, uphold
from tests.support.office import entry, inspect
from tests.support.pdf import text_of

# Well under 4.020, so that no limit decides. She pays both penalties, so that every figure bears on R.
ROOMY = {"e": 1.6, "top_batten": 0.6, "p": 7.1, "i": 6.6, "weight": 0.8, "draught": 1.01}
LOWER = {"freeboard_bow": "0.622", "freeboard_mid": "0.510", "freeboard_stern": "0.475"}
FIGURES = [key for key, spec in RULES["sns15"].fields.items() if spec.kind == "number" and spec.role == "rated"]


@pytest.fixture
def issued(certificate, owner, member, measurer):
    return lambda **values: validate(member, also_under("sns15", certificate, owner, member, measurer, **values))


def test_every_rated_figure_fails_on_the_side_that_raises_the_rating(issued):
    sns, wrong = issued(**ROOMY), []
    boat = {**measured_boat("sns15"), **ROOMY}
    printed = rate(boat, 2026).values["rating"]
    for key in FIGURES:
        raising = []
        for step in (-0.03, 0.03):
            moved = round(boat[key] + step, 3)
            raises = rate({**boat, key: moved}, 2026).values["rating"] > printed
            raising.append(raises)
            sheet = read_sheet(Inspection(certificate=sns, typed={key: str(moved)}))
            if sheet.readings[0]["within"] == (raises and not key.startswith("freeboard")):
                wrong.append((key, step))
        assert sum(raising) == 1 or key.startswith("freeboard"), key
    assert (len(FIGURES), wrong) == (20, [])


def test_verdicts_on_a_boat_at_the_limit(issued):
    sns = issued()
    cases = [
        ({"overhang_bow_l": "0.650"}, True),
        ({"overhang_bow_l": "0.620", "e": "2.400"}, True),
        ({"overhang_bow_l": "0.619", "e": "2.400"}, False),
        ({"stern_side_height": "0.380", "e": "2.400"}, False),
        ({"weight": "0.900"}, True),
        ({"inside_ballast": "20", "e": "2.400"}, False),
        (LOWER, True),
        ({**LOWER, "e": "2.525"}, False),
        ({"sail_plan_height": "0"}, False),
        ({"bolt_diameter": "8"}, False),
    ]
    assert [(typed, read_sheet(Inspection(certificate=sns, typed=typed)).is_compliant) for typed, _ in cases] == cases


def test_higher_freeboards_make_up_for_nothing(issued):
    sns = issued(freeboard_bow=0.58, e=2.504)
    assert sns.rating["values"]["rating"] == 4.02
    typed = {"e": "2.509", "j": "2.330", "freeboard_bow": "0.642"}
    sheet = read_sheet(Inspection(certificate=sns, typed=typed))
    assert (all(reading["within"] for reading in sheet.readings), sheet.is_compliant) == (True, False)


def test_the_sheet_the_report_and_its_pdf_agree(issued, measurer, as_user, signing_key, tmp_path):
    sns, client = issued(), as_user(measurer)
    sheet = inspections.inspection_start(actor=measurer, certificate=sns)
    typed = {**LOWER, "beam_deck": "1.752", "overhang_bow_wl": "0.900"}
    answer = client.post(reverse("inspection_save", args=[sheet.pk]), {"device": "phone", "batch": 1, **typed}).json()
    assert answer["summary"] == "R 4.020 → 4.020 · Compliant"
    assert {said["state"] for said in answer["said"].values()} == {"passed"}
    assert "Exempt" in answer["said"]["freeboard_mid"]["text"]
    assert answer["summary"] in client.get(sheet.get_absolute_url()).text
    inspect(measurer, sns, {})
    pdf = text_of(client.get(reverse("report_pdf", args=[sheet.pk])).content, tmp_path)
    for shown in (client.get(sheet.get_absolute_url()).text, pdf):
        words = " ".join(shown.split())
        assert all(part in words for part in ("Compliant", "4.020 with the measured", "Exempt", "− 0.003 m"))


def test_a_stored_reading_keeps_its_verdict(issued):
    stored = [
        {"path": "overhang_bow_l", "declared": 0.623, "measured": 0.65, "fails_on": "above", "within": False},
        {"path": "freeboard_mid", "declared": 0.53, "measured": 0.51, "fails_on": "neither", "within": True},
    ]
    rows = readings_in_words(issued(), [{**reading, "tolerance": 0.003, "effect": 0.01} for reading in stored])
    assert [(row["verdict"], row["tolerance"][:1]) for row in rows] == [
        ("Does not match", "+"),
        ("Not a fault by itself", ""),
    ]


def test_freeboard_does_not_bring_down_a_certificate_that_was_put_right(issued, member, measurer):
    sns = issued(boom_height=0.45)
    report = inspect(measurer, sns, {**LOWER, "boom_height": "0.449"})
    raised = correct(member, fresh(sns), boom_height=0.5)
    uphold(member, report)
    assert entry(raised).is_valid
