from datetime import date

import pytest
from django.urls import reverse

from accounts.errors import Refusal
from boats.declarations import declaration_withdraw, open_declaration
from certificates import register
from certificates.amending import certificate_correct, certificate_invalidate
from certificates.changes import classify, minor_changes_left, minor_changes_made, version_of
from certificates.models import Certificate
from certificates.reviewing import change_reclassify, declaration_validate, review_of
from certificates.submitting import work_confirm
from jauge import jobs
from jauge.demo.cast import submit, validate
from rules.forms import WholeForm
from tests.support.cases import sloop
from tests.support.moves import also_under, approve, sell, uphold
from tests.support.office import at_once, certify, change, draft_change, entry, inbox, inspect

MAJOR = {"te": 1.5, "major_change_design_year": 2025, "major_change_launch_year": 2026}


@pytest.fixture
def twice_changed(certificate, owner, member):
    once = validate(member, change(owner, certificate, propeller="folding"))
    return validate(member, change(owner, once, propeller="none"))


def test_the_owner_sees_the_change_before_submitting(certificate, owner, as_user):
    page = as_user(owner).get(reverse("declaration", args=[draft_change(owner, certificate, propeller="none").pk]))
    assert page.context["differences"] == [
        {"label": "Propeller", "before": "Three fixed blades", "after": "No fixed propeller"}
    ]
    assert page.context["why"]["total"] == {"effect": "+0.0162", "seconds": "+58.32"}
    assert "Minor change" in page.text
    assert "left this year: 2" in page.text


def test_a_third_minor_change_is_refused_until_january(twice_changed, owner, member, clock, as_user):
    with pytest.raises(Refusal, match="1 January 2027"):
        change(owner, twice_changed, winches=False)
    assert entry(twice_changed).is_valid
    warning = as_user(owner).get(reverse("alteration", args=[twice_changed.boat_id, "jch"])).text
    assert "no certificate until 1 January 2027" in warning
    clock("2027-01-01 00:00")
    assert validate(member, change(owner, twice_changed, winches=False)).minor_change == 1


@pytest.mark.django_db(transaction=True)
def test_racing_requests_cannot_pass_the_limit(certificate, owner, member):
    once = validate(member, change(owner, certificate, propeller="folding"))
    at_once(*(lambda n=n: validate(member, change(owner, once, mast_change_year=2000 + n)) for n in range(6)))
    assert Certificate.objects.filter(reason="minor").count() == 2


@pytest.mark.parametrize(("changes", "reason"), [({"name": "Renamed"}, "details"), ({}, "confirmed"), (MAJOR, "major")])
def test_other_changes_do_not_count(twice_changed, owner, member, changes, reason):
    assert validate(member, change(owner, twice_changed, **changes)).reason == reason


def test_the_order_of_sails_is_no_change(certificate, owner, member):
    assert validate(member, change(owner, certificate, sails=certificate.data["sails"][::-1])).reason == "confirmed"


def test_a_major_change_asks_for_its_years(certificate, owner):
    with pytest.raises(Refusal, match="design and relaunch"):
        change(owner, certificate, te=1.5)


def test_correcting_a_hull_figure_is_minor_and_leaves_no_gap(certificate, owner, member):
    declaration = change(owner, certificate, work="none", te=1.25)
    assert entry(certificate).is_valid
    assert validate(member, declaration).reason == "minor"


def test_the_council_reclassifies_both_ways(certificate, owner, member):
    def reclassified(declaration, **values):
        change_reclassify(
            actor=member, declaration=declaration, seen=review_of(declaration).seen, values=values, reason="Why"
        )
        return validate(member, declaration)

    minor = reclassified(change(owner, certificate, **MAJOR))
    assert (minor.reason, "major_change_launch_year" in minor.data) == ("minor", False)
    declaration = change(owner, minor, propeller="none")
    with pytest.raises(Refusal, match="years"):
        reclassified(declaration)
    assert reclassified(declaration, major_change_design_year="2026", major_change_launch_year="2026").reason == "major"


def test_an_alteration_invalidates_from_its_date(certificate, owner, clock):
    clock("2026-08-01 10:00")
    with pytest.raises(Refusal, match="future"):
        change(owner, certificate, on=date(2026, 8, 2), propeller="none")
    change(owner, certificate, on=date(2026, 7, 14), propeller="none")
    assert [register.search(on=date(2026, 7, day)).count() for day in (13, 14)] == [1, 0]


@pytest.mark.parametrize(("done", "is_issued"), [("2026-09-01", True), ("2027-02-20", False)])
def test_a_planned_change_is_issued_when_the_work_is_done(certificate, owner, member, clock, done, is_issued):
    planned = change(owner, certificate, work="planned", propeller="none")
    assert declaration_validate(actor=member, declaration=planned, seen=review_of(planned).seen) is None
    clock(f"{done} 10:00")
    jobs.daily()
    assert register.search().get().values["ftc"] == 0.7294
    issued = work_confirm(actor=owner, declaration=planned, altered_on=date.fromisoformat(done))
    planned.refresh_from_db()
    assert (bool(issued), planned.status) == (is_issued, "validated" if is_issued else "submitted")


def test_invalidation_tells_the_owner_and_keeps_the_reason_private(certificate, owner, member, client):
    with pytest.raises(Refusal, match="reason"):
        certificate_invalidate(actor=member, certificate=certificate, reason="")
    certificate_invalidate(actor=member, certificate=certificate, reason="A carbon mast.")
    assert "A carbon mast." in inbox(owner)[-1].body
    page = client.get(certificate.get_absolute_url()).text
    assert "did not match her certificate" in page
    assert "A carbon mast." not in page + client.get(f"/api/v1/certificates/{certificate.number}").text


def test_a_correction_is_a_new_version_that_costs_nothing(certificate, owner, member, clock, as_user, client):
    clock("2027-01-10 10:00")
    form = WholeForm(rule=certificate.rule, values=certificate.data)
    typed = {field.name: field.value() for field in form if field.value()} | {"reason": "A typing slip."}
    url = reverse("certificate_correct", args=[certificate.number])
    assert "Nothing has changed" in as_user(member).post(url, typed).text
    as_user(member).post(url, {**typed, "bh": "3,11"})
    corrected = certificate.next
    assert (corrected.data, corrected.season, corrected.attested_year) == ({**certificate.data, "bh": 3.11}, 2026, 2026)
    assert minor_changes_left(corrected) == 2
    assert "A typing slip." in inbox(owner)[-1].body
    old_page = client.get(certificate.get_absolute_url()).text
    assert "no longer valid" in old_page
    assert corrected.number in old_page
    with pytest.raises(Refusal, match="Only a valid"):
        certificate_correct(actor=member, certificate=certificate, raw=certificate.data, reason="Again")


def test_the_timeline_answers_for_a_date_and_explains_each_step(certificate, owner, member, clock, client):
    clock("2026-08-01 10:00")
    sails = [{**certificate.data["sails"][0], "mae": 9.5}, *certificate.data["sails"][1:7]]
    later = validate(
        member, submit(owner, draft_change(owner, certificate, sails=sails, propeller="none"), work="none")
    )
    url = reverse("boat", args=[certificate.boat_id])
    held = [
        [e.number for e in client.get(url, {"on": day}).context["held"]]
        for day in ("2026-06-09", "2026-07-31", "2026-08-01")
    ]
    assert held == [[], [certificate.number], [later.number]]
    why = client.get(reverse("why", args=[later.number])).context["why"]
    assert [row["changes"][0]["label"] for row in why["rows"]] == [
        "Propeller",
        "Mainsail (gaff or gunter sail) · Leech (MAE)",
        "Asymmetric spinnaker",
    ]
    seconds = [float(row["seconds"].replace("−", "-")) for row in why["rows"]]
    assert sum(seconds) == pytest.approx((later.rating["values"]["ftc"] - 0.7294) * 3600)


def test_minor_changes_are_counted_for_one_boat_and_one_season(certificate, owner, member):
    other = certify(owner, member, sloop())
    validate(member, change(owner, certificate, work="none", propeller="none"))
    assert [minor_changes_left(*asked) for asked in ([certificate], [certificate, 2027], [other])] == [1, 2, 2]
    next_years = change(owner, certificate.next, work="planned", mast_change_year=2027)
    assert review_of(next_years).change.minor_changes_left == 2


def test_the_limit_is_counted_under_each_rule_and_for_minor_changes_alone(
    twice_changed, owner, member, measurer, every_rule
):
    sns = validate(member, also_under("sns15", twice_changed, owner, member, measurer))
    assert (minor_changes_made(sns), minor_changes_left(sns), minor_changes_left(twice_changed)) == (0, None, 0)
    draft = draft_change(owner, twice_changed)
    asked = [classify(draft, twice_changed.data | figures) for figures in ({"winches": False}, {"name": "New"})]
    assert [change.is_over_the_limit for change in asked] == [True, False]


def test_each_difference_is_the_measurer_s_the_council_s_or_her_own(certificate, owner, member, measurer, outsider):
    def layers(declaration):
        declaration.council_values = {"performance_class": 3}
        found = classify(declaration, certificate.data | {"lwl": 9.4, "performance_class": 3, "winches": False})
        return [[d.field.key for d in layer] for layer in (found.by_measurer, found.by_council, found.own)]

    uphold(member, inspect(measurer, certificate, {"lwl": "9.4"}))
    offered = open_declaration(certificate.declaration.ownership, certificate.rule)
    declaration_withdraw(actor=owner, declaration=offered)
    expected = [["lwl"], ["performance_class"], ["winches"]]
    assert (layers(offered), layers(draft_change(owner, certificate))) == (expected, expected)
    sell(owner, certificate, outsider)
    assert layers(draft_change(outsider, certificate))[0] == []


def test_all_of_a_new_measurement_is_its_measurer_s_own(certificate, owner, member, measurer, every_rule):
    first = validate(member, also_under("off_soundings", certificate, owner, member, measurer))
    found = classify(first.declaration, first.data | {"beam": 12.0})
    assert (found.reason, found.previous, found.own) == ("measured", first, found.differences)
    assert [difference.field.key for difference in found.own] == ["beam"]


def test_a_version_has_the_rating_that_was_certified(certificate):
    assert 0.7294 in vars(version_of(certificate)).values()


def test_work_planned_for_next_year_is_reviewed_on_that_year_s_allowance(twice_changed, owner, member):
    planned = change(owner, twice_changed, work="planned", mast_change_year=2027)
    assert (minor_changes_left(twice_changed), review_of(planned).change.minor_changes_left) == (0, 2)
    assert approve(member, planned).status == "approved"
