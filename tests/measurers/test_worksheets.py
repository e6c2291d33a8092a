from importlib import import_module

import pytest
from django.apps import apps

from accounts.errors import Refusal
from measurers import inspections, worksheets
from measurers.models import Worksheet

TRIANGLE = {"kind": "triangle", "a": 6, "b": 10, "c": 8}
HOLLOW_LEECH = {"kind": "leech_round", "leech": 10, "d": 0.4, "e": 0.1, "f": 0.4}


def worksheet_of(measurer, *parts):
    worksheet = worksheets.worksheet_create(actor=measurer, name="Main", method="Flat", unit="m")
    for part in parts:
        worksheets.part_save(actor=measurer, worksheet=worksheet, index=None, part=part)
    return Worksheet.objects.get(pk=worksheet.pk)


def test_a_total_below_zero_is_an_error_that_can_be_mended(certificate, measurer, as_user):
    worksheet, client = worksheet_of(measurer, {"kind": "round", "chord": 10, "offset": -6}), as_user(measurer)
    page = client.get(worksheet.get_absolute_url())
    assert "must be above zero" in page.text
    assert (page.context["area"], len(page.context["parts"])) == ("—", 1)
    sheet = inspections.inspection_start(actor=measurer, certificate=certificate)
    with pytest.raises(Refusal, match="must be above zero"):
        worksheets.worksheet_attach(actor=measurer, worksheet=worksheet, target=sheet)
    worksheets.part_save(actor=measurer, worksheet=worksheet, index=0, part=TRIANGLE)
    assert "must be above zero" not in client.get(worksheet.get_absolute_url()).text


def test_an_empty_worksheet_is_no_error_yet(measurer, as_user):
    page = as_user(measurer).get(worksheet_of(measurer).get_absolute_url()).text
    assert "must be above zero" not in page
    assert "How to measure" in page


def test_a_copy_attached_before_the_thread_keeps_its_total(certificate, measurer):
    sheet = inspections.inspection_start(actor=measurer, certificate=certificate)
    original = worksheet_of(measurer, TRIANGLE, HOLLOW_LEECH)
    earlier = worksheets.worksheet_attach(actor=measurer, worksheet=original, target=sheet)
    import_module("measurers.migrations.0006_leech_thread").keep_attached_totals(apps, None)
    later = worksheets.worksheet_attach(actor=measurer, worksheet=original, target=sheet)
    totals = [worksheets.total_of(Worksheet.objects.get(pk=each.pk)).area for each in (earlier, original, later)]
    assert totals == [26.57, 27.32, 27.32]
