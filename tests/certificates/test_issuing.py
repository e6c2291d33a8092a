"""What a certificate and its line in the register say, and what one carries over to the next."""

from datetime import date

import pytest
from django.utils import timezone

from accounts.calendar import day_of, start_of, today
from accounts.models import User
from boats.declarations import declaration_start, open_declaration
from boats.models import Boat, Declaration
from boats.ownership import boat_create
from certificates.amending import certificate_correct
from certificates.issuing import certificates_invalidate, compact_json, current_certificate, expiry, next_number
from certificates.models import NEVER, Cause, Fall
from jauge import jobs
from jauge.demo.cast import declare, submit, validate
from tests.support.cases import ketch, sloop
from tests.support.moves import (
    JCH,
    WORD,
    also_under,
    bring_in,
    correct,
    fresh,
    invalidate,
    report_altered,
    undo,
    uphold,
)
from tests.support.office import certify, change, entry, inspect, person
from tests.support.traces import record, traces

pytestmark = pytest.mark.usefixtures("clock", "every_rule")


def test_the_released_way_to_invalidate_still_does(certificate, member):
    about = {"cause": Cause.NON_COMPLIANCE, "effective_at": timezone.now(), "reason": "Seen"}
    assert certificates_invalidate(actor=member, boat=certificate.boat, rules=[certificate.rule], **about) == [
        entry(certificate)
    ]
    assert Fall.objects.values("actor", *about).get() == {"actor": member.pk, **about}
    assert not entry(certificate).was_restored


def test_a_renewal_carries_over_her_validator_her_old_number_and_her_marks(owner, member, measurer, clock, signing_key):
    declaration = declare(owner, sloop())
    Declaration.objects.update(old_number="3-050-1")
    first = validate(member, declaration)
    second = validate(member, change(owner, first, work="none", bh=2.3))
    inspect(measurer, second, {"lh": "6.99"})
    User.objects.filter(pk=member.pk).update(name="Renamed")
    User.objects.filter(pk=owner.pk).update(language="es")
    clock("2027-02-15 08:00")
    jobs.daily()
    renewed = second.next
    assert (renewed.validator_name, renewed.old_number, renewed.language) == (member.name, "3-050-1", "es")
    assert (entry(renewed).is_verified, renewed.measurer_name, entry(second).is_void) == (True, "", False)


def test_a_certificate_that_keeps_its_name_leaves_the_boat_s_alone(certificate, member):
    Boat.objects.update(name="Renamed under another rule")
    correct(member, certificate, sail_number="FRA 2")
    assert Boat.objects.values_list("name", "sail_number").get() == ("Renamed under another rule", "FRA 2")


def test_stored_json_is_compact_readable_and_finite():
    assert compact_json({"é": [1, 2]}) == '{"é":[1,2]}'
    with pytest.raises(ValueError, match="range"):
        compact_json(float("nan"))


def test_a_first_certificate_and_its_line(owner, member, settings):
    settings.JAUGE_AUTHORITY = "Test office"
    User.objects.filter(pk=owner.pk).update(language="es")
    with traces() as left:
        issued = certify(owner, member, ketch(designer="Mylne"))
    line = entry(issued)
    assert (issued.authority, issued.language, issued.valid_until) == ("Test office", "es", date(2027, 3, 1))
    assert (line.edition, line.valid_until, line.ends_at) == ("2025", date(2027, 3, 1), start_of(date(2027, 3, 2)))
    assert (bytes.fromhex(line.sort_key), line.sail_key) == (b"eloiseii", "fra1489")
    assert line.search.split() == ["eloiseii", "fra1489", "mylne", "jch20260001"]
    assert left.audit[-1] == record(member, "Issued a certificate", issued.boat, about=issued)
    assert fresh(issued.boat).is_public


def test_numbers_run_on_in_each_series(db):
    assert [next_number(prefix) for prefix in "AAB"] == ["A-0001", "A-0002", "B-0001"]


def test_a_certificate_with_no_last_day_never_expires():
    assert expiry(None) == NEVER


def test_each_boat_has_her_own_latest(certificate, owner, member):
    other, later = certify(owner, member, sloop()), correct(member, certificate, bh=3.2)
    assert [current_certificate(c.boat_id, JCH) for c in (certificate, other)] == [later, other]
    assert (fresh(later).previous, fresh(other).previous) == (certificate, None)


def test_with_no_owner_it_is_in_the_office_s_language_whoever_declared_her(member, settings):
    settings.LANGUAGE_CODE = "es"
    typist = person("typist", is_council=True, language="fr")
    held = boat_create(actor=typist, owner=None, name="Moustique")
    draft = declaration_start(actor=typist, ownership=held, rule=JCH, draft=sloop(), word=WORD)
    assert validate(member, submit(typist, draft)).language == "es"


def test_only_a_measurer_who_signed_is_named_and_a_correction_keeps_him(certificate, owner, member, measurer, clock):
    sns = validate(
        member,
        also_under("sns15", certificate, owner, member, measurer, measured_on="2026-06-01", weighed_on="2026-06-01"),
    )
    assert (sns.measurer_name, sns.valid_from) == (measurer.name, start_of(date(2026, 6, 1)))
    User.objects.filter(pk=measurer.pk).update(name="Renamed")
    corrected = correct(member, fresh(sns), club="Another")
    assert (corrected.measurer_name, corrected.valid_from) == (measurer.name, timezone.now())
    uphold(member, inspect(measurer, certificate, {"lwl": "9.4"}))
    attested = validate(member, submit(owner, open_declaration(certificate.declaration.ownership, JCH)))
    assert attested.measurer_name == ""


def test_she_takes_a_new_name_and_loses_a_sail_number(certificate, member):
    raw = ketch(name="Renamed", sail_number=None)
    certificate_correct(actor=member, certificate=certificate, raw=raw, reason="Slip")
    assert Boat.objects.values_list("name", "sail_number").get() == ("Renamed", "")


def test_a_line_says_how_it_ends(certificate, member, clock):
    def ends(held):
        line = entry(held)
        return day_of(line.ends_at), line.ends_as, line.is_void, line.was_restored

    clock("2026-07-01 10:00")
    later = correct(member, certificate, bh=3.2)
    clock("2026-08-01 10:00")
    invalidate(member, later)
    assert ends(certificate) == (date(2026, 7, 1), "superseded", False, False)
    assert ends(later) == (date(2026, 8, 1), "invalidated", True, False)
    undo(member)
    assert ends(later) == (date(2027, 3, 2), "expired", False, True)


def test_an_ending_on_the_day_after_its_last_leaves_it_expired(certificate, member, clock):
    clock("2027-03-02 10:00")
    invalidate(member, certificate, today())
    assert (entry(certificate).ends_as, entry(certificate).is_void) == ("expired", True)


def test_listeners_hear_only_of_an_ending_that_takes_time_away(certificate, owner, member, clock, monkeypatch):
    heard = []
    monkeypatch.setattr("certificates.issuing.ending_listeners", [heard.append])
    invalidate(member, certificate)
    clock("2026-07-01 10:00")
    report_altered(owner, certificate)
    assert [ending.cause for ending in heard] == ["non_compliance"]


def test_a_fall_names_what_it_ends_under_each_rule(certificate, owner, member, measurer, clock):
    clock("2026-07-01 10:00")
    second = correct(member, certificate, bh=3.2)
    clock("2026-08-01 10:00")
    third = correct(member, second, bh=3.3)
    other = validate(
        member, also_under("off_soundings", certificate, owner, member, measurer, measured_on="2026-07-01")
    )
    also_under("sns15", certificate, owner, member, measurer)
    with traces() as left:
        report_altered(owner, certificate, on=date(2026, 7, 15))
    fall, boat = Fall.objects.get(), certificate.boat
    assert fall.latest == {"jch": third.pk, "off_soundings": other.pk, "sns15": None}
    assert {ending.certificate for ending in fall.endings.all()} == {second, third, other}
    assert left.audit[:3] == [
        record(owner, "Invalidated a certificate", boat, "A longer boom", about=ended)
        for ended in (second, third, other)
    ]


def test_a_new_certificate_leaves_no_ending_on_one_that_ran_out_as_it_began(certificate, owner, member, clock):
    clock("2027-03-02 00:00")
    validate(member, change(owner, certificate))
    assert not certificate.endings.exists()


def test_a_measurement_never_starts_before_the_last_certificate_fell(certificate, owner, member, measurer, clock):
    first = validate(member, also_under("sns15", certificate, owner, member, measurer))
    clock("2026-07-01 10:00")
    second = also_under("sns15", certificate, owner, member, measurer)
    clock("2026-07-10 10:00")
    invalidate(member, first)
    assert validate(member, second).valid_from == timezone.now() == entry(first).ends_at


def test_a_new_declaration_carries_over_no_validator(certificate, owner):
    colleague = person("colleague", is_council=True)
    assert validate(colleague, change(owner, certificate, name="Renamed")).validator_name == colleague.name


def test_an_import_keeps_the_year_in_which_it_was_attested(member):
    bring_in(member, ketch(attested_year=2024))
    assert validate(member, Declaration.objects.get()).attested_year == 2024


def test_a_fall_leaves_out_a_certificate_that_had_expired_before_it(certificate, owner, member, clock):
    clock("2027-05-01 10:00")
    later = validate(member, change(owner, certificate))
    invalidate(member, later, date(2027, 4, 1))
    assert [ending.certificate for ending in Fall.objects.get().endings.all()] == [later]
