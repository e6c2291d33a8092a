"""Merging two records of one boat, removing a record, and what can still be done to one that is closed."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from accounts.calendar import day_of
from boats.acting.instructions import contact_correct
from boats.attachments import attachment_add
from boats.declarations import declaration_start
from boats.models import Attachment, Boat, Declaration, Ownership, Post
from boats.ownership import boat_create, claim_open, invitation_resend, ownerships_of
from boats.thread.posting import post_write, unanswered
from certificates import register
from certificates.desk import listing, tidying
from jauge import auditing
from jauge.demo.cast import declare, validate
from measurers import rulings, visits
from measurers.models import Visit
from tests.support.cases import ketch, sloop
from tests.support.moves import JCH, WORD, bring_in, by_post, fresh, invalidate, merge, sell, undo, uphold
from tests.support.office import appoint, certify, change, entry, inspect, person, picture
from tests.support.traces import Record, record, refused, traces

pytestmark = pytest.mark.usefixtures("clock")


def blank(member, name="Blank", **ownership):
    held = boat_create(actor=member, owner=None, name=name)
    Ownership.objects.filter(pk=held.pk).update(**ownership)
    return fresh(held)


def test_only_the_council_tidies_and_it_gives_a_reason(owner, member, outsider):
    draft, other = declare(owner, sloop()), blank(member).boat
    for service, terms in (
        (tidying.boats_merge, {"kept": draft.boat, "double": other}),
        (tidying.boat_remove, {"boat": other}),
        (tidying.draft_remove, {"declaration": draft}),
    ):
        with pytest.raises(PermissionDenied):
            service(actor=outsider, reason="Mine", **terms)
        with refused("Give a reason", "reason"):
            service(actor=member, reason=" ", **terms)


def test_a_merge_loses_no_certificate_and_no_owner(owner, outsider, member):
    hers, his = certify(owner, member, sloop()).boat, certify(outsider, member, sloop()).boat
    nobodys, gone, fallen = blank(member).boat, blank(member).boat, certify(owner, member, sloop())
    tidying.boat_remove(actor=member, boat=gone, reason="A trial")
    invalidate(member, fallen)
    for kept, double, why in (
        (hers, his, "different owners"),
        (nobodys, hers, "no JCH"),
        (nobodys, fallen.boat, "no JCH"),
        (hers, hers, "two different"),
        (hers, gone, "two different"),
        (gone, hers, "two different"),
    ):
        with refused(why):
            merge(member, kept, double)


def test_a_member_merges_a_boat_that_he_has_inspected_but_not_his_own(certificate, member):
    his, other = boat_create(actor=member, owner=member, name="His").boat, blank(member).boat
    for kept, double in ((his, other), (other, his)):
        with refused("own boat"):
            merge(member, kept, double)
    inspect(appoint(member, member), certificate, {"lh": "10.51"})
    merge(member, certificate.boat, other)
    assert fresh(other).merged_into == certificate.boat


def test_the_record_that_is_kept_takes_all_that_the_other_had(owner, member, outsider):
    double, kept = certify(owner, member, ketch()), by_post(member, contact_name=owner.name, contact_telephone="01")
    theirs, earlier = double.declaration.ownership, blank(member).boat
    merge(member, double.boat, earlier)
    Ownership.objects.filter(pk=theirs.pk).update(representative=outsider, contact_telephone="02", contact_address="Q")
    attachment_add(actor=owner, ownership=theirs, kind="photo", file=picture())
    post_write(actor=owner, ownership=theirs, text="Is she in twice?")
    draft = change(owner, double, name="Renamed")
    claim = claim_open(actor=person("claimant"), boat=double.boat, sold_on=None, message="Mine")
    with traces() as left:
        merge(member, kept.boat, double.boat)
    ours, closed = kept.boat.current_ownership(), fresh(theirs)
    assert (ours.owner, ours.representative, ours.contact_telephone, ours.contact_address) == (
        owner,
        outsider,
        "01",
        "Q",
    )
    assert (closed.owner, closed.representative, closed.contact_telephone) == (None, None, "")
    assert (Attachment.objects.get().ownership, unanswered().get().ownership) == (ours, ours)
    assert (fresh(draft).status, fresh(claim).granted, fresh(earlier).merged_into) == ("withdrawn", False, kept.boat)
    assert [mail.subject for mail in left.mail if mail.to == "claimant@test.example"] == [
        "Éloïse II: your claim is closed"
    ]
    assert double.endings.values_list("cause", "actor", "reason").get() == ("superseded", member.pk, "Twice")
    assert left.audit == [
        Record(member, "Merged two records of a boat", "Moustique ← Éloïse II", kept.boat_id, "Twice")
    ]


def test_an_account_outranks_an_address_and_an_address_outranks_none(owner, member):
    invited, named = {"invited_email": owner.email, "contact_name": "Odile"}, {"contact_name": "ODILE"}
    for kept, double, expected in (
        ({"owner": owner}, invited, (owner, "")),
        (invited, {"owner": owner}, (owner, "")),
        (invited, named, (None, owner.email)),
        (named, invited, (None, owner.email)),
        ({}, invited, (None, owner.email)),
    ):
        held = blank(member, **kept)
        merge(member, held.boat, blank(member, **double).boat)
        assert (fresh(held).owner, fresh(held).invited_email) == expected
    with refused("different owners"):
        merge(
            member, blank(member, **invited).boat, blank(member, **invited | {"invited_email": "b@test.example"}).boat
        )


def test_only_a_boat_that_never_had_a_certificate_is_removed(
    certificate, owner, member, django_capture_on_commit_callbacks
):
    with refused("stays in the register"):
        tidying.boat_remove(actor=member, boat=certificate.boat, reason="x")
    held = boat_create(actor=owner, owner=owner, name="Trial")
    draft = declaration_start(actor=owner, ownership=held, rule=JCH, draft={})
    file = attachment_add(actor=owner, ownership=held, kind="photo", file=picture()).file
    post_write(actor=owner, ownership=held, text="Please remove her")
    with django_capture_on_commit_callbacks(execute=True), traces() as left:
        tidying.boat_remove(actor=member, boat=held.boat, reason="Only a trial")
    assert [[each.boat for each in found] for found in (listing.owned_boats(), ownerships_of(owner))] == [
        [certificate.boat]
    ] * 2
    assert (fresh(draft).status, Post.objects.count()) == ("withdrawn", 0)
    assert (Attachment.objects.count(), file.storage.exists(file.name)) == (0, False)
    assert left.audit == [record(member, "Removed a boat", held.boat, "Only a trial")]
    assert left.mail == [(owner.email, "Trial: her declaration is removed", "The council writes: Only a trial", "")]


def test_the_row_of_a_removed_boat_can_be_imported_again(member):
    bring_in(member, ketch(), sloop())
    tidying.boat_remove(actor=member, boat=Boat.objects.get(name="Moustique"), reason="Too soon")
    bring_in(member, ketch(), sloop())
    assert sorted(str(held.boat) for held in listing.owned_boats()) == ["Moustique", "Éloïse II"]


def test_the_council_withdraws_one_open_declaration(certificate, owner, member):
    renamed, other = change(owner, certificate, name="Renamed"), declare(owner, sloop())
    with traces() as left:
        tidying.draft_remove(actor=member, declaration=renamed, reason="Asked")
    assert (fresh(renamed).status, fresh(other).status) == ("withdrawn", "submitted")
    assert left.audit == [record(member, "Withdrew a declaration", certificate.boat, "Asked")]
    assert [(mail.to, mail.text) for mail in left.mail] == [(owner.email, "The council writes: Asked")]
    with refused("already been decided"):
        tidying.draft_remove(actor=member, declaration=certificate.declaration, reason="Asked")


@pytest.mark.parametrize("is_on_record", [True, False])
def test_a_withdrawal_does_not_bring_a_merged_certificate_back_beside_the_kept_one(
    certificate, owner, member, clock, signing_key, monkeypatch, is_on_record
):
    """An office may hold a merge that wrote no ending, because the certificate had already fallen."""
    kept = certify(owner, member)
    invalidate(member, certificate)
    clock("2026-07-01 10:00")
    if not is_on_record:
        monkeypatch.setattr(tidying, "entry_end", lambda *_: False)
    merge(member, kept.boat, certificate.boat)
    clock("2026-08-01 10:00")
    undo(member)
    assert [valid.number for valid in register.search()] == [kept.number]
    assert day_of(entry(certificate).ends_at) == date(2026, 7, 1)
    assert (certificate.endings.latest("pk").actor, list(auditing.faults())) == (member, [])


def test_a_merged_record_is_not_given_back_to_its_seller(certificate, owner, member, outsider, clock):
    clock("2026-07-01 10:00")
    sell(owner, certificate, outsider)
    merge(member, certify(outsider, member).boat, certificate.boat)
    with refused("merged into another"):
        undo(member)
    undo(member, right_day=date(2026, 6, 20))
    assert (day_of(entry(certificate).ends_at), ownerships_of(owner).count()) == (date(2026, 6, 20), 0)


def test_a_report_on_a_merged_record_says_the_way_on(certificate, owner, member, measurer):
    report = inspect(measurer, certificate, {"lwl": "9.4"})
    merge(member, certify(owner, member).boat, certificate.boat)
    with refused("merged into another"):
        uphold(member, report)
    assert not rulings.report_rule(actor=member, report=report, is_upheld=False, reason="Merged").is_upheld


def test_a_request_for_a_measurer_follows_a_merge_and_ends_with_a_removal(owner, member, measurer):
    kept, double, trial = (boat_create(actor=owner, owner=owner, name=name) for name in ("Kept", "Double", "Trial"))
    for held in (double, trial):
        visits.visit_ask(actor=owner, ownership=held, rule=JCH, message="Please")
    merge(member, kept.boat, double.boat)
    tidying.boat_remove(actor=member, boat=trial.boat, reason="A trial")
    assert visits.measurement_start(actor=measurer, visit=visits.open_visits().get()).boat == kept.boat


def test_a_page_left_open_cannot_bring_a_closed_record_back(owner, member, measurer):
    held = blank(member)
    visit = visits.visit_ask(actor=member, ownership=held, rule=JCH, message="Please")
    tidying.boat_remove(actor=member, boat=held.boat, reason="A trial")
    Visit.objects.update(is_open=True)
    for act in (
        lambda: visits.measurement_start(actor=measurer, visit=visit),
        lambda: visits.visit_ask(actor=member, ownership=held, rule=JCH, message="Again"),
        lambda: invitation_resend(actor=member, ownership=held, email=owner.email),
        lambda: post_write(actor=member, ownership=held, text="Hello"),
        lambda: contact_correct(actor=member, ownership=held, word=WORD, email=owner.email),
    ):
        with refused("been removed"):
            act()


def test_an_address_for_a_merged_row_goes_to_the_record_that_was_kept(member):
    bring_in(member, ketch())
    double, kept = Declaration.objects.get(), by_post(member)
    validate(member, double)
    merge(member, kept.boat, double.boat)
    bring_in(member, ketch(owner_email="hers@test.example"))
    assert Ownership.objects.exclude(invited_email="").get().boat == kept.boat


def test_a_certificate_that_ends_by_a_merge_ends_at_that_moment(certificate, owner, member):
    merge(member, certify(owner, member).boat, certificate.boat)
    assert (entry(certificate).ends_at, entry(certificate).is_current) == (timezone.now(), False)


def test_a_declaration_that_is_open_on_a_closed_record_is_never_certified(owner, member):
    waiting = declare(owner, sloop())
    Boat.objects.update(is_removed=True)
    with refused("Refuse this declaration"):
        validate(member, waiting)
