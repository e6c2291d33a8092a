"""A restore does not rewrite history. A rolled-back transaction stands for what the backup did not have."""

import json
import re
from contextlib import contextmanager
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.urls import reverse

from boats.acting.instructions import contact_correct
from boats.models import Boat, Declaration
from certificates import register
from certificates.changes import minor_changes_left
from certificates.documents import enclosures, pdfs
from certificates.documents.keys import key_renew
from certificates.documents.signing import contents_of
from certificates.falls.outstanding import outstanding
from certificates.models import Certificate, Restoration
from certificates.recovering.bringing_back import certificate_recover
from certificates.reviewing import declaration_refuse, declaration_return
from certificates.sales import sale_record
from certificates.seasons import editions_reissue, season_renew
from certificates.standing import fate_of, history_of
from jauge import auditing
from jauge.demo.cast import declare, validate
from measurers.report_pdfs import report_pdf
from regattas.entry_lists import _CERTIFICATE_NUMBER
from tests.support import moves, office
from tests.support.cases import ketch, sloop
from tests.support.moves import fresh
from tests.support.office import certify, change, entry
from tests.support.traces import refused

pytestmark = pytest.mark.usefixtures("clock", "signing_key")


@contextmanager
def lost_in_a_restore():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
    Restoration.objects.create()


def pdf_of(certificate):
    return bytes(pdfs.certificate_pdf(certificate).content)


def held_on(day, boat):
    return [held.number for held in register.search(on=date.fromisoformat(day)).filter(boat=boat)]


def row_of(certificate):
    return Certificate.objects.values(*enclosures.RECORDED).get(pk=certificate.pk)


@pytest.fixture(autouse=True)
def the_audit_finds_nothing(clock, signing_key):
    yield
    assert [*auditing.faults(), *(remark for remark in auditing.remarks() if "Upload" not in remark)] == []


@pytest.fixture
def changed(certificate, owner, member, clock):
    """The PDF of her minor change of 1 July. The office was restored on 1 August, and has only her first."""
    with lost_in_a_restore():
        clock("2026-07-01 12:00")
        pdf = pdf_of(validate(member, change(owner, certificate, propeller="none")))
        clock("2026-08-01 12:00")
    return pdf


def test_no_number_is_used_twice_however_often_one_backup_is_restored(certificate, owner, member, measurer, clock):
    numbers = []
    for _life in range(3):
        with lost_in_a_restore():
            numbers += [
                certify(owner, member, sloop()).number,
                office.inspect(measurer, certificate, {"lh": "9"}).number,
            ]
    assert (numbers[0], len(set(numbers))) == ("JCH-2026-0002", 6)
    assert _CERTIFICATE_NUMBER.fullmatch(numbers[2])
    clock("2027-03-01 12:00")
    assert certify(owner, member, sloop()).number == "JCH-2027-0001"


def test_a_lost_pdf_is_said_to_be_just_that_and_comes_back_whole(owner, member, client, as_user):
    with lost_in_a_restore():
        lost = certify(owner, member)
        pdf, row = pdf_of(lost), row_of(lost)
    assert not re.search(b"Odile|owner@", b"".join(contents_of(pdf).enclosures.values()))
    checked = client.post(reverse("verify"), {"file": SimpleUploadedFile("a.pdf", pdf)}).text
    assert ("no longer holds JCH-2026-0001" in checked, "Not genuine" in checked) == (True, False)
    assert "send it to the council" in client.get(lost.get_absolute_url()).text
    assert "no such page" in client.get("/certificates/JCH-2020-0001/").text

    desk, url = as_user(member), reverse("certificate_recover")
    asked = desk.post(url, {"file": SimpleUploadedFile("a.pdf", pdf)}).context
    assert ("rated 0.7294" in asked["confirmation"].lines[0], Boat.objects.exists()) == (True, False)
    desk.post(url, {"held_file": asked["held_file"].pk, "confirmed": asked["confirmation"].token})
    back = Certificate.objects.get()
    assert (row_of(back), entry(back).is_valid, pdf_of(back)) == (row, True, pdf)
    assert pdfs.pdf_verify(pdf).certificate == back
    assert client.get(reverse("boat", args=[lost.boat_id])).status_code == 200
    with refused("still holds", "file"):
        certificate_recover(actor=member, content=pdf)


def test_only_an_untouched_certificate_comes_back_and_only_by_another_member(changed, certificate, owner, member):
    padding = changed.rindex(b"0000>")
    for touched in (changed + b"\n%", changed[:padding] + b"1" + changed[padding + 1 :]):
        assert not pdfs.pdf_verify(touched).lost
        with refused("changed after", "file"):
            certificate_recover(actor=member, content=touched)
    with pytest.raises(PermissionDenied):
        certificate_recover(actor=owner, content=changed)
    owner.is_council = True
    with refused("own boat"):
        certificate_recover(actor=owner, content=changed)


def test_a_lost_change_takes_its_place_and_her_open_declaration_follows(changed, certificate, owner, member):
    waiting = office.draft_change(owner, certificate, club="Test club")
    back = certificate_recover(actor=member, content=changed)
    boat = certificate.boat
    assert (held_on("2026-06-30", boat), held_on("2026-07-01", boat)) == ([certificate.number], [back.number])
    waiting = fresh(waiting)
    assert (waiting.base, waiting.draft["propeller"], waiting.draft["club"]) == (back, "none", "Test club")
    assert (back.minor_change, back.declaration.ownership.owner) == (1, owner)


def test_a_declaration_that_was_waiting_in_the_backup_is_not_decided_twice(owner, member):
    waiting = declare(owner, ketch())
    with lost_in_a_restore():
        pdf = pdf_of(validate(member, waiting))
    assert certificate_recover(actor=member, content=pdf).declaration == waiting
    assert list(Declaration.objects.values_list("status", flat=True)) == ["validated"]


def test_lost_ones_fit_before_a_later_one_in_whatever_order_they_come(owner, member, clock):
    waiting = declare(owner, ketch())
    with lost_in_a_restore():
        lost = [validate(member, waiting)]
        for day, propeller in (("07-01", "none"), ("07-10", "folding")):
            clock(f"2026-{day} 12:00")
            lost.append(validate(member, change(owner, lost[-1], propeller=propeller)))
        files = [pdf_of(each) for each in lost]
    clock("2026-08-01 12:00")
    later = validate(member, fresh(waiting))
    clock("2026-08-02 12:00")
    latest, told = validate(member, change(owner, later, propeller="none")), []
    for position in (2, 0, 1):
        certificate_recover(actor=member, content=files[position], weigh=told.extend)
    numbers = [each.number for each in (*lost, later, latest)]
    days = ("2026-06-30", "2026-07-09", "2026-07-31", "2026-08-01", "2026-08-02")
    assert [held_on(day, later.boat) for day in days] == [[number] for number in numbers]
    history = list(history_of(later.boat_id))[::-1]
    assert [fate_of(each).replaced_by.number for each in history[:-1]] == numbers[1:]
    assert f"Her later certificate {latest} has other figures" in " ".join(told)


def test_a_sale_since_the_restore_ends_it_and_it_stays_the_seller_s(changed, certificate, owner, member):
    held = certificate.boat.current_ownership()
    sale_record(actor=owner, ownership=held, sold_on=date(2026, 7, 20), email="buyer@test.example")
    back = certificate_recover(actor=member, content=changed)
    assert (held_on("2026-07-19", back.boat), held_on("2026-07-20", back.boat)) == ([back.number], [])
    assert back.declaration.ownership == held


def test_a_buyer_s_certificate_waits_until_her_lost_purchase_is_recorded_again(certificate, owner, member, clock):
    buyer = office.person("buyer")
    clock("2026-07-01 12:00")
    with lost_in_a_restore():
        moves.sell(owner, certificate, buyer, on=date(2026, 6, 20))
        pdf = pdf_of(validate(member, change(buyer, certificate)))
    clock("2026-08-01 12:00")
    with refused("changed hands on", "file"):
        certificate_recover(actor=member, content=pdf)
    moves.sell(owner, certificate, buyer, on=date(2026, 6, 20))
    back = certificate_recover(actor=member, content=pdf)
    assert (entry(back).is_valid, back.declaration.ownership.owner) == (True, buyer)


def test_an_invalidation_since_ends_it_until_that_is_withdrawn(changed, certificate, member):
    moves.invalidate(member, certificate)
    back = certificate_recover(actor=member, content=changed)
    assert entry(back).standing == "invalidated"
    moves.undo(member, back.boat.falls.get(cause="non_compliance"))
    assert entry(back).is_valid


@pytest.mark.parametrize(
    ("altered_on", "propeller", "is_valid"),
    [(date(2026, 7, 1), "none", True), (date(2026, 8, 1), "none", True), (date(2026, 7, 15), "folding", False)],
)
def test_only_other_and_later_work_ends_it(changed, certificate, owner, member, altered_on, propeller, is_valid):
    change(owner, certificate, on=altered_on, propeller=propeller)
    assert entry(certificate_recover(actor=member, content=changed)).is_valid == is_valid


def test_on_a_record_that_has_been_merged_since_it_ends_at_the_merge(changed, certificate, owner, member):
    kept = certify(owner, member)
    moves.merge(member, kept.boat, certificate.boat)
    back = certificate_recover(actor=member, content=changed)
    assert (entry(back).standing, fate_of(entry(back)).valid_now.number) == ("superseded", kept.number)
    assert (held_on("2026-07-15", certificate.boat), fresh(certificate.boat).is_removed) == ([back.number], True)


def test_a_file_that_was_signed_after_the_backup_still_leads_to_its_certificate(certificate):
    with lost_in_a_restore():
        copy = bytes(pdfs.certificate_copy(certificate, "es").content)
    verdict = pdfs.pdf_verify(copy)
    assert (verdict.is_genuine, verdict.certificate) == (True, certificate)


def test_a_copy_in_another_language_will_do(owner, member):
    with lost_in_a_restore():
        lost = certify(owner, member)
        original, copy = pdf_of(lost), bytes(pdfs.certificate_copy(lost, "es").content)
    back = certificate_recover(actor=member, content=copy)
    assert (back.language, bytes(pdfs.certificate_copy(back, "es").content)) == ("en", copy)
    assert pdfs.pdf_verify(original).certificate == pdfs.pdf_verify(pdf_of(back)).certificate == back


@pytest.fixture
def as_the_last_release(monkeypatch):
    monkeypatch.setattr(pdfs, "enclosures_of", lambda held: {"declaration.json": json.dumps(held.public_declaration)})


def test_a_pdf_of_the_last_release_comes_back_from_its_declaration(certificate, member, clock, as_the_last_release):
    with lost_in_a_restore():
        clock("2027-03-01 12:00")
        season_renew()
        lost = Certificate.objects.get(season=2027)
        pdf, row, told = pdf_of(lost), row_of(lost), []
    back = certificate_recover(actor=member, content=pdf, boat=str(certificate.boat_id), weigh=told.extend)
    assert (row_of(back), "worked out again" in told[1]) == (row, True)


@pytest.mark.parametrize("is_hers", [True, False])
def test_for_such_a_pdf_a_member_chooses_the_boat(certificate, owner, member, as_user, as_the_last_release, is_hers):
    """She has been renamed, or else it is of a namesake."""
    with lost_in_a_restore():
        if is_hers:
            pdf = pdf_of(validate(member, change(owner, certificate, name="Renamed", sail_number="1")))
        else:
            pdf = pdf_of(certify(office.person("stranger"), member, sloop(name=certificate.data["name"])))
    desk, url = as_user(member), reverse("certificate_recover")
    asked = desk.post(url, {"file": SimpleUploadedFile("a.pdf", pdf)})
    assert ("Choose it" in asked.text, f"Odile Ownername, {certificate}" in asked.text) == (True, True)
    choice = certificate.boat_id if is_hers else "new"
    moves.confirm(desk, url, {"held_file": asked.context["held_file"].pk, "boat": choice})
    assert (Certificate.objects.count(), Boat.objects.count() == 1) == (2, is_hers)
    assert entry(certificate).is_valid != is_hers


@pytest.mark.parametrize("was_invalidated_before", [True, False])
def test_an_earlier_invalidation_ends_it_unless_it_was_the_answer(
    certificate, owner, member, clock, was_invalidated_before
):
    with lost_in_a_restore():
        clock("2026-07-01 12:00")
        if was_invalidated_before:
            moves.invalidate(member, certificate, since=date(2026, 6, 20))
        pdf, told = pdf_of(validate(member, change(owner, certificate, propeller="none"))), []
    clock("2026-08-01 12:00")
    moves.invalidate(member, certificate, since=date(2026, 6, 20))
    back = certificate_recover(actor=member, content=pdf, weigh=told.extend)
    assert held_on("2026-06-25", back.boat) == []
    assert entry(back).is_valid == ("20 June 2026 came before it" in told[-1]) == was_invalidated_before


def test_a_renewal_on_older_figures_gives_way_from_now(certificate, owner, member, clock):
    with lost_in_a_restore():
        lost = [certificate]
        for day, propeller in (("01", "none"), ("10", "folding")):
            clock(f"2027-02-{day} 12:00")
            lost.append(validate(member, change(owner, lost[-1], propeller=propeller)))
        files = [pdf_of(each) for each in lost[1:]]
    clock("2027-02-16 12:00")
    season_renew()
    stale, told = Certificate.objects.latest("pk"), []
    clock("2027-02-20 12:00")
    for pdf in files:
        certificate_recover(actor=member, content=pdf, weigh=told.extend)
    now = register.search().get().certificate
    assert (now.data, now.rating["values"], now.attested_year) == (lost[-1].data, lost[-1].rating["values"], 2027)
    assert [held_on(f"2027-02-{day}", now.boat) for day in ("09", "15", "19")] == [
        [each.number] for each in (*lost[1:], stale)
    ]
    assert sum("renewed on older figures" in line for line in told) == 2
    assert now.number in office.inbox(owner)[-1].body


def test_the_seller_s_renewal_does_not_take_the_buyer_s_certificate_away(certificate, owner, member, clock):
    buyer = office.person("buyer")
    clock("2027-02-11 12:00")
    with lost_in_a_restore():
        moves.sell(owner, certificate, buyer, on=date(2027, 2, 10))
        pdf = pdf_of(validate(member, change(buyer, certificate)))
    clock("2027-02-16 12:00")
    season_renew()
    clock("2027-02-20 12:00")
    moves.sell(owner, certificate, buyer, on=date(2027, 2, 10))
    back = certificate_recover(actor=member, content=pdf)
    assert held_on("2027-02-19", back.boat) == [back.number]
    assert register.search().get().certificate.declaration.ownership.owner == buyer


def test_a_lost_renewal_that_has_been_made_again_needs_no_third(certificate, member, clock):
    with lost_in_a_restore():
        clock("2027-02-16 12:00")
        season_renew()
        pdf = pdf_of(Certificate.objects.get(season=2027))
    clock("2027-02-20 12:00")
    season_renew()
    certificate_recover(actor=member, content=pdf)
    assert Certificate.objects.count() == 3


def test_a_reissue_of_the_last_release_is_no_new_attestation(certificate, member, clock, as_the_last_release):
    moves.publish(member)
    with lost_in_a_restore():
        clock("2026-07-01 12:00")
        editions_reissue()
        lost = Certificate.objects.latest("pk")
        pdf, row = pdf_of(lost), row_of(lost)
    clock("2026-08-01 12:00")
    moves.invalidate(member, certificate, since=date(2026, 6, 20))
    back = certificate_recover(actor=member, content=pdf, boat=str(certificate.boat_id))
    assert (row_of(back), entry(back).standing) == (row, "invalidated")


def test_but_it_does_end_a_renewal_which_nobody_reviewed(certificate, member, clock):
    with lost_in_a_restore():
        clock("2027-03-01 12:00")
        season_renew()
        pdf = pdf_of(Certificate.objects.get(season=2027))
    clock("2027-03-02 12:00")
    moves.invalidate(member, certificate, since=date(2026, 6, 20))
    assert entry(certificate_recover(actor=member, content=pdf)).standing == "invalidated"


@pytest.mark.parametrize("decision", [declaration_refuse, declaration_return])
def test_what_became_of_her_declaration_since_is_kept(owner, member, decision):
    waiting, told = declare(owner, ketch()), []
    with lost_in_a_restore():
        pdf = pdf_of(validate(member, waiting))
    status = moves.decide(decision, member).status
    Declaration.objects.update(draft={**waiting.submitted, "club": "Test club"})
    certificate_recover(actor=member, content=pdf, weigh=told.extend)
    assert (fresh(waiting).status, fresh(waiting).draft["club"]) == (status, "Test club")
    assert ("has refused" in told[-1]) == (status == "refused")


def test_a_key_that_was_made_after_the_backup_is_still_the_office_s(owner, member, settings):
    with lost_in_a_restore():
        key_renew(actor=member)
        pdf = pdf_of(certify(owner, member))
    ours, settings.SECRET_KEY = settings.SECRET_KEY, "another office"
    assert "not by this office" in pdfs.pdf_verify(pdf).text
    settings.SECRET_KEY = ours
    assert entry(certificate_recover(actor=member, content=pdf)).is_valid


def test_an_office_that_went_back_unawares_finds_out_from_a_lost_certificate(owner, member):
    with transaction.atomic():
        first, second = (pdf_of(certify(owner, member, sloop(name=name))) for name in "AB")
        transaction.set_rollback(True)
    certify(owner, member)
    with refused("given out again", "file"):
        certificate_recover(actor=member, content=first)
    certificate_recover(actor=member, content=second)
    assert certify(owner, member).number == f"JCH-2026-{Restoration.objects.get().mark}-0001"


def test_what_cannot_come_back_says_why(certificate, owner, member, measurer):
    with lost_in_a_restore():
        report = bytes(report_pdf(office.inspect(measurer, certificate, {"lh": "9"}).inspection).content)
        moves.publish(member)
        under_a_lost_edition = pdf_of(certify(owner, member, sloop()))
    assert pdfs.pdf_verify(report).lost == "INS-2026-0001"
    with refused("inspection report", "file"):
        certificate_recover(actor=member, content=report)
    with refused("Publish that edition", "file"):
        certificate_recover(actor=member, content=under_a_lost_edition)


@pytest.mark.parametrize("is_altered", [True, False])
def test_the_days_on_which_she_had_no_certificate_come_back_too(certificate, owner, member, clock, is_altered):
    with lost_in_a_restore():
        clock("2026-07-10 12:00")
        if not is_altered:
            moves.invalidate(member, certificate, since=date(2026, 6, 20))
        changes = {"on": date(2026, 6, 20), "propeller": "none"} if is_altered else {}
        pdf = pdf_of(validate(member, change(owner, certificate, **changes)))
    clock("2026-08-01 12:00")
    back = certificate_recover(actor=member, content=pdf)
    held = [held_on(day, back.boat) for day in ("2026-06-19", "2026-07-01", "2026-08-01")]
    assert (held, outstanding(back.boat_id, back.rule)) == ([[certificate.number], [], [back.number]], [])


def test_a_change_that_has_been_validated_again_counts_once(changed, certificate, owner, member):
    again = validate(member, change(owner, certificate, on=date(2026, 7, 1), propeller="none"))
    certificate_recover(actor=member, content=changed)
    assert minor_changes_left(again) == 1


@pytest.mark.parametrize("was_declared", [True, False])
def test_an_earlier_alteration_spares_only_a_renewal_that_has_it(certificate, owner, member, clock, was_declared):
    with lost_in_a_restore():
        if was_declared:
            validate(member, change(owner, certificate, propeller="none"))
        clock("2027-02-16 12:00")
        season_renew()
        pdf = pdf_of(Certificate.objects.get(season=2027))
    clock("2027-02-18 12:00")
    moves.report_altered(owner, certificate, on=date(2026, 6, 10))
    assert entry(certificate_recover(actor=member, content=pdf)).is_valid == was_declared


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_a_boat_that_was_lost_with_her_sale_has_no_certificate_between_her_owners(owner, member, clock, order):
    with lost_in_a_restore():
        sellers, buyer = certify(owner, member), office.person("buyer")
        clock("2026-07-20 12:00")
        moves.sell(owner, sellers, buyer, on=date(2026, 7, 1))
        buyers = validate(member, change(buyer, sellers))
        files = [pdf_of(sellers), pdf_of(buyers)]
    clock("2026-08-01 12:00")
    for position in order:
        certificate_recover(actor=member, content=files[position])
    held = [held_on(day, sellers.boat_id) for day in ("2026-06-30", "2026-07-01", "2026-08-01")]
    assert held == [[sellers.number], [], [buyers.number]]


@pytest.fixture
def bought(owner, member, clock):
    """bought(certificate) gives her buyer's PDF of 20 July. She was sold on 1 July."""

    def buy(certificate):
        clock("2026-07-20 12:00")
        moves.sell(owner, certificate, buyer := office.person("buyer"), on=date(2026, 7, 1))
        return pdf_of(validate(member, change(buyer, certificate)))

    return buy


@pytest.mark.parametrize("remembered", [date(2026, 6, 28), date(2026, 7, 3)])
def test_a_sale_may_be_recorded_again_a_few_days_out(certificate, member, bought, clock, remembered):
    with lost_in_a_restore():
        pdf = bought(certificate)
    clock("2026-08-01 12:00")
    moves.sell_at_the_desk(member, certificate, on=remembered)
    back = certificate_recover(actor=member, content=pdf)
    assert (entry(back).is_valid, back.boat.falls.count()) == (True, 1)


def test_a_buyer_who_has_registered_her_again_gets_one_record(owner, member, bought, clock):
    with lost_in_a_restore():
        pdf = bought(certify(owner, member))
    clock("2026-08-01 12:00")
    again, told = certify(buyer := office.person("buyer"), member), []
    back = certificate_recover(actor=member, content=pdf, weigh=told.extend)
    assert ("changed hands on 1 July" in " ".join(told), "owner’s address afterwards" in told[-1]) == (True, True)
    contact_correct(actor=member, ownership=back.boat.current_ownership(), word=moves.WORD, email=buyer.email)
    moves.merge(member, again.boat, back.boat)
    assert [held.number for held in register.search()] == [again.number]
