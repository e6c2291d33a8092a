"""Invalidating and correcting a certificate."""

from datetime import date

import pytest

from accounts.calendar import start_of
from accounts.models import AuditRecord
from boats.declarations import declaration_withdraw
from boats.models import Declaration
from certificates.amending import certificate_invalidate
from certificates.models import Fall
from certificates.reviewing import declaration_validate, review_of
from jauge.demo.cast import validate
from tests.support.moves import also_under, approve, correct, fresh, invalidate, publish, sell
from tests.support.office import appoint, certify, change, draft_change, entry, person
from tests.support.traces import refused

pytestmark = pytest.mark.usefixtures("clock", "every_rule")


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


def test_an_invalidation_runs_from_the_start_of_a_past_day(certificate, member, clock):
    clock("2026-07-01 10:00")
    with refused("future", "since"):
        invalidate(member, certificate, date(2026, 7, 2))
    invalidate(member, certificate, date(2026, 6, 20))
    assert entry(certificate).ends_at == start_of(date(2026, 6, 20))


def test_a_former_owner_on_the_council_does_not_judge_the_certificate_that_was_his(member, outsider, measurer):
    colleague = person("colleague", is_council=True)
    his = certify(member, colleague)
    survives = validate(colleague, also_under("off_soundings", his, member, colleague, measurer))
    Declaration.objects.filter(pk=survives.declaration_id).update(submitted_by=member)
    sell(member, his, outsider)
    with refused("own boat"):
        invalidate(member, fresh(survives))


def test_a_measurement_that_came_to_nothing_bars_nobody(certificate, owner, member):
    both = appoint(member, person("both", is_council=True))
    declaration_withdraw(actor=both, declaration=also_under("off_soundings", certificate, owner, member, both))
    assert correct(both, certificate, bh=3.2).validated_by == both


def test_a_correction_is_rated_for_the_certificate_s_own_season(certificate, member, clock):
    clock("2027-01-10 10:00")
    publish(member, first_season=2027)
    corrected = correct(member, certificate, bh=3.2)
    assert (corrected.season, corrected.edition) == (2026, certificate.edition)


def test_an_approval_survives_the_correction_of_another_value(certificate, owner, member):
    planned = approve(member, change(owner, certificate, work="planned", propeller="none"))
    correct(member, certificate, bh=3.2)
    assert review_of(fresh(planned)).is_approved
