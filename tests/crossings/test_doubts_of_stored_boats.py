"""A boat that was certified or approved before Jauge knew to doubt her figures."""

from contextlib import contextmanager

import pytest
from django.urls import reverse

from boats.models import Declaration
from certificates.amending import certificate_correct
from certificates.falls.undoing import fall_withdraw
from certificates.models import Fall
from certificates.reviewing import review_of
from certificates.seasons import season_renew
from jauge.demo.cast import declare, validate
from rules.core.compare import with_values
from tests.support import moves
from tests.support.cases import figures, sloop
from tests.support.office import appoint, certify, change, draft_change, inbox, inspect, person

ASKED = "Luff 0.694\u00a0m: did you mean 6.94?"
SLIPPED = with_values(sloop(), {"sails.1.hlu": 0.694})


@contextmanager
def before_the_doubt():
    with pytest.MonkeyPatch.context() as patched:
        patched.setattr("rules.jch.findings.doubts", lambda _data: [])
        yield


@pytest.fixture
def slipped(clock, owner, member):
    with before_the_doubt():
        return certify(owner, member, SLIPPED)


def test_a_renewal_tells_her_and_the_council_once(slipped, clock, owner, member, as_user):
    for year, times in ((2027, 1), (2028, 0)):
        clock(f"{year}-02-20 12:00")
        season_renew()
        assert as_user(member).get(reverse("season")).text.count(ASKED) == times
    assert sum(ASKED in mail.body for mail in inbox(owner)) == 1
    assert sum("with a new doubt: 1." in mail.body for mail in inbox(member)) == 1


def test_so_does_one_that_is_made_up_after_a_withdrawn_invalidation(slipped, clock, member, as_user):
    moves.invalidate(member, slipped)
    clock("2027-02-20 12:00")
    season_renew()
    clock("2027-04-02 12:00")
    fall_withdraw(actor=member, fall=Fall.objects.get(), reason="A mistake")
    assert ASKED in as_user(member).get(reverse("season")).text


def test_a_correction_of_anything_else_shows_it_to_the_member(slipped, member):
    asked, raw = [], {**SLIPPED, "sail_number": "FRA 7"}
    certificate_correct(actor=member, certificate=slipped, raw=raw, reason="Number", weigh=asked.extend)
    assert [ASKED in concern.text for concern in asked] == [True]


def test_an_approval_does_not_cover_it(slipped, owner, member):
    with before_the_doubt():
        planned = change(owner, slipped, work="planned", propeller="none")
        moves.approve(member, planned)
        Declaration.objects.filter(pk=planned.pk).update(concerns_seen=None)
        assert review_of(moves.fresh(planned)).is_approved
    assert not review_of(moves.fresh(planned)).is_approved


def test_an_answer_and_an_approval_of_an_older_doubt_still_stand(clock, owner, member, as_user):
    declaration = declare(owner, figures("jch-24"), answers={"tack_angle-2476c339": "Measured twice"})
    declaration.concerns_seen = ["finding:tack_angle-2476c339"]
    [concern] = review_of(declaration).concerns
    assert (concern.key, concern.is_answered, concern.quoted) == (*declaration.concerns_seen, True, "Measured twice")
    Declaration.objects.filter(pk=declaration.pk).update(status="draft")
    form = as_user(owner).get(reverse("declaration", args=[declaration.pk])).context["form"]
    assert "Measured twice" in [field.value() for field in form]


def test_such_an_answer_is_filled_in_again_while_its_figures_stand(clock, owner, member, as_user):
    boat = figures("jch-24")
    first = validate(member, declare(owner, boat, answers={"tack_angle-2476c339": "Measured twice"}))
    longer_leech = with_values(boat, {"sails.0.mae": boat["sails"][0]["mae"] + 1})["sails"]
    for changes, is_filled_in in (({"winches": not boat["winches"]}, True), ({"sails": longer_leech}, False)):
        draft = draft_change(owner, first, **changes)
        assert ("Measured twice" in as_user(owner).get(reverse("declaration", args=[draft.pk])).text) == is_filled_in
        draft.delete()


def test_a_reading_is_not_blamed_for_what_a_corrected_rule_moves(clock, owner, member, monkeypatch):
    boat = with_values(figures("jch-18"), {"sails.2.set": "a"})
    with monkeypatch.context() as patched:
        patched.setattr("rules.jch.areas.set_of", lambda sail: sail.get("set", ""))
        certificate = certify(owner, member, boat)
    [reading] = inspect(appoint(member, person("measurer")), certificate, {"lh": str(boat["lh"] + 0.01)}).readings
    assert abs(reading["effect"]) < 0.001
