"""What two people, or one slip, can do to a boat's certificates."""

from datetime import date

import pytest
from allauth.account.models import EmailAddress
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from accounts.calendar import today
from accounts.errors import Refusal
from accounts.models import User
from boats.declarations import declaration_reopen, declaration_withdraw, open_declaration
from boats.models import Declaration
from boats.ownership import claim_open, invitation_accept, invitation_resend, ownerships_of, representative_name
from certificates import register
from certificates.amending import certificate_invalidate
from certificates.changes import minor_changes_left
from certificates.reviewing import declaration_adjust, declaration_return, review_of
from certificates.sales import claim_decide, sale_record
from certificates.submitting import declaration_begin, work_confirm
from jauge import jobs
from jauge.demo.cast import declare, submit, validate
from jauge.privacy import account_delete
from measurers import inspections, visits
from regattas.matching import matches
from rules.catalogue import RULES
from tests.support.cases import ketch
from tests.support.moves import (
    also_under,
    approve,
    correct,
    fresh,
    report_altered,
    sell,
    uphold,
)
from tests.support.office import appoint, change, entry, inbox, inspect, person, regatta_of

pytestmark = pytest.mark.usefixtures("every_rule")


def review_page(as_user, member, declaration):
    return as_user(member).get(reverse("review", args=[declaration.pk])).text


def test_an_approval_lapses_when_her_certificate_falls(certificate, owner, member, as_user):
    planned = approve(member, change(owner, certificate, work="planned", propeller="none"))
    certificate_invalidate(actor=member, certificate=certificate, reason="A carbon mast.")
    assert work_confirm(actor=owner, declaration=planned, altered_on=today()) is None
    assert (fresh(planned).status, register.search().count()) == ("submitted", 0)
    assert "A carbon mast." in review_page(as_user, member, planned)
    assert validate(member, planned).reason == "minor"


def test_a_correction_stays_under_a_rename(certificate, owner, member):
    renamed = change(owner, certificate, name="Renamed")
    correct(member, certificate, bh=3.2)
    issued = validate(member, renamed)
    assert (issued.data["name"], issued.data["bh"]) == ("Renamed", 3.2)
    assert (issued.reason, minor_changes_left(issued)) == ("details", 2)


def test_a_correction_stays_under_approved_work(certificate, owner, member):
    main, *others = certificate.data["sails"]
    planned = approve(member, change(owner, certificate, work="planned", sails=[*others, {**main, "mae": 9.3}]))
    correct(member, certificate, bh=3.2, sails=[{**main, "mah": 4.2}, *others])
    issued = work_confirm(actor=owner, declaration=planned, altered_on=today())
    assert (issued.data["bh"], issued.data["sails"][-1]) == (3.2, {**main, "mae": 9.3, "mah": 4.2})
    assert (issued.reason, minor_changes_left(issued)) == ("minor", 1)


def test_a_correction_of_the_very_value_that_she_changes_goes_back_to_review(certificate, owner, member, as_user):
    planned = approve(member, change(owner, certificate, work="planned", propeller="none"))
    correct(member, certificate, propeller="folding")
    assert (fresh(planned).status, fresh(planned).submitted["propeller"]) == ("submitted", "none")
    assert "also changes" in review_page(as_user, member, planned)


def test_a_waiting_rename_cannot_certify_an_altered_boat(certificate, owner, member, as_user):
    renamed = change(owner, certificate, name="Renamed")
    report_altered(owner, certificate)
    with pytest.raises(Refusal, match="alteration"):
        validate(member, renamed)
    page = review_page(as_user, member, renamed)
    assert "The boat was altered." in page
    assert "A longer boom" in page
    assert "Validate and issue" not in page


@pytest.mark.parametrize(
    ("work", "changes"), [("done", {}), ("none", {"winches": False}), ("planned", {"winches": False})]
)
def test_nor_can_a_declaration_that_does_not_declare_it(certificate, owner, member, work, changes):
    report_altered(owner, certificate)
    with pytest.raises(Refusal, match="alteration"):
        validate(member, change(owner, certificate, work=work, **changes))


def test_declaring_the_alteration_certifies_her_again(certificate, owner, member):
    report_altered(owner, certificate)
    assert entry(validate(member, change(owner, certificate, propeller="none"))).is_valid


def test_a_second_alteration_is_not_declared_by_the_first(certificate, owner, member):
    waiting = change(owner, certificate, propeller="none")
    report_altered(owner, certificate)
    with pytest.raises(Refusal, match="alteration"):
        validate(member, waiting)
    declaration_reopen(actor=owner, declaration=waiting)
    with pytest.raises(Refusal, match="alteration"):
        submit(owner, fresh(waiting), work="done", altered_on=today())


def test_withdrawing_a_declared_alteration_does_not_bring_back_the_old_figures(certificate, owner, member):
    declaration_withdraw(actor=owner, declaration=change(owner, certificate, propeller="none"))
    with pytest.raises(Refusal, match="alteration"):
        validate(member, change(owner, certificate))


def test_a_waiting_measurement_cannot_certify_an_altered_boat(certificate, owner, member, measurer, clock):
    waiting = also_under("sns15", certificate, owner, member, measurer)
    report_altered(owner, certificate, rule=RULES["sns15"])
    with pytest.raises(Refusal, match="alteration"):
        validate(member, waiting)
    clock("2026-06-12 10:00")
    declaration_return(actor=member, declaration=waiting, seen=review_of(fresh(waiting)).seen, reason="Measure again")
    assert entry(validate(member, also_under("sns15", certificate, owner, member, measurer))).is_valid


@pytest.mark.parametrize("starts_afresh", [False, True])
def test_a_rejected_figure_typed_again_is_her_own_change(certificate, owner, member, measurer, as_user, starts_afresh):
    uphold(member, inspect(measurer, certificate, {"sails.3.hlp": "2.5"}))
    opened = open_declaration(certificate.declaration.ownership, certificate.rule)
    if starts_afresh:
        declaration_withdraw(actor=owner, declaration=opened)
    Declaration.objects.filter(pk=opened.pk).update(draft=certificate.data)
    again = change(owner, certificate, work="none")
    assert "2.50" in review_page(as_user, member, again)
    assert validate(member, again).reason == "minor"


@pytest.mark.parametrize("values", [{"performance_class": 3}, {"hull_type": "classic_1"}])
def test_the_councils_values_cost_her_nothing(certificate, owner, member, values):
    renamed = change(owner, certificate, name="Renamed")
    declaration_adjust(actor=member, declaration=renamed, seen=review_of(renamed).seen, values=values, reason="Plans")
    issued = validate(member, renamed)
    assert (issued.reason, minor_changes_left(issued), issued.data | values) == ("details", 2, issued.data)


def test_a_certificate_always_names_its_validator(certificate, owner, member):
    leaver = person("leaver", is_council=True)
    planned = approve(leaver, change(owner, certificate, work="planned", propeller="none"))
    account_delete(actor=leaver)
    assert work_confirm(actor=owner, declaration=planned, altered_on=today()) is None
    assert validate(member, planned).validator_name == "Test member"


def test_a_certificate_always_names_its_measurer(certificate, owner, member, measurer):
    waiting = also_under("off_soundings", certificate, owner, member, measurer)
    account_delete(actor=measurer)
    with pytest.raises(Refusal, match="another measurer"):
        validate(member, waiting)


REFITS = [{"mast_change_year": 2027}, {"te": 1.5, "major_change_design_year": 2026, "major_change_launch_year": 2027}]


@pytest.mark.parametrize("refit", REFITS)
def test_work_can_be_planned_for_next_year(certificate, owner, member, clock, refit):
    clock("2026-11-10 10:00")
    planned = approve(member, change(owner, certificate, work="planned", **refit))
    clock("2027-04-02 10:00")
    jobs.daily()
    issued = work_confirm(actor=owner, declaration=planned, altered_on=today())
    assert (issued.season, issued.data | refit) == (2027, issued.data)


def test_next_years_date_is_only_for_planned_work(certificate, owner, member, clock):
    with pytest.raises(Refusal, match="planned"):
        change(owner, certificate, mast_change_year=2027)
    planned = approve(member, change(owner, certificate, work="planned", mast_change_year=2027))
    assert work_confirm(actor=owner, declaration=planned, altered_on=today()) is None
    assert (fresh(planned).status, register.search().count()) == ("draft", 0)


@pytest.mark.parametrize("claimed", [date(2026, 6, 20), date(2026, 6, 25), date(2026, 7, 1)])
def test_an_old_claim_leaves_the_buyers_certificate(certificate, owner, member, outsider, clock, claimed):
    clock("2026-07-01 10:00")
    claim = claim_open(actor=outsider, boat=certificate.boat, sold_on=claimed, message="Mine")
    bought = sell(owner, certificate, outsider, on=date(2026, 6, 25))
    hers = validate(member, submit(outsider, declaration_begin(actor=outsider, ownership=bought, rule=RULES["jch"])))
    claim_decide(actor=member, claim=claim, granted=True, reason="Bill of sale")
    assert (entry(hers).standing, certificate.boat.current_ownership()) == ("valid", bought)
    assert register.search(on=date(2026, 6, 22)).count() == (claimed > date(2026, 6, 22))


def test_upholding_spares_a_certificate_that_a_correction_put_right(certificate, measurer, member):
    report = inspect(measurer, certificate, {"lwl": "9.4"})
    corrected = correct(member, certificate, lwl=9.41)
    uphold(member, report)
    assert entry(corrected).is_valid
    assert open_declaration(certificate.declaration.ownership, certificate.rule) is None


@pytest.mark.parametrize(("lwl", "standing"), [(9.4, "valid"), (9.02, "invalidated")])
def test_upholding_tells_a_buyer_nothing_of_the_seller(
    certificate, owner, outsider, measurer, member, as_user, lwl, standing
):
    report = inspect(measurer, certificate, {"lwl": "9.4"})
    sell(owner, certificate, outsider)
    hers = validate(member, change(outsider, certificate, work="none", lwl=lwl))
    uphold(member, report)
    page = as_user(outsider).get(reverse("my_boat", args=[certificate.boat_id])).text
    assert entry(hers).standing == standing
    assert "hid her lead" not in page + "".join(mail.body for mail in inbox(outsider))
    assert ("invalidated" in inbox(outsider)[-1].subject) == (standing == "invalidated")


@pytest.mark.parametrize(
    ("changes", "left"),
    [
        ({"propeller": "none"}, {"sns15"}),
        ({"mast_change_year": 2026}, set()),
        ({"winches": False}, {"sns15", "off_soundings"}),
    ],
)
def test_an_alteration_ends_each_rule_that_measures_it(certificate, owner, member, measurer, changes, left):
    for key in ("sns15", "off_soundings"):
        validate(member, also_under(key, certificate, owner, member, measurer))
    change(owner, certificate, **changes)
    assert {e.rule_key for e in register.search()} == left


def test_one_in_words_ends_all_but_what_was_measured_since(certificate, owner, member, measurer, clock):
    validate(member, also_under("sns15", certificate, owner, member, measurer))
    clock("2026-07-10 10:00")
    validate(member, also_under("off_soundings", certificate, owner, member, measurer))
    report_altered(owner, certificate, on=date(2026, 7, 9))
    assert [e.rule_key for e in register.search()] == ["off_soundings"]


def test_each_rule_keeps_its_own_sail_number(certificate, owner, member, measurer, outsider):
    validate(member, also_under("off_soundings", certificate, owner, member, measurer, sail_number="US 12"))
    [match] = matches(regatta_of(outsider, "FRA 1489"))
    assert (match.check, match.entry.number) == ("valid", certificate.number)
    certificate.boat.refresh_from_db()
    assert certificate.boat.sail_number == "FRA 1489"


def test_an_owner_cannot_give_a_date_before_she_first_declared(certificate, owner, member):
    ownership = certificate.declaration.ownership
    for slip in (
        lambda: sale_record(actor=owner, ownership=ownership, sold_on=date(2016, 6, 10), email=""),
        lambda: report_altered(owner, certificate, on=date(2026, 6, 9)),
        lambda: change(owner, certificate, on=date(1926, 6, 10), propeller="none"),
    ):
        with pytest.raises(Refusal, match="first declared, on 10 June 2026"):
            slip()
    certificate_invalidate(actor=member, certificate=certificate, reason="Always wrong", since=date(2016, 6, 10))


def test_the_page_says_what_will_end_and_asks_again(certificate, owner, member, measurer, as_user, clock):
    validate(member, also_under("sns15", certificate, owner, member, measurer))
    clock("2026-08-01 10:00")
    client, url = as_user(owner), reverse("sale", args=[certificate.boat_id])
    page = client.post(url, {"sold_on": "2026-07-14"})
    assert register.search().count() == 2
    assert all(f"{n}-2026-0001 will be invalid from 14 July 2026" in page.text for n in ("JCH", "SNS"))
    told = page.context["confirmation"].token
    assert "from 15 July" in client.post(url, {"sold_on": "2026-07-15", "confirmed": told}).text
    assert register.search().count() == 2
    client.post(url, {"sold_on": "2026-07-14", "confirmed": told})
    assert register.search().count() == 0


def test_a_correction_to_an_old_report_closes_no_request(certificate, owner, measurer):
    old = inspect(measurer, certificate, {"lh": "10.51"})
    visits.visit_ask(actor=owner, ownership=old.inspection.ownership, rule=certificate.rule, message="Her genoa")
    sheet = inspections.correction_start(actor=measurer, inspection=old.inspection)
    inspections.inspection_sign(actor=measurer, inspection=sheet)
    assert visits.open_visits().count() == 1


def test_a_seller_cannot_invite_himself_back(certificate, owner):
    bought = sale_record(actor=owner, ownership=certificate.declaration.ownership, sold_on=today(), email="b@t.example")
    with pytest.raises(Refusal, match="own address"):
        invitation_resend(actor=owner, ownership=bought, email=owner.email)
    bought.refresh_from_db()
    owner.email = "b@t.example"
    owner.save()
    with pytest.raises(PermissionDenied):
        invitation_accept(actor=owner, ownership=bought)


@pytest.mark.parametrize("has_an_account", [True, False])
def test_a_representative_is_an_account_and_not_an_address(certificate, owner, has_an_account):
    skipper = has_an_account and person("skipper")
    representative_name(actor=owner, ownership=certificate.declaration.ownership, email="skipper@test.example")
    skipper = skipper or person("skipper")
    for model, key in ((User, "pk"), (EmailAddress, "user")):
        model.objects.filter(**{key: skipper.pk}).update(email="moved@test.example")
    skipper.refresh_from_db()
    assert (ownerships_of(skipper).count(), ownerships_of(person("skipper")).count()) == (1, 0)
    assert "skipper@test.example" in inbox(owner)[-1].body


@pytest.mark.parametrize("how", ["measured", "inspected"])
def test_a_member_who_measured_her_leaves_her_to_another(certificate, owner, member, how):
    both = appoint(member, person("both", is_council=True))
    if how == "measured":
        certificate = validate(member, also_under("off_soundings", certificate, owner, member, both))
    else:
        inspect(both, certificate, {"lwl": "9.4"})
    with pytest.raises(Refusal, match="own measurements"):
        certificate_invalidate(actor=both, certificate=certificate, reason="Mine")
    with pytest.raises(Refusal, match="own measurements"):
        correct(both, certificate, club="Another")


def test_a_renewal_under_one_rule_keeps_a_name_given_under_another(certificate, owner, member, measurer, clock):
    validate(member, also_under("off_soundings", certificate, owner, member, measurer, name="Renamed"))
    clock("2027-02-15 08:00")
    jobs.daily()
    certificate.boat.refresh_from_db()
    assert certificate.boat.name == "Renamed"


def test_a_first_declaration_cannot_be_for_next_year(clock, owner):
    with pytest.raises(Refusal, match="after the 2026 season"):
        declare(owner, ketch(mast_change_year=2027))
