"""What each record says of who did what, and what one certificate carries over to the next."""

from datetime import date

import pytest
from django.utils import timezone

from accounts.errors import Refusal
from accounts.models import AuditRecord, User
from boats.models import Boat, Declaration
from certificates import changes
from certificates.amending import certificate_invalidate
from certificates.issuing import certificates_invalidate, compact_json
from certificates.models import Cause, Fall
from certificates.reviewing import declaration_validate, review_of
from jauge import jobs
from jauge.demo.cast import declare, validate
from tests.support.cases import sloop
from tests.support.moves import (
    correct,
)
from tests.support.office import certify, change, draft_change, entry, inspect, person


def test_a_correction_and_an_invalidation_name_their_author_and_reason(certificate):
    colleague = person("colleague", is_council=True)
    corrected = correct(colleague, certificate, bh=3.2)
    assert corrected.validator_name == colleague.name
    certificate_invalidate(actor=colleague, certificate=corrected, reason="Too light")
    assert [c.endings.values_list("actor", "reason").get() for c in (certificate, corrected)] == [
        (colleague.pk, "Slip"),
        (colleague.pk, "Too light"),
    ]
    assert Fall.objects.values_list("actor", "reason").get() == (colleague.pk, "Too light")
    assert AuditRecord.objects.filter(action="Issued a certificate", actor=colleague, reason="Slip").exists()


def test_a_future_invalidation_is_refused_on_its_field(certificate, member):
    with pytest.raises(Refusal) as refusal:
        certificate_invalidate(actor=member, certificate=certificate, reason="x", since=date(2030, 1, 1))
    assert refusal.value.field == "since"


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


def test_a_correction_moves_a_draft_s_base_and_its_measurer_s_values(certificate, owner, member):
    draft = draft_change(owner, certificate, club="New")
    Declaration.objects.filter(pk=draft.pk).update(measured=certificate.data | {"lh": 10.6})
    corrected = correct(member, certificate, bh=3.2)
    draft.refresh_from_db()
    assert (draft.base, draft.measured["lh"], draft.measured["bh"]) == (corrected, 10.6, 3.2)


def test_planned_work_that_a_correction_makes_needless_goes_back_to_the_council(certificate, owner, member):
    planned = change(owner, certificate, work="planned", propeller="none")
    declaration_validate(actor=member, declaration=planned, seen=review_of(planned).seen)
    correct(member, certificate, propeller="none")
    planned.refresh_from_db()
    assert (planned.work, planned.status) == ("", "submitted")
    assert AuditRecord.objects.filter(action="Submitted a declaration").latest("pk").actor == member


def test_minor_changes_are_counted_for_one_boat_and_one_season(certificate, owner, member):
    other = certify(owner, member, sloop())
    validate(member, change(owner, certificate, work="none", propeller="none"))
    assert [changes.minor_changes_left(*asked) for asked in ([certificate], [certificate, 2027], [other])] == [1, 2, 2]
    next_years = change(owner, certificate.next, work="planned", mast_change_year=2027)
    assert review_of(next_years).change.minor_changes_left == 2


def test_a_certificate_that_keeps_its_name_leaves_the_boat_s_alone(certificate, member):
    Boat.objects.update(name="Renamed under another rule")
    correct(member, certificate, sail_number="FRA 2")
    assert Boat.objects.values_list("name", "sail_number").get() == ("Renamed under another rule", "FRA 2")


def test_stored_json_is_compact_readable_and_finite():
    assert compact_json({"é": [1, 2]}) == '{"é":[1,2]}'
    with pytest.raises(ValueError, match="range"):
        compact_json(float("nan"))


def test_an_approval_does_not_depend_on_the_order_of_keys(certificate, owner):
    review = review_of(change(owner, certificate, work="planned", propeller="none"))
    basis = review.basis
    review.now.data["name"] = review.now.data.pop("name")
    assert review.basis == basis
