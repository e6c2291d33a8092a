"""Submitting a declaration, confirming planned work and reporting an alteration."""

from datetime import date

import pytest
from django.urls import reverse

from accounts.calendar import today
from boats.declarations import declaration_withdraw
from boats.models import Ownership
from certificates.changes import classify
from certificates.models import Fall
from certificates.submitting import alteration_report, asks_about_work, declaration_begin, work_confirm
from jauge.demo.cast import declare, submit, validate
from tests.support.cases import ketch
from tests.support.moves import JCH, WORD, approve, fresh, invalidate, publish, report_altered
from tests.support.office import change, draft_change
from tests.support.traces import record, refused, traces

pytestmark = pytest.mark.usefixtures("clock", "every_rule")


@pytest.mark.parametrize(("work", "kept"), [("done", date(2026, 6, 10)), ("none", None), ("planned", None)])
def test_only_work_that_is_done_has_a_day(certificate, owner, work, kept):
    with traces() as left:
        declared = fresh(change(owner, certificate, work=work, propeller="none"))
    assert (declared.work, declared.altered_on) == (work, kept)
    assert declared.falls_known == [fall.pk for fall in Fall.objects.all()]
    assert left.audit[-1] == record(owner, "Submitted a declaration", certificate.boat)


def test_a_year_to_come_is_refused_unless_the_work_is_planned(certificate, owner):
    with refused("only planned work"):
        change(owner, certificate, work="none", mast_change_year=2027)


def test_next_year_s_work_is_not_held_to_this_year_s_limit(certificate, owner, member):
    for propeller in ("none", "folding"):
        certificate = validate(member, change(owner, certificate, work="none", propeller=propeller))
    assert change(owner, certificate, work="planned", mast_change_year=2027).status == "submitted"


def test_a_refusal_names_the_sail(certificate, owner):
    main, *others = certificate.data["sails"]
    with refused("1. Mainsail"):
        change(owner, certificate, sails=[{**main, "mae": 900}, *others])


@pytest.mark.parametrize(
    ("fall", "measured", "is_asked"),
    [("alteration", {"bh": 3.2}, True), ("alteration", {"club": "New"}, False), ("invalidation", {"bh": 3.2}, False)],
)
def test_a_measurer_s_figures_are_work_only_after_an_alteration(certificate, owner, member, fall, measured, is_asked):
    report_altered(owner, certificate) if fall == "alteration" else invalidate(member, certificate)
    draft = draft_change(owner, certificate, **measured)
    draft.measured = draft.draft
    assert asks_about_work(draft, classify(draft, draft.draft)) == is_asked


def test_the_receipt_repeats_her_rating_and_her_answers(owner):
    with traces() as left:
        declared = declare(owner, ketch(), sends_receipt=True)
    [mail] = left.mail
    assert (mail.to, mail.subject) == (owner.email, "Éloïse II: we have your declaration")
    assert mail.path == reverse("declaration", args=[declared.pk])
    assert [figure for figure in ("0.7294", "10.51", "9.06") if figure not in mail.text] == []


def test_the_receipt_is_for_its_writer_or_for_the_owner_on_whose_word_it_was_typed(
    certificate, owner, member, outsider
):
    ownership = certificate.declaration.ownership
    Ownership.objects.update(representative=outsider)
    for actor, word, readers in ((outsider, None, {outsider}), (member, WORD, {owner, outsider})):
        draft = declaration_begin(actor=actor, ownership=ownership, rule=JCH, word=word)
        with traces() as left:
            submit(actor, draft, sends_receipt=True)
        assert {mail.to for mail in left.mail if "we have" in mail.subject} == {reader.email for reader in readers}
        declaration_withdraw(actor=owner, declaration=draft)


@pytest.mark.parametrize("has_lapsed", [False, True])
def test_confirming_work_is_the_owner_s_act(certificate, owner, member, has_lapsed):
    planned = approve(member, change(owner, certificate, work="planned", propeller="none"))
    if has_lapsed:
        publish(member)
    with traces() as left:
        work_confirm(actor=owner, declaration=planned, altered_on=today())
    assert left.audit[-1][:2] == (owner, "Submitted a declaration" if has_lapsed else "Issued a certificate")


def test_the_council_reports_an_alteration_on_an_owner_s_word_and_from_any_day(certificate, owner, member):
    ownership, boat = certificate.declaration.ownership, certificate.boat
    with traces() as left:
        alteration_report(
            actor=member, ownership=ownership, rule=JCH, altered_on=date(2020, 1, 1), reason="A boom", word=WORD
        )
    assert left.audit[0] == record(member, "Reported an alteration for an owner", boat, person=owner)
    assert left.audit[-1] == record(member, "Reported an alteration", boat, "A boom")
    assert ownership.instructions.get().given_by == WORD.given_by
