import time

import pytest
from django.db import IntegrityError, connection, transaction
from django.urls import reverse

from accounts.errors import Refusal
from boats import declarations
from boats.attachments import attachment_add
from boats.ownership import representative_name
from certificates import reviewing
from certificates.models import Certificate
from certificates.reviewing import declaration_adjust, declaration_validate, review_of
from jauge.demo.cast import declare, submit, validate
from tests.support import office
from tests.support.cases import cases, figures, ketch


@pytest.fixture
def submitted(clock, owner):
    return declare(owner, ketch())


def decide(client, route, declaration, **typed):
    declaration.refresh_from_db()
    return client.post(f"{reverse(route, args=[declaration.pk])}?seen={review_of(declaration).seen}", typed)


def test_validation_issues_the_published_figures(certificate):
    assert (certificate.number, certificate.edition, str(certificate.valid_until)) == (
        "JCH-2026-0001",
        "2025",
        "2027-03-01",
    )
    assert (certificate.rating["values"]["rc"], certificate.rating["values"]["ftc"]) == (4.0595, 0.7294)
    assert certificate.validator_name == "Test member"


def test_the_database_refuses_to_change_a_certificate(certificate):
    for statement in ("UPDATE certificates_certificate SET season = 1", "DELETE FROM certificates_certificate"):
        with pytest.raises(IntegrityError, match="written once"), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement)


def test_the_queue_is_oldest_first(submitted, clock, owner):
    clock("2026-06-09 12:00")
    assert list(reviewing.queue()) == [submitted]
    older = declare(owner, ketch(name="Older"))
    assert list(reviewing.queue()) == [older, submitted]


def test_nobody_validates_their_own_boat(submitted, owner, member):
    with pytest.raises(Refusal, match="own boat"):
        validate(member, declare(member, ketch()))
    representative_name(actor=owner, ownership=submitted.ownership, email=member.email)
    with pytest.raises(Refusal, match="own boat"):
        validate(member, submitted)


@pytest.mark.parametrize("moved", ["declaration", "file", "season"])
def test_what_is_validated_is_what_was_on_screen(submitted, owner, member, clock, moved):
    seen = review_of(submitted).seen
    if moved == "declaration":
        declarations.declaration_reopen(actor=owner, declaration=submitted)
        declarations.sail_remove(actor=owner, declaration=submitted, index=7, revision=submitted.revision + 1)
        submitted.refresh_from_db()
        submit(owner, submitted)
    elif moved == "file":
        attachment_add(actor=owner, ownership=submitted.ownership, kind="plan", file=office.picture())
    else:
        clock("2027-01-01 00:00")
    with pytest.raises(Refusal, match="Review it again"):
        declaration_validate(actor=member, declaration=submitted, seen=seen)


def test_a_double_click_shows_the_one_certificate(submitted, member, as_user):
    client, seen = as_user(member), review_of(submitted).seen
    pages = {client.post(reverse("review_validate", args=[submitted.pk]), {"seen": seen}).url for _ in range(2)}
    assert pages == {Certificate.objects.get().get_absolute_url()}


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("locked", [True, False])
def test_two_reviewers_at_once_yield_one_certificate(submitted, member, monkeypatch, locked):
    """Without the lock the second reviewer is no longer refused, which shows that this is a real race."""
    if not locked:
        if connection.vendor == "sqlite":
            pytest.skip("SQLite locks the whole database")
        monkeypatch.setattr(declarations, "boat_lock", lambda _: None)
    second, seen = office.person("second", is_council=True), review_of(submitted).seen
    monkeypatch.setattr(reviewing, "review_of", lambda declaration: (review_of(declaration), time.sleep(0.4))[0])
    results = office.at_once(
        *(lambda m=m: declaration_validate(actor=m, declaration=submitted, seen=seen) for m in (member, second))
    )
    assert any(isinstance(result, Refusal) for result in results) == locked
    assert Certificate.objects.count() == 1 or not locked


def test_a_returned_declaration_is_amended_and_resubmitted(submitted, owner, member, as_user):
    decide(as_user(member), "review_return", submitted, reason="Please check the beam.")
    assert "check the beam" in office.inbox(owner)[0].body
    assert "check the beam" in as_user(owner).get(reverse("declaration", args=[submitted.pk])).text
    submitted.refresh_from_db()
    assert validate(member, submit(owner, submitted)).number


def test_a_refusal_needs_a_reason(submitted, member, as_user):
    assert "reason" in decide(as_user(member), "review_refuse", submitted, reason=" ").context["form"].errors
    decide(as_user(member), "review_refuse", submitted, reason="Not a classic.")
    with pytest.raises(Refusal, match="Refused"):
        validate(member, submitted)


def test_the_council_sets_hull_type_and_class_with_a_reason_that_the_owner_sees(submitted, owner, member, as_user):
    typed = {"hull_type": "classic_1", "rig": "gaff_ketch", "performance_class": "3", "reason": "From her lines plan."}
    decide(as_user(member), "review_adjust", submitted, **typed)
    data = validate(member, submitted).data
    assert (data["hull_type"], data["performance_class"]) == ("classic_1", 3)
    page = as_user(owner).get(reverse("declaration", args=[submitted.pk])).text
    assert "From her lines plan." in page
    assert "Traditional → <b>Classic 1" in page


def test_an_unlisted_rig_waits_for_the_council_to_choose(clock, owner, member):
    declaration = declare(owner, ketch(rig="unlisted", rig_description="Gaff catboat"))
    with pytest.raises(Refusal, match="must choose"):
        validate(member, declaration)
    declaration_adjust(
        actor=member,
        declaration=declaration,
        seen=review_of(declaration).seen,
        values={"rig": "gaff_sloop"},
        reason="Nearest",
    )
    assert validate(member, declaration).data["rig"] == "gaff_sloop"


def test_an_unusual_value_is_shown_beside_similar_boats(clock, owner, member, as_user):
    for case in cases("jch-published"):
        office.certify(owner, member, figures(case["declaration"]["name"]))

    def flagged(data):
        page = as_user(member).get(reverse("review", args=[declare(owner, data).pk]))
        return [concern.text[:25] for concern in page.context["concerns"] if concern.kind == "unusual"]

    assert flagged(figures("jch-36")) == []
    assert flagged(figures("jch-36", bh=4.89)) == ["Maximum beam (BH) is 4.89"]
