"""Replying to a report that is not compliant, and ruling on it."""

import pytest

from accounts.errors import Refusal
from boats.declarations import open_declaration
from boats.ownership import claim_open
from certificates.models import Fall
from certificates.sales import claim_decide
from jauge.demo.cast import validate
from measurers import rulings
from measurers.visits import measurement_start, visit_ask
from tests.support.moves import JCH, also_under, by_post, correct, fresh, uphold
from tests.support.office import appoint, change, entry, inspect, person
from tests.support.traces import record, traces

pytestmark = pytest.mark.usefixtures("clock", "every_rule")


@pytest.fixture
def report(certificate, measurer):
    return inspect(measurer, certificate, {"lwl": "9.4"})


def test_only_a_failed_report_with_no_ruling_waits(report, certificate, member, measurer):
    inspect(measurer, certificate, {"lh": "10.51"})
    assert list(rulings.awaiting_ruling()) == [report]
    uphold(member, report)
    assert list(rulings.awaiting_ruling()) == []


def test_a_reply_goes_to_the_council(report, certificate, owner, member):
    with traces() as left:
        assert rulings.report_reply(actor=owner, report=report, text="She was laden").text == "She was laden"
    assert left.audit == [record(owner, "Replied to an inspection", certificate.boat, about=report)]
    [mail] = left.mail
    assert (mail.to, mail.subject) == (member.email, "Éloïse II: the owner has replied")
    assert mail.path == report.inspection.get_absolute_url()


@pytest.mark.parametrize(("is_upheld", "word"), [(True, "upheld"), (False, "dismissed")])
def test_a_ruling_is_recorded_and_told(report, certificate, owner, member, measurer, is_upheld, word):
    with traces() as left:
        assert rulings.report_rule(actor=member, report=report, is_upheld=is_upheld, reason="Lead").reason == "Lead"
    assert left.audit[-1] == record(member, f"{word.title()} an inspection", certificate.boat, "Lead", about=report)
    assert {entry.actor for entry in left.audit} == {member}
    told = f"Éloïse II: the inspection is {word}", "The council writes: Lead", report.inspection.get_absolute_url()
    assert left.mail[-2:] == [(measurer.email, *told), (owner.email, *told)]
    assert [mail.subject for mail in left.mail[:-2]] == ["Éloïse II: her certificate is invalidated"] * is_upheld
    assert list(Fall.objects.values_list("actor", "reason")) == [(member.pk, "Lead")] * is_upheld


@pytest.mark.parametrize("changes", [None, {"name": "Renamed"}])
def test_the_measurer_s_values_are_offered_in_a_new_or_her_open_declaration(
    report, certificate, owner, member, changes
):
    if changes:
        change(owner, certificate, **changes)
    uphold(member, report)
    offered = open_declaration(certificate.declaration.ownership, JCH)
    measured = certificate.data | {"lwl": 9.4}
    assert (offered.measured, offered.draft) == (measured, measured | (changes or {}))


def test_a_measurer_s_work_under_way_is_left_alone(report, certificate, owner, member, measurer):
    ownership = certificate.declaration.ownership
    visit = visit_ask(actor=owner, ownership=ownership, rule=JCH, message="Please", purpose="measure")
    under_way = measurement_start(actor=measurer, visit=visit)
    uphold(member, report)
    assert (fresh(under_way).draft["lwl"], fresh(under_way).measured) == (9.02, None)


def test_a_broken_limit_ends_her_certificate_even_within_the_tolerance(certificate, owner, member, measurer):
    sns = validate(member, also_under("sns15", certificate, owner, member, measurer, boom_height=0.45))
    report = inspect(measurer, sns, {"boom_height": "0.449"})
    assert (report.readings[0]["within"], report.is_compliant) == (True, False)
    uphold(member, report)
    assert not entry(sns).is_valid


def test_work_done_before_the_inspection_does_not_excuse_a_wrong_correction(certificate, owner, member, measurer):
    altered = validate(
        member, change(owner, validate(member, change(owner, certificate, winches=False)), propeller="none")
    )
    report = inspect(measurer, altered, {"lwl": "9.4"})
    still_wrong = correct(member, altered, lwl=9.2)
    uphold(member, report)
    assert not entry(still_wrong).is_valid


def test_one_who_once_inspected_her_can_decide_a_claim_or_anothers_report(certificate, member, measurer, outsider):
    inspect(appoint(member, member), certificate, {"lh": "10.51"})
    uphold(member, inspect(measurer, certificate, {"lwl": "9.4"}))
    claim = claim_open(actor=outsider, boat=certificate.boat, sold_on=None, message="Mine")
    claim_decide(actor=member, claim=claim, granted=True, reason="Hers")
    with pytest.raises(Refusal, match="already been decided"):
        claim_decide(actor=member, claim=claim, granted=True, reason="Hers")


def test_a_broken_limit_that_has_been_put_right_ends_nothing(certificate, owner, member, measurer):
    sns = validate(member, also_under("sns15", certificate, owner, member, measurer, boom_height=0.45))
    report = inspect(measurer, sns, {"boom_height": "0.449"})
    raised = correct(member, fresh(sns), boom_height=0.5)
    uphold(member, report)
    assert entry(raised).is_valid


def test_work_under_another_rule_excuses_nothing(certificate, owner, member, measurer):
    sns = validate(member, also_under("sns15", certificate, owner, member, measurer))
    report = inspect(measurer, sns, {"weight": "0.78"})
    validate(member, change(owner, certificate, propeller="none"))
    still_wrong = correct(member, fresh(sns), weight=0.819)
    uphold(member, report)
    assert not entry(still_wrong).is_valid


def test_a_member_who_only_typed_her_declaration_can_rule_on_a_colleague_s_report(member):
    typed = by_post(member)
    uphold(member, inspect(appoint(member, person("colleague", is_council=True)), typed, {"lwl": "6.5"}))
    assert not entry(typed).is_valid
