"""The office's whole way under the rules where a measurer measures."""

import re
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import call_command
from django.urls import reverse

from accounts.errors import Refusal
from boats.models import Boat
from certificates import register
from certificates.documents.pdfs import certificate_pdf
from certificates.fleet import importing
from certificates.models import Certificate
from certificates.sales import sale_record
from certificates.submitting import alteration_report, declaration_begin
from jauge import jobs
from jauge.demo.cast import validate
from measurers import rulings, visits, worksheets
from rules.catalogue import RULES
from tests.support.cases import measured_boat
from tests.support.office import entry, inspect, measure, person
from tests.support.pdf import is_wholly_signed, pages_of, text_of
from tests.support.processes import ROOT

OTHERS = ["sns15", "off_soundings"]


@pytest.fixture
def measured(certificate, owner, member, measurer, settings):
    """Measures the owner's JCH boat under another rule."""
    settings.JAUGE_RULES = list(RULES)
    return lambda rule, **changes: measure(
        owner, member, measurer, certificate.boat, {**measured_boat(rule), **changes}
    )


def test_one_boat_holds_a_certificate_under_each_rule(
    measured, certificate, member, owner, signing_key, client, tmp_path
):
    before = (list(Certificate.objects.values()), bytes(certificate_pdf(certificate).content))
    sns, osc = (validate(member, measured(rule)) for rule in OTHERS)
    assert (
        list(Certificate.objects.filter(pk=certificate.pk).values()),
        bytes(certificate_pdf(certificate).content),
    ) == before
    assert sorted(item["number"] for item in client.get("/api/v1/certificates").json()["items"]) == [
        "JCH-2026-0001",
        "OSC-2026-0001",
        "SNS-2026-0001",
    ]
    for issued, parts in (
        (sns, ("4.020", "5.773", "8.321", "0.820", "Inside ballast", "no expiry")),
        (osc, ("35.33", "916.50", "10 June 2029")),
    ):
        pdf = bytes(certificate_pdf(issued).content)
        assert is_wholly_signed(pdf, tmp_path)
        assert pages_of(pdf, tmp_path) <= 2
        assert all(part in text_of(pdf, tmp_path) for part in (*parts, "Measured and signed by Test measurer"))
        assert "Ownername" not in text_of(pdf, tmp_path)
        trial = client.get(reverse("simulator"), {"from": issued.number})
        assert trial.context["headline"][0]["value"] == parts[0]
    with pytest.raises(PermissionDenied):
        declaration_begin(actor=owner, ownership=certificate.boat.current_ownership(), rule=RULES["sns15"])


def test_an_sns_certificate_prints_the_crew_limit(measured, member, signing_key, client, tmp_path):
    sns = validate(member, measured("sns15"))
    for shown in (client.get(sns.get_absolute_url()).text, text_of(bytes(certificate_pdf(sns).content), tmp_path)):
        assert "At most 3 persons on board" in " ".join(shown.split())


@pytest.mark.parametrize("changes", [{"draught": 1.01}, {"mast_wall": ""}, {"sail_plan_height": 0}])
def test_a_failed_or_unmeasured_limit_blocks_the_issue(measured, member, changes):
    with pytest.raises(Refusal, match="cannot be certified"):
        validate(member, measured("sns15", **changes))


def test_an_sns_certificate_runs_from_measurement_and_a_new_one_needs_a_new_weighing(measured, member, clock):
    first = validate(member, measured("sns15", measured_on="2026-05-27", weighed_on="2026-05-26"))
    assert [
        register.search(rule="sns15", on=day).count()
        for day in (date(2026, 5, 26), date(2026, 5, 27), date(2090, 1, 1))
    ] == [0, 1, 1]
    assert first.issued_at.date() == date(2026, 6, 10)
    clock("2028-03-10 10:00")
    jobs.daily()
    with pytest.raises(Refusal, match="needs a new weighing"):
        measured("sns15", weighed_on="2026-05-26")
    second = validate(member, measured("sns15", measured_on="2028-03-01", weighed_on="2028-03-01"))
    assert [register.search(rule="sns15", on=day).get().pk for day in (date(2028, 2, 29), date(2028, 3, 1))] == [
        first.pk,
        second.pk,
    ]


def test_off_soundings_ends_after_three_years_or_on_alteration_but_not_on_a_sale(measured, member, owner, clock):
    sns, osc = (
        validate(member, measured("sns15")),
        validate(member, measured("off_soundings", measured_on="2024-02-29")),
    )
    assert osc.valid_until == date(2027, 2, 28)
    bought = sale_record(actor=owner, ownership=osc.boat.current_ownership(), sold_on=date(2026, 6, 10), email="")
    assert (entry(sns).standing, entry(osc).standing) == ("invalidated", "valid")
    bought.owner = person("buyer")
    bought.save()
    alteration_report(
        actor=bought.owner, ownership=bought, rule=osc.rule, altered_on=date(2026, 6, 10), reason="A new mast"
    )
    assert entry(osc).standing == "invalidated"


@pytest.mark.parametrize("rule", OTHERS)
def test_an_upheld_inspection_goes_back_to_the_measurer(measured, member, measurer, rule):
    issued = validate(member, measured(rule))
    report = inspect(measurer, issued, {"j": str(issued.data["j"] * 1.1)})
    assert report.rating_after != issued.rating["values"]["rating"]
    rulings.report_rule(actor=member, report=report, is_upheld=True, reason="Test")
    reopened = issued.boat.declarations.get(status="draft")
    assert (reopened.is_written_by(measurer), "measured_on" in reopened.draft) == (True, False)


def test_a_worksheet_in_metres_supplies_a_gaff_sails_area_in_feet(measured, measurer):
    declaration = visits.new_boat_measure(
        actor=measurer, rule=RULES["off_soundings"], name="Gaffer", sail_number="", email="o@test.example"
    )
    declaration.draft["rig"] = "gaff_sloop"
    declaration.save()
    sheet = worksheets.worksheet_create(actor=measurer, name="Main", method="Flat", unit="m")
    worksheets.part_save(
        actor=measurer, worksheet=sheet, index=None, part={"kind": "triangle", "a": 6, "b": 8, "c": 10}
    )
    worksheets.worksheet_attach(actor=measurer, worksheet=sheet, target=declaration, fills="main_area")
    declaration.refresh_from_db()
    assert declaration.draft["main_area"] == 258.33


def test_all_three_go_out_and_come_back_as_one_boat(measured, member, signing_key, capsys):
    issued = [Certificate.objects.get(), *(validate(member, measured(rule)) for rule in OTHERS)]
    call_command("export", "declarations")
    exported = capsys.readouterr().out.replace("-2026-0001", "-OLD")
    file = importing.fleet_file_advance(
        importing.fleet_file_receive(actor=member, name="fleet", content=exported.encode())
    )
    assert [row.agrees for row in file.rows.all()] == [True] * 3
    importing.fleet_import(actor=member, file=file)
    importing.fleet_files_advance()
    importing.fleet_validate(
        actor=member, file=file, shown=importing.editions_shown(), with_twins=True, with_disagreements=False
    )
    importing.fleet_files_advance()
    copies = Boat.objects.exclude(pk=issued[0].boat_id).get().certificates.order_by("pk")
    assert [copy.rating["values"] for copy in copies] == [certificate.rating["values"] for certificate in issued]


def test_a_jch_only_office_refuses_the_others(db, client):
    assert (
        client.post("/api/v1/rate", measured_boat("sns15"), "application/json").json()["errors"][0]["field"] == "rule"
    )
    assert client.get(reverse("simulator"), {"rule": "sns15"}).status_code == 404


def test_nothing_outside_rules_names_a_rule():
    packages = ("jauge", "accounts", "boats", "certificates", "measurers", "regattas", "templates")
    sources = [
        path for package in packages for pattern in ("*.py", "*.html") for path in (ROOT / package).rglob(pattern)
    ]
    assert len(sources) > 100
    assert [path for path in sources if re.search(r"""["'](jch|sns15|off_soundings)["']""", path.read_text())] == []
