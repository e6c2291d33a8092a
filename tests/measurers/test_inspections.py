import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.urls import reverse

from accounts.errors import Refusal
from boats.declarations import open_declaration
from boats.models import Declaration
from boats.ownership import invitation_accept
from certificates.changes import minor_changes_left
from certificates.documents.pdfs import pdf_verify
from certificates.models import Restoration
from jauge import jobs
from jauge.demo.cast import submit, validate
from measurers import inspections, rulings, visits
from measurers.models import Report, Worksheet
from tests.support.cases import ketch
from tests.support.office import appoint, change, entry, inbox, inspect, picture
from tests.support.pdf import is_wholly_signed, text_of


@pytest.mark.parametrize(
    ("typed", "is_compliant"),
    [
        ({"bh": "3,12"}, True),  # 20 mm is more than 0.5% here
        ({"bh": "3.121"}, False),
        ({"lh": "10.56"}, True),  # and here 0.5% is more than 20 mm
        ({"lh": "10.45"}, False),
        ({"sails.0.mae": "9.15"}, True),
        ({"propeller": "folding"}, False),
        ({"lh": "10.51", "check.mast_marks": "failed"}, False),
        ({"check.certificate": "passed"}, True),
    ],
)
def test_a_partial_inspection_is_judged_by_the_tolerances(certificate, measurer, typed, is_compliant):
    assert inspect(measurer, certificate, typed).is_compliant == is_compliant


def test_the_council_sets_tolerances_and_old_reports_keep_theirs(certificate, measurer, member, as_user):
    before = inspect(measurer, certificate, {"bh": "3.2"})
    typed = {f"{group}_{unit}": "1" for group in ("hull", "sails", "other") for unit in ("mm", "per_cent")}
    url = reverse("tolerances", args=["jch"])
    assert "hull_mm" in as_user(member).post(url, {**typed, "hull_mm": "-1"}).context["form"].errors
    as_user(member).post(url, {**typed, "hull_mm": "100"})
    assert (before.readings[0]["tolerance"], inspect(measurer, certificate, {"bh": "3.2"}).is_compliant) == (0.02, True)


@pytest.mark.parametrize("typed", [{}, {"lh": "ten"}, {"lh": "10.5", "inspected_on": "2030-01-01"}])
def test_an_empty_or_unreadable_sheet_cannot_be_signed(certificate, measurer, typed):
    with pytest.raises(Refusal):
        inspect(measurer, certificate, typed)


def test_nobody_inspects_their_own_boat_or_outside_their_term(certificate, owner, member, measurer, clock):
    with pytest.raises(Refusal, match="own boat"):
        inspections.inspection_start(actor=appoint(member, owner), certificate=certificate)
    clock("2031-01-01 00:00")
    with pytest.raises(PermissionDenied):
        inspections.inspection_start(actor=measurer, certificate=certificate)


def test_a_batch_counts_once_even_if_it_arrives_late(certificate, measurer, as_user):
    sheet = inspections.inspection_start(actor=measurer, certificate=certificate)

    def send(batch, **typed):
        return (
            as_user(measurer)
            .post(reverse("inspection_save", args=[sheet.pk]), {"device": "phone", "batch": batch, **typed})
            .json()
        )

    send(1, lh="10")
    assert send(2, lh="11")["said"]["lh"] == {"text": "+0.49\u00a0m · Ftc +0.0048 · Does not match", "state": "failed"}
    assert "+0.49" in send(1, lh="10")["said"]["lh"]["text"]
    assert [send(3, sign="1", attest="on")["refusal"] for _ in range(2)] == ["", ""]
    assert "cannot change" in send(4, lh="12")["refusal"]
    assert Report.objects.get().readings[0]["measured"] == 11
    with pytest.raises(IntegrityError), transaction.atomic():
        Report.objects.update(is_compliant=True)


@pytest.mark.parametrize(
    ("held", "seen", "is_signed"),
    [
        ({"lh": "10,51", "notes": "a\r\nb"}, "lh=10,51&notes=a%0Ab&inspected_on=2026-06-10", True),
        ({"lh": "10,51", "inspected_on": ""}, "lh=10,51&inspected_on=2026-06-10", True),
        ({"lh": "11"}, "lh=10,51", False),
        ({"lh": "10,51"}, "lh=&notes=Fine", False),
    ],
)
def test_a_signature_holds_only_for_what_the_page_showed(certificate, measurer, as_user, held, seen, is_signed):
    sheet = inspections.inspection_start(actor=measurer, certificate=certificate)
    inspections.sheet_save(actor=measurer, inspection=sheet, typed=held)
    sent = {"device": "phone", "batch": 1, "sign": "1", "attest": "on", "seen": seen}
    answer = as_user(measurer).post(reverse("inspection_save", args=[sheet.pk]), sent).json()
    assert (answer["signed"], answer["typed"]["lh"]) == (is_signed, held["lh"])
    assert ("The office holds" in answer["refusal"]) is not is_signed


@pytest.mark.parametrize(
    ("restored", "sent", "is_signed"),
    [
        ("13:00", {"device": "phone", "batch": 1}, True),
        ("15:00", {"device": "phone", "batch": 1}, False),
        ("15:00", {"device": "phone", "batch": 1, "seen": "lh=10,15&inspected_on=2026-06-10"}, True),
        ("15:00", {"lh": "10,15"}, True),
    ],
    ids=["restored before the sheet", "restored since", "says what it showed", "no script"],
)
def test_a_kept_page_that_does_not_say_what_it_showed_cannot_sign_a_restored_sheet(
    certificate, measurer, as_user, clock, restored, sent, is_signed
):
    clock(f"2026-06-10 {restored}")
    Restoration.objects.create()
    clock("2026-06-10 14:00")
    sheet = inspections.inspection_start(actor=measurer, certificate=certificate)
    inspections.sheet_save(actor=measurer, inspection=sheet, typed={"lh": "10,15"})
    clock("2026-06-10 16:00")
    answer = as_user(measurer).post(reverse("inspection_save", args=[sheet.pk]), {"sign": "1", "attest": "on", **sent})
    assert (Report.objects.exists(), "restored from a backup" in answer.text) == (is_signed, not is_signed)


def test_an_entry_is_dated_by_its_last_change_even_if_the_clock_goes_back(certificate, measurer, clock):
    sheet, dates = inspections.inspection_start(actor=measurer, certificate=certificate), []
    for moment, text in (("13:00", "10,1"), ("14:00", "10,1"), ("12:30", "10,2")):
        clock(f"2026-06-10 {moment}")
        dates.append(inspections.sheet_save(actor=measurer, inspection=sheet, typed={"lh": text}).changes["lh"]["at"])
    assert dates[0] == dates[1] < dates[2]


def test_a_sheet_says_when_its_certificate_is_no_longer_valid(certificate, measurer, owner, member, as_user, clock):
    url = inspections.inspection_start(actor=measurer, certificate=certificate).get_absolute_url()
    assert "no longer valid" not in as_user(measurer).get(url).text
    clock("2026-06-11 12:00")
    validate(member, change(owner, certificate, propeller="none"))
    assert "This certificate is no longer valid." in as_user(measurer).get(url).text


def test_an_undeclared_sail_has_room_for_its_figures(certificate, measurer, as_user):
    sheet = inspections.inspection_start(actor=measurer, certificate=certificate)
    typed = {"undeclared.0": "Spinnaker asymétrique, guindant 11,20 m, chute 9,85 m, bordure 6,40 m, mi-hauteur 5,90 m"}
    assert inspections.sheet_save(actor=measurer, inspection=sheet, typed=typed).typed == typed
    assert 'maxlength="200"' in as_user(measurer).get(sheet.get_absolute_url()).text


def test_a_refused_signature_names_the_figure_that_she_saw(certificate, measurer, as_user):
    sheet = inspections.inspection_start(actor=measurer, certificate=certificate)
    inspections.sheet_save(actor=measurer, inspection=sheet, typed={"lh": "11,40"})
    sent = {"device": "phone", "batch": 1, "sign": "1", "attest": "on", "seen": "lh=11,52"}
    assert (
        "11,52 → 11,40" in as_user(measurer).post(reverse("inspection_save", args=[sheet.pk]), sent).json()["refusal"]
    )


def test_with_no_script_a_refusal_stands_in_the_bar(certificate, measurer, as_user):
    sheet = inspections.inspection_start(actor=measurer, certificate=certificate)
    page = as_user(measurer).post(reverse("inspection_save", args=[sheet.pk]), {"lh": "10", "sign": ""}).text
    assert "Tick the statement to sign off." in page.partition('class="sticky-bar"')[2]


def test_marks_are_public_and_carry_over_only_for_unchanged_values(certificate, measurer, owner, member, client, clock):
    assert client.get("/api/v1/certificates?verified=true").json()["count"] == 0
    inspect(measurer, certificate, {"lh": "10.51", "sails.0.mae": "9.06", "sails.1.mae": "4.96"})
    page = client.get(certificate.get_absolute_url()).text
    assert "10 June 2026, Test measurer" in page
    assert client.get("/api/v1/certificates?verified=true").json()["count"] == 1
    assert client.get(reverse("register"), {"verified": "on"}).context["page"].paginator.count == 1
    main, mizzen, *others = certificate.data["sails"]
    later = validate(member, change(owner, certificate, sails=[mizzen, {**main, "mae": 9.3}, *others]))
    assert set(entry(later).verified) == {"lh", "sails.0.mae"}
    clock("2027-02-15 08:00")
    jobs.daily()
    assert entry(later.next).verified == entry(later).verified


def test_a_correction_is_a_new_record_that_replaces_the_marks(certificate, measurer):
    first = inspect(measurer, certificate, {"lh": "10.51", "bh": "3.1"})
    sheet = inspections.correction_start(actor=measurer, inspection=first.inspection)
    inspections.sheet_save(actor=measurer, inspection=sheet, typed={"bh": ""})
    inspections.inspection_sign(actor=measurer, inspection=sheet)
    assert (Report.objects.count(), set(entry(certificate).verified)) == (2, {"lh"})


def test_upholding_invalidates_and_prefills_at_no_cost(certificate, measurer, owner, member, client, clock):
    report = inspect(measurer, certificate, {"lwl": "9.4", "sails.3.hlp": "2.5", "notes": "Private note"})
    assert all("does not match" in inbox(person)[-1].subject for person in (owner, member))
    public = client.get(certificate.get_absolute_url()).text + client.get(f"/api/v1/certificates/{certificate}").text
    assert entry(certificate).is_valid
    assert not any(detail in public for detail in ("Private note", "Test measurer", report.number))
    rulings.report_reply(actor=owner, report=report, text="She was heavily laden.")
    clock("2027-02-15 08:00")
    jobs.daily()
    rulings.report_rule(actor=member, report=report, is_upheld=True, reason="The difference stands.")
    assert entry(certificate.next).standing == "invalidated"
    new = validate(member, submit(owner, open_declaration(report.inspection.ownership, certificate.rule)))
    assert (new.reason, new.data["lwl"], new.data["sails"][3]["hlp"], minor_changes_left(new)) == (
        "measured",
        9.4,
        2.5,
        2,
    )
    assert new.rating["values"]["ftc"] == report.rating_after


def test_dismissing_leaves_the_certificate_and_is_final(certificate, measurer, owner, member):
    report = inspect(measurer, certificate, {"lwl": "9.4"})
    rulings.report_rule(actor=member, report=report, is_upheld=False, reason="Measured in a chop.")
    assert entry(certificate).is_valid
    assert "in a chop" in inbox(owner)[-1].body
    with pytest.raises(Refusal, match="already"):
        rulings.report_rule(actor=member, report=report, is_upheld=True, reason="Again")


def test_the_report_is_a_signed_pdf_with_its_photo_and_worksheet(
    certificate, measurer, owner, signing_key, as_user, tmp_path
):
    client, sheet = as_user(measurer), inspections.inspection_start(actor=measurer, certificate=certificate)
    client.post(reverse("photo_add", args=[sheet.pk]), {"file": picture()})
    client.post(reverse("worksheets"), {"name": "Mizzen", "method": "Pegged flat", "unit": "ft"})
    worksheet = Worksheet.objects.get()
    add = reverse("part_add", args=[worksheet.pk, "simpson"])
    assert "is even" in client.post(add, {"spacing": "3", "half_girths": "1\n2"}).text
    client.post(add, {"spacing": "3'", "half_girths": "1\n1' 6\"\n\n1,0"})
    client.post(reverse("inspection_worksheet", args=[sheet.pk]), {"worksheet": worksheet.pk})
    client.post(reverse("part_remove", args=[worksheet.pk, 0, 2]))
    inspect(measurer, certificate, {"lwl": "9.4"})
    pdf = as_user(owner).get(reverse("report_pdf", args=[sheet.pk])).content
    assert is_wholly_signed(pdf, tmp_path)
    assert pdf_verify(pdf).pdf.title == "INS-2026-0001"
    assert all(part in text_of(pdf, tmp_path) for part in ("Not compliant", "9.40", "Mizzen · 8.000 ft²", "photo.jpg"))


def test_a_part_sent_twice_counts_twice_only_once_confirmed(measurer, as_user):
    client = as_user(measurer)
    client.post(reverse("worksheets"), {"name": "Mizzen", "method": "Pegged flat", "unit": "m"})
    add, part = reverse("part_add", args=[Worksheet.objects.get().pk, "boom"]), {"length": "3", "depth": "0.2"}
    client.post(add, part)
    asked = client.post(add, part).context["confirmation"]
    assert len(Worksheet.objects.get().parts) == 1
    client.post(add, {**part, "confirmed": asked.token})
    assert len(Worksheet.objects.get().parts) == 2


def test_a_request_reaches_the_measurers_and_closes_with_the_inspection(certificate, measurer, owner, outsider):
    asked = {"ownership": certificate.declaration.ownership, "rule": certificate.rule, "message": "Pontoon C"}
    with pytest.raises(PermissionDenied):
        visits.visit_ask(actor=outsider, **asked)
    visits.visit_ask(actor=owner, **asked)
    assert "Pontoon C" in inbox(measurer)[-1].body
    inspect(measurer, certificate, {"lh": "10.51"})
    assert not visits.open_visits().exists()


def test_a_measurer_measures_a_first_certificate_for_the_owner_to_confirm(clock, measurer, owner, member, as_user):
    client = as_user(measurer)
    client.post(reverse("measure_new", args=["jch"]), {"name": "Measured", "email": owner.email})
    Declaration.objects.update(draft=ketch(name="Measured"))
    declaration = Declaration.objects.get()
    with pytest.raises(PermissionDenied):
        submit(measurer, declaration)
    client.post(reverse("hand_over", args=[declaration.pk]))
    assert "please confirm" in inbox(owner)[-1].subject
    invitation_accept(actor=owner, ownership=declaration.ownership)
    assert validate(member, submit(owner, Declaration.objects.get())).rating["values"]["ftc"] == 0.7294


def test_a_sail_that_is_not_declared_fails_her_and_a_missing_one_is_recorded(certificate, measurer, member, as_user):
    absent = inspect(measurer, certificate, {"missing.2": "missing"})
    assert absent.is_compliant
    assert "not on board: 3. Topsail" in as_user(measurer).get(absent.inspection.get_absolute_url()).text
    found = inspect(measurer, certificate, {"undeclared.0": "Genoa, luff 9 m"})
    assert "not declared: Genoa, luff 9 m" in as_user(measurer).get(found.inspection.get_absolute_url()).text
    rulings.report_rule(actor=member, report=found, is_upheld=True, reason="Seen")
    assert not entry(certificate).is_valid


@pytest.mark.parametrize(("to_come", "is_signed"), [("2", True), ("1", False), ("two", False)])
def test_a_page_kept_from_an_earlier_release_counts_its_waiting_photos(
    certificate, measurer, as_user, to_come, is_signed
):
    inspection = inspections.inspection_start(actor=measurer, certificate=certificate)
    for size in (40, 50):
        inspections.photo_add(actor=measurer, inspection=inspection, file=picture(size=(size, size)))
    sent = {"device": "phone", "batch": 1, "lh": "10,51", "sign": "1", "attest": "on", "seen": "lh=10,51"}
    answer = as_user(measurer).post(
        reverse("inspection_save", args=[inspection.pk]), {**sent, "photos_to_come": to_come}
    )
    assert (answer.json()["signed"], inspection.photos.count()) == (is_signed, 2)
