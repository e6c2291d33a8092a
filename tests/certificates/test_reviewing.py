"""Each of the council's decisions: what it writes, and who hears of it."""

from datetime import date

import pytest
from django.urls import reverse

from accounts.calendar import start_of, today
from accounts.models import User
from boats.models import Declaration, Remark, Series
from certificates.models import Fall
from certificates.reviewing import (
    change_reclassify,
    declaration_adjust,
    declaration_mend,
    declaration_refuse,
    declaration_return,
    declaration_validate,
    may_be_mended,
    queue,
    review_of,
)
from certificates.submitting import alteration_report
from jauge.demo.cast import declare, validate
from tests.support.cases import sloop
from tests.support.moves import JCH, WORD, also_under, bring_in, by_post, decide, fresh, invalidate, publish
from tests.support.office import change, person
from tests.support.traces import record, refused, traces

pytestmark = pytest.mark.usefixtures("clock", "every_rule")


def test_an_approval_does_not_depend_on_the_order_of_keys(certificate, owner):
    review = review_of(change(owner, certificate, work="planned", propeller="none"))
    basis = review.basis
    review.now.data["name"] = review.now.data.pop("name")
    assert review.basis == basis


def judge(service, member, declaration, **terms):
    with traces() as left:
        service(actor=member, declaration=declaration, seen=review_of(fresh(declaration)).seen, **terms)
    return left


def page_of(declaration):
    return reverse("declaration", args=[declaration.pk])


def test_a_submission_goes_to_the_members_who_may_review_it(member):
    colleague = person("colleague", is_council=True)
    with traces() as left:
        his = declare(member, sloop())
    assert left.audit[-1] == record(member, "Submitted a declaration", his.boat)
    text = "Moustique: a declaration to review", "It is waiting in the queue."
    assert left.mail == [(colleague.email, *text, reverse("review", args=[his.pk]))]
    assert fresh(his).revision == 2


def test_listeners_hear_who_submitted_or_returned_it(owner, member, monkeypatch):
    heard = []
    monkeypatch.setattr(
        "certificates.reviewing.declaration_listeners", [lambda actor, moved: heard.append((actor, moved.status))]
    )
    judge(declaration_return, member, declare(owner, sloop()), reason="Check her beam")
    assert heard == [(owner, "submitted"), (member, "returned")]


def test_the_queue_goes_by_submission_and_then_by_creation(owner, clock):
    first, second, third = (declare(owner, sloop(name=name)) for name in "ABC")
    for declaration, created, submitted in ((first, 3, 1), (second, 2, 2), (third, 1, 2)):
        days = {"created_at": start_of(date(2026, 5, created)), "submitted_at": start_of(date(2026, 6, submitted))}
        Declaration.objects.filter(pk=declaration.pk).update(**days)
    assert list(queue()) == [first, third, second]


def test_a_page_is_stale_once_the_edition_has_changed(owner, member):
    waiting = declare(owner, sloop())
    seen = review_of(waiting).seen
    publish(member)
    with refused("has changed since"):
        declaration_validate(actor=member, declaration=waiting, seen=seen)


def test_validation_tells_the_owner_and_numbers_her_minor_changes(certificate, owner, member):
    left = judge(declaration_validate, member, change(owner, certificate, work="none", propeller="none"))
    first = fresh(certificate).next
    assert left.audit == [record(member, "Issued a certificate", certificate.boat, about=first)]
    assert [(mail.to, mail.path) for mail in left.mail] == [(owner.email, first.get_absolute_url())]
    renamed = validate(member, change(owner, first, name="Renamed"))
    second = validate(member, change(owner, renamed, work="none", propeller="folding"))
    assert [issued.minor_change for issued in (first, renamed, second)] == [1, None, 2]
    assert not Remark.objects.exists()


def test_a_lone_member_who_validates_her_own_typing_is_on_record(member):
    with traces() as left:
        issued = by_post(member)
    heading = "Validated what they had typed for the owner, being the council’s only member"
    assert Remark.objects.values_list("author", "heading").get() == (member.pk, heading)
    assert record(member, heading, issued.boat) in left.audit


def test_an_approval(certificate, owner, member):
    invalidate(member, certificate)
    planned = change(owner, certificate, work="planned", propeller="none")
    left = judge(declaration_validate, member, planned)
    assert left.audit == [record(member, "Approved a planned change", certificate.boat)]
    [mail] = left.mail
    assert (mail.to, mail.subject, mail.path) == (
        owner.email,
        "Éloïse II: your planned change is approved",
        page_of(planned),
    )
    review = review_of(fresh(planned))
    assert (review.is_approved, review.falls) == (True, [Fall.objects.get()])


@pytest.mark.parametrize(
    ("service", "heading", "subject"),
    [
        (declaration_return, "Returned the declaration", "please amend your declaration"),
        (declaration_refuse, "Refused the declaration", "your declaration is refused"),
    ],
)
def test_a_return_or_a_refusal(owner, member, service, heading, subject):
    waiting = declare(owner, sloop())
    left = judge(service, member, waiting, reason="Her beam")
    assert Remark.objects.values_list("author", "heading", "text").get() == (member.pk, heading, "Her beam")
    assert left.audit == [record(member, heading, waiting.boat, "Her beam")]
    assert left.mail == [(owner.email, f"Moustique: {subject}", "The council writes: Her beam", page_of(waiting))]


def test_a_measurement_is_returned_to_its_measurer(certificate, owner, member, measurer):
    measured = also_under("off_soundings", certificate, owner, member, measurer)
    assert review_of(fresh(measured)).obstacle == ""
    User.objects.filter(pk=measurer.pk).update(is_active=False)
    assert "has left" in review_of(fresh(measured)).obstacle
    User.objects.update(is_active=True)
    left = judge(declaration_return, member, measured, reason="Her beam")
    subject = "Éloïse II: her measurement is returned to the measurer"
    assert [mail[:2] for mail in left.mail] == [(measurer.email, subject), (owner.email, subject)]


def test_a_declaration_that_rates_but_cannot_be_issued_says_why(certificate, owner, member, measurer, clock):
    measured = also_under("off_soundings", certificate, owner, member, measurer)
    clock("2029-07-01 10:00")
    assert "over three years old" in review_of(fresh(measured)).obstacle


def test_next_year_is_only_for_planned_work(certificate, owner):
    planned = change(owner, certificate, work="planned", mast_change_year=2027)
    assert review_of(fresh(planned)).obstacle == ""
    Declaration.objects.filter(pk=planned.pk).update(work="none")
    assert "2027, which only planned work" in review_of(fresh(planned)).obstacle


def test_the_council_s_values_add_up_and_only_a_hull_value_leaves_the_series(owner, member):
    series = Series.objects.create(rule="jch", name="Test series", values={"hull_type": "modern_2"}, source="Test")
    waiting = declare(owner, sloop())
    Declaration.objects.update(series=series)
    judge(declaration_adjust, member, waiting, values={"performance_class": 2}, reason="Plans")
    assert (fresh(waiting).series, fresh(waiting).draft) == (series, sloop(performance_class=2))
    judge(declaration_adjust, member, waiting, values={"hull_type": "traditional"}, reason="Plans")
    assert fresh(waiting).council_values == {"performance_class": 2, "hull_type": "traditional"}
    assert fresh(waiting).series is None


def test_the_council_mends_only_an_import_that_nobody_else_can(owner, member):
    bring_in(member, sloop())
    assert not may_be_mended(Declaration.objects.get())
    returned = decide(declaration_return, member)
    main, *others = sloop()["sails"]
    mend = {"actor": member, "declaration": returned, "revision": returned.revision, "reason": "Plans"}
    with refused("1. Mainsail"):
        declaration_mend(raw=sloop(sails=[{**main, "e": 400}, *others]), **mend)
    Declaration.objects.update(submitted_by=owner)
    assert not may_be_mended(fresh(returned))
    Declaration.objects.update(submitted_by=None)
    with traces() as left:
        declaration_mend(raw=sloop(bh=2.5, sails=[{**main, "e": 2.2}, *others]), **mend)
    assert Remark.objects.last().changes == {"bh": [2.49, 2.5]}
    assert left.audit[-1] == record(member, "Submitted a declaration", returned.boat)


def test_a_mended_import_knows_of_her_falls(member):
    bring_in(member, sloop())
    returned = decide(declaration_return, member)
    alteration_report(
        actor=member, ownership=returned.ownership, rule=JCH, altered_on=today(), reason="A boom", word=WORD
    )
    declaration_mend(actor=member, declaration=returned, revision=returned.revision, raw=sloop(bh=2.5), reason="Plans")
    assert fresh(returned).falls_known == [Fall.objects.get().pk]


def test_a_reclassified_change_takes_and_loses_its_years(certificate, owner, member):
    years = {"major_change_design_year": 2025, "major_change_launch_year": 2026}
    changed = change(owner, certificate, propeller="none")
    for _both_ways in range(2):
        judge(change_reclassify, member, changed, values=years, reason="Plans")
    assert list(Remark.objects.values_list("heading", "changes")) == [
        ("Classed the change as major", {key: [None, year] for key, year in years.items()}),
        ("Classed the change as minor", {key: [year, None] for key, year in years.items()}),
    ]
