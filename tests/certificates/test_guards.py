"""Each service refuses by itself, whatever its page has already checked."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.db import transaction

from accounts.calendar import day_of, today
from accounts.errors import Refusal
from boats.models import OPEN, Declaration, Ownership
from boats.ownership import claim_open, representative_name
from certificates.amending import certificate_invalidate
from certificates.changes import classify
from certificates.fleet import importing
from certificates.models import Fall
from certificates.previews import edition_publish
from certificates.reviewing import (
    change_reclassify,
    declaration_adjust,
    declaration_mend,
    declaration_return,
    declaration_validate,
    review_of,
)
from certificates.sales import claim_decide, sale_record
from certificates.seasons import editions_reissue, season_open
from certificates.submitting import alteration_report, declaration_submit, work_confirm
from jauge.demo.cast import declare, submit, validate
from measurers import rulings
from rules.core.compare import with_values
from rules.drafting import edition_draft
from tests.support.cases import ketch, sloop
from tests.support.moves import (
    also_under,
    approve,
    bring_in,
    correct,
    decide,
    fresh,
    receive,
    report_altered,
    sell,
    settle,
    uphold,
)
from tests.support.office import appoint, certify, change, draft_change, entry, inspect, person

pytestmark = pytest.mark.usefixtures("every_rule")


def test_an_outsider_can_do_none_of_it(certificate, owner, member, measurer, outsider):
    ownership, report = certificate.declaration.ownership, inspect(measurer, certificate, {"lwl": "9.4"})
    claim = claim_open(actor=person("claimant"), boat=certificate.boat, sold_on=None, message="Mine")
    planned = approve(member, change(owner, certificate, work="planned", propeller="none"))
    waiting, file = declare(owner, sloop()), settle(receive(member, sloop(name="Imported")))
    for service, terms in (
        (certificate_invalidate, {"certificate": certificate, "reason": "No"}),
        (claim_decide, {"claim": claim, "granted": True, "reason": "Yes"}),
        (declaration_validate, {"declaration": waiting, "seen": review_of(waiting).seen}),
        (declaration_mend, {"declaration": waiting, "revision": 2, "raw": sloop(), "reason": "Slip"}),
        (work_confirm, {"declaration": planned, "altered_on": today()}),
        (alteration_report, {"ownership": ownership, "rule": certificate.rule, "altered_on": today(), "reason": "A"}),
        (rulings.report_reply, {"report": report, "text": "No"}),
        (season_open, {"year": 2026}),
        (importing.fleet_file_receive, {"name": "a", "content": b"a"}),
        (importing.fleet_import, {"file": file}),
        (importing.fleet_retry, {"file": file}),
    ):
        with pytest.raises(PermissionDenied):
            service(actor=outsider, **terms)


def test_a_decision_needs_a_reason(certificate, owner, member, outsider):
    claim = claim_open(actor=outsider, boat=certificate.boat, sold_on=None, message="Mine")
    waiting = declare(owner, sloop())
    for service, terms in (
        (claim_decide, {"claim": claim, "granted": True}),
        (declaration_return, {"declaration": waiting, "seen": review_of(waiting).seen}),
    ):
        with pytest.raises(Refusal, match="Give a reason"):
            service(actor=member, reason=" ", **terms)


def test_nobody_judges_where_they_have_a_stake(clock, owner, member, measurer):
    other = person("other", is_council=True)
    own, hers = certify(member, other), certify(owner, other, sloop())
    by_him = claim_open(actor=member, boat=hers.boat, sold_on=None, message="Mine")
    against_him = claim_open(actor=owner, boat=own.boat, sold_on=None, message="Mine")
    report = inspect(appoint(other, member), hers, {"bh": "2.9"})
    represented = certify(owner, other, sloop(name="Represented"))
    representative_name(actor=owner, ownership=represented.declaration.ownership, email=member.email)
    for judge in (
        lambda: certificate_invalidate(actor=member, certificate=represented, reason="Mine"),
        lambda: claim_decide(actor=member, claim=by_him, granted=True, reason="Mine"),
        lambda: claim_decide(actor=member, claim=against_him, granted=False, reason="Mine"),
        lambda: uphold(member, report),
    ):
        with pytest.raises(Refusal, match="own boat"):
            judge()


def test_one_who_measured_her_under_another_rule_leaves_her_to_another(certificate, owner, member):
    both = appoint(member, person("both", is_council=True))
    also_under("off_soundings", certificate, owner, member, both)
    with pytest.raises(Refusal, match="own measurements"):
        certificate_invalidate(actor=both, certificate=certificate, reason="Mine")


def test_what_cannot_be_invalidated_or_corrected(certificate, owner, member, measurer):
    with pytest.raises(Refusal, match="future"):
        certificate_invalidate(actor=member, certificate=certificate, reason="A", since=date(2026, 6, 11))
    with pytest.raises(Refusal, match="too much"):
        correct(member, certificate, lwl=11)
    sns = validate(member, also_under("sns15", certificate, owner, member, measurer))
    for values, refusal in (({"weight": 0.6}, "cannot be certified"), ({"measured_on": "2026-06-11"}, "future")):
        with pytest.raises(Refusal, match=refusal):
            correct(member, sns, **values)
    later = correct(member, certificate, bh=3.2)
    with pytest.raises(Refusal, match="newer certificate"):
        certificate_invalidate(actor=member, certificate=certificate, reason="A")
    certificate_invalidate(actor=member, certificate=later, reason="A")
    with pytest.raises(Refusal, match="already invalid"):
        certificate_invalidate(actor=member, certificate=later, reason="A")


def test_what_cannot_be_submitted(certificate, owner):
    draft = draft_change(owner, certificate, propeller="folding")
    attested = ["whole", *certificate.rule.attestations(draft.draft, certificate.rule.editions[-1])]
    sound = {"revision": draft.revision, "attested": attested, "work": "done", "altered_on": today()}
    for slip, refusal, field in (
        ({"revision": 0}, "has changed", None),
        ({"attested": attested[1:]}, "Tick each", None),
        ({"attested": attested[:-1]}, "Tick each", None),
        ({"work": ""}, "whether the work", "work"),
        ({"altered_on": None}, "Give the date", "altered_on"),
    ):
        with pytest.raises(Refusal, match=refusal) as refused:
            declaration_submit(actor=owner, declaration=draft, **sound | slip)
        assert refused.value.field == field
    with pytest.raises(Refusal, match="moved on"):
        work_confirm(actor=owner, declaration=draft, altered_on=today())


def test_the_limit_of_changes_is_checked_again_at_the_review(certificate, owner, member):
    twice = validate(member, change(owner, validate(member, change(owner, certificate, winches=False)), winches=True))
    major = change(owner, twice, te=1.5, major_change_design_year=2026, major_change_launch_year=2026)
    change_reclassify(actor=member, declaration=major, seen=review_of(major).seen, values={}, reason="A slip")
    with pytest.raises(Refusal, match="all her minor changes"):
        validate(member, major)


def test_planned_work_that_cannot_be_issued_is_not_approved(certificate, owner, member):
    planned = change(owner, certificate, work="planned", propeller="none")
    report_altered(owner, certificate)
    with pytest.raises(Refusal, match="alteration"):
        approve(member, planned)


def test_what_the_council_cannot_set(certificate, owner, member):
    renamed = change(owner, certificate, name="Renamed")
    decided = {"actor": member, "declaration": renamed, "seen": review_of(renamed).seen, "reason": "Plans"}
    for service, values, refusal in (
        (declaration_adjust, {"hull_type": "traditional"}, "Nothing has changed"),
        (declaration_adjust, {"hull_type": "ballasted_centreboard"}, "missing"),
        (change_reclassify, {}, "nothing that is rated"),
    ):
        with pytest.raises(Refusal, match=refusal):
            service(values=values, **decided)


def test_only_an_unchanged_import_of_anothers_boat_is_mended(clock, owner, member):
    bring_in(member, ketch())
    returned = decide(declaration_return, member)
    sound = {"actor": member, "declaration": returned, "revision": 2, "raw": ketch(bh=3.2), "reason": "Plans"}
    hers = declare(owner, sloop())
    for slip, refusal in (
        ({"revision": 1}, "has changed"),
        ({"raw": ketch(lwl=11)}, "too much"),
        ({"declaration": hers}, "has changed"),
    ):
        with pytest.raises(Refusal, match=refusal):
            declaration_mend(**sound | slip)
    with transaction.atomic():
        Ownership.objects.filter(owner=None).update(invited_email=member.email)
        with pytest.raises(Refusal, match="own boat"):
            declaration_mend(**sound)
        transaction.set_rollback(True)
    declaration_mend(**sound)
    assert (fresh(returned).draft["bh"], returned.remarks.last().changes) == (3.2, {"bh": [3.1, 3.2]})


@pytest.mark.parametrize(("year", "is_major"), [(2026, True), (2027, False)])
def test_the_years_of_a_major_change_serve_again_only_in_the_year_of_relaunch(
    certificate, owner, member, clock, year, is_major
):
    once = validate(
        member, change(owner, certificate, te=1.5, major_change_design_year=2025, major_change_launch_year=2026)
    )
    clock(f"{year}-07-01 10:00")
    assert classify(draft_change(owner, once), {**once.data, "te": 1.6}).lacks_major_years != is_major


def test_what_cannot_be_sold(certificate, owner, outsider, clock):
    clock("2026-08-01 10:00")
    sold = {"actor": owner, "ownership": certificate.declaration.ownership, "sold_on": date(2026, 7, 1), "email": ""}
    for slip, refusal in (({"email": owner.email}, "own address"), ({"sold_on": date(2026, 8, 2)}, "future")):
        with pytest.raises(Refusal, match=refusal):
            sale_record(**sold | slip)
    sell(owner, certificate, outsider, on=date(2026, 7, 1))
    with pytest.raises(Refusal, match="before the last sale"):
        sell(outsider, certificate, owner, on=date(2026, 6, 30))


def test_a_buyer_cannot_reach_back_before_the_sale_or_his_own_declaration(
    certificate, owner, member, measurer, outsider, clock
):
    survives = validate(member, also_under("off_soundings", certificate, owner, member, measurer))
    clock("2026-08-01 10:00")
    sell(owner, certificate, outsider, on=date(2026, 7, 1))
    his = validate(member, change(outsider, certificate, on=date(2026, 6, 20), propeller="none"))
    assert {day_of(entry(c).ends_at) for c in (certificate, survives)} == {date(2026, 7, 1)}
    with pytest.raises(Refusal, match="first declared, on 1 August"):
        report_altered(outsider, his, on=date(2026, 7, 31))


@pytest.mark.parametrize(("claimed", "ownerships"), [(None, 2), (date(2026, 7, 1), 2), (date(2026, 7, 2), 3)])
def test_a_claim_fills_the_place_that_a_sale_left(certificate, owner, member, outsider, clock, claimed, ownerships):
    clock("2026-08-01 10:00")
    sale_record(actor=owner, ownership=certificate.declaration.ownership, sold_on=date(2026, 7, 1), email="a@t.example")
    claim = claim_open(actor=outsider, boat=certificate.boat, sold_on=claimed, message="Mine")
    claim_decide(actor=member, claim=claim, granted=True, reason="Hers")
    holder = certificate.boat.current_ownership()
    assert (holder.owner, holder.invited_email, certificate.boat.ownerships.count()) == (outsider, "", ownerships)


def test_confirmed_work_ends_the_old_certificate_from_its_day(certificate, owner, member, clock):
    planned = approve(member, change(owner, certificate, work="planned", propeller="none"))
    clock("2026-08-01 10:00")
    issued = work_confirm(actor=owner, declaration=planned, altered_on=date(2026, 7, 14))
    assert (day_of(entry(certificate).ends_at), fresh(planned).altered_on) == (date(2026, 7, 14), date(2026, 7, 14))
    assert (issued.validated_by, fresh(planned).falls_reviewed) == (member, [Fall.objects.get().pk])


def test_an_edition_reissues_no_certificate_of_another_season(certificate, member, clock):
    clock("2027-01-10 10:00")
    draft = edition_draft(actor=member, base=certificate.rule.editions[-1], name="new", first_season=2027)
    edition_publish(actor=member, draft=draft, revision=1)
    assert not editions_reissue()


def test_bulk_validation_leaves_what_has_been_touched(clock, member):
    file = bring_in(member, ketch())
    imported = Declaration.objects.get()
    declaration_adjust(
        actor=member, declaration=imported, seen=review_of(imported).seen, values={"performance_class": 3}, reason="A"
    )
    assert not importing.awaiting_validation(file).exists()
    with pytest.raises(Refusal, match="moved on"):
        importing.fleet_retry(actor=member, file=file)


def test_the_sellers_inspection_opens_nothing_for_the_buyer(certificate, owner, member, measurer, outsider):
    report = inspect(measurer, certificate, {"lwl": "9.4"})
    sell(owner, certificate, outsider)
    uphold(member, report)
    assert not Declaration.objects.filter(status__in=OPEN).exists()
    assert validate(member, change(outsider, certificate)).reason == "new_owner"


def test_an_upheld_inspection_keeps_her_own_open_changes(certificate, owner, member, measurer):
    renamed = change(owner, certificate, name="Renamed")
    uphold(member, inspect(measurer, certificate, {"lwl": "9.4"}))
    assert (fresh(renamed).status, fresh(renamed).measurer) == ("draft", measurer)
    issued = validate(member, submit(owner, fresh(renamed)))
    assert (issued.reason, issued.data["name"], issued.data["lwl"]) == ("measured", "Renamed", 9.4)


@pytest.mark.parametrize("since", ["nothing", "altered", "corrected wrongly", "measured again", "sold"])
def test_which_later_certificates_an_upheld_inspection_is_about(
    certificate, owner, member, measurer, outsider, clock, since
):
    inspected = (
        validate(member, also_under("sns15", certificate, owner, member, measurer))
        if since == "measured again"
        else certificate
    )
    typed = (
        {"sails.3.hlp": "2.5"}
        if since in ("altered", "corrected wrongly")
        else {"check.marks": "failed", "check.fittings": "failed"}
    )
    report, sails = inspect(measurer, inspected, typed), with_values(certificate.data, {"sails.3.hlp": 2.8})["sails"]
    clock("2026-07-01 10:00")
    latest = {
        "nothing": lambda: certificate,
        "altered": lambda: validate(member, change(owner, certificate, sails=sails)),
        "corrected wrongly": lambda: correct(member, certificate, sails=sails),
        "measured again": lambda: validate(member, also_under("sns15", certificate, owner, member, measurer)),
        "sold": lambda: sell(owner, certificate, outsider) and validate(member, change(outsider, certificate)),
    }[since]()
    uphold(member, report)
    assert entry(latest).is_valid == (since not in ("nothing", "corrected wrongly"))
