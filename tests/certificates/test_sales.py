from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from boats.attachments import attachment_add
from boats.ownership import claim_open, invitation_accept, representative_name
from certificates import register
from certificates.changes import minor_changes_left
from certificates.models import Entry, Fall
from certificates.sales import claim_decide, sale_record
from certificates.submitting import declaration_begin
from jauge import jobs
from jauge.demo.cast import submit, validate
from tests.support.moves import WORD, fresh
from tests.support.office import change, entry, inbox, person, picture
from tests.support.traces import record, refused, traces


def sell(certificate, seller, email, on=date(2026, 6, 10)):
    return sale_record(actor=seller, ownership=certificate.boat.current_ownership(), sold_on=on, email=email)


def test_the_buyer_gets_the_boat_and_nothing_private(certificate, owner, member, outsider, as_user):
    once = validate(member, change(owner, certificate, propeller="none"))
    ownership = certificate.declaration.ownership
    photo = attachment_add(actor=owner, ownership=ownership, kind="photo", file=picture(), is_public=True)
    pending = change(owner, once, work="planned", winches=False)
    bought = sell(certificate, owner, outsider.email)
    pending.refresh_from_db()
    assert (entry(once).standing, pending.status) == ("invalidated", "withdrawn")
    assert "Ownername" not in inbox(outsider)[0].body
    with pytest.raises(PermissionDenied):
        invitation_accept(actor=member, ownership=bought)
    invitation_accept(actor=outsider, ownership=bought)

    buyer, seller, boat_page = as_user(outsider), as_user(owner), reverse("my_boat", args=[certificate.boat_id])
    for private in (reverse("attachment", args=[photo.pk]), reverse("declaration", args=[pending.pk])):
        assert buyer.get(private).status_code == 403
    assert buyer.get(reverse("public_photo", args=[certificate.boat_id, photo.pk])).status_code == 404
    assert "Ownername" not in buyer.get(boat_page).text
    assert seller.get(boat_page).status_code == 403
    hers = validate(member, submit(outsider, declaration_begin(actor=outsider, ownership=bought, rule=once.rule)))
    assert (hers.reason, hers.data, minor_changes_left(hers)) == ("new_owner", once.data, 1)


def test_a_december_sale_recorded_in_april_voids_the_renewal(certificate, owner, clock):
    clock("2027-02-15 08:00")
    jobs.daily()
    clock("2027-04-10 08:00")
    sell(certificate, owner, "", on=date(2026, 12, 5))
    assert [e.standing for e in Entry.objects.all()] == ["invalidated", "invalidated"]
    assert [register.search(on=day).count() for day in (date(2026, 12, 4), date(2026, 12, 5), date(2027, 3, 10))] == [
        1,
        0,
        0,
    ]
    ending = certificate.endings.get(cause="sale")
    assert (ending.effective_at.year, ending.recorded_at.year) == (2026, 2027)
    clock("2028-02-15 08:00")
    assert not jobs.daily()


def test_a_boat_sold_after_her_certificate_expired_is_not_renewed(certificate, owner, clock):
    clock("2027-03-20 08:00")
    sell(certificate, owner, "", on=date(2027, 3, 10))
    assert not jobs.daily()
    assert entry(certificate).standing == "expired"


@pytest.mark.parametrize(
    ("granted", "sold_on", "standing"),
    [(True, date(2026, 6, 10), "invalidated"), (True, None, "valid"), (False, date(2026, 6, 10), "valid")],
)
def test_the_council_decides_a_claim(certificate, owner, member, outsider, granted, sold_on, standing):
    claim = claim_open(actor=outsider, boat=certificate.boat, sold_on=sold_on, message="Bill of sale")
    claim_decide(actor=member, claim=claim, granted=granted, reason="Checked")
    assert (certificate.boat.current_ownership().owner, entry(certificate).standing) == (
        outsider if granted else owner,
        standing,
    )
    assert "Checked" in inbox(outsider)[0].body


def test_a_representative_declares_but_cannot_sell(certificate, owner, member):
    representative_name(actor=owner, ownership=certificate.declaration.ownership, email="skipper@test.example")
    skipper = person("skipper")
    validate(member, change(skipper, certificate, propeller="none"))
    assert "is issued" in inbox(skipper)[-1].subject
    with pytest.raises(PermissionDenied):
        sell(certificate, skipper, "")


def test_a_sale_is_on_record_with_the_declarations_that_it_closed(certificate, owner):
    waiting, boat = change(owner, certificate, name="Renamed"), certificate.boat
    with traces() as left:
        sell(certificate, owner, "")
    assert Fall.objects.values_list("actor", "declarations").get() == (owner.pk, [str(waiting.pk)])
    assert left.audit[-1] == record(owner, "Recorded a sale", boat)


def test_a_slip_in_a_sale_is_refused_on_its_field(certificate, owner, member):
    for email, day, words, field in (
        (owner.email, date(2026, 6, 10), "own address", "email"),
        ("", date(2026, 6, 11), "future", "sold_on"),
        ("", date(2016, 6, 10), "first declared", "sold_on"),
    ):
        with refused(words, field):
            sell(certificate, owner, email, day)
    bought = sell(certificate, owner, "")
    with refused("before the last sale", "sold_on"):
        sale_record(actor=member, ownership=bought, sold_on=date(2026, 6, 9), email="", word=WORD)


def test_the_council_records_an_old_sale_and_tells_the_seller(certificate, owner, member):
    ownership = certificate.declaration.ownership
    with traces() as left:
        sale_record(actor=member, ownership=ownership, sold_on=date(2016, 6, 10), email="", word=WORD)
    [mail] = left.mail
    assert (mail.to, mail.subject, "sold on 10 June 2016" in mail.text) == (
        owner.email,
        "Éloïse II: she has a new owner",
        True,
    )


@pytest.mark.parametrize(("granted", "action", "word"), [(True, "Granted", "granted"), (False, "Refused", "refused")])
def test_a_decision_on_one_claim_is_recorded_and_told(certificate, owner, member, outsider, granted, action, word):
    boat = certificate.boat
    claim, rival = (
        claim_open(actor=claimant, boat=boat, sold_on=date(2026, 6, 10), message="Mine")
        for claimant in (outsider, person("rival"))
    )
    with traces() as left:
        claim_decide(actor=member, claim=claim, granted=granted, reason="The deed")
    said = "The council writes: The deed", reverse("my_boats")
    to_the_seller = [(owner.email, "Éloïse II: she has a new owner", *said)] * granted
    assert left.mail == [*to_the_seller, (outsider.email, f"Éloïse II: your claim is {word}", *said)]
    assert left.audit[-1] == record(member, f"{action} a claim", boat, "The deed", person=outsider)
    assert (fresh(rival).granted, [fall.actor for fall in Fall.objects.all()]) == (None, [member] * granted)
