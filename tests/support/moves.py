"""One-line ways to act on a certified boat, or on a fleet file, through the real services."""

from accounts.calendar import today
from boats.acting.instructions import Word, contact_correct
from boats.declarations import declaration_start
from boats.models import Declaration
from boats.ownership import boat_create, invitation_accept
from certificates.amending import certificate_correct, certificate_invalidate
from certificates.desk.tidying import boats_merge
from certificates.falls.undoing import fall_withdraw
from certificates.fleet import importing
from certificates.models import Fall, FleetFile
from certificates.previews import edition_publish
from certificates.reviewing import declaration_validate, review_of
from certificates.sales import sale_record
from certificates.submitting import alteration_report
from jauge.demo.cast import submit, validate
from measurers import rulings
from rules.catalogue import RULES
from rules.drafting import edition_draft
from tests.support.cases import measured_boat, sloop
from tests.support.office import measure
from tests.support.sheets import as_csv, table_of

JCH, WORD = RULES["jch"], Word("Test caller", "telephone")


def fresh(row):
    return type(row).objects.get(pk=row.pk)


def approve(member, declaration):
    declaration_validate(actor=member, declaration=declaration, seen=review_of(fresh(declaration)).seen)
    return fresh(declaration)


def correct(member, certificate, **values):
    return certificate_correct(actor=member, certificate=certificate, raw={**certificate.data, **values}, reason="Slip")


def report_altered(owner, certificate, on=None, rule=None):
    alteration_report(
        actor=owner,
        ownership=certificate.boat.current_ownership(),
        rule=rule or certificate.rule,
        altered_on=on or today(),
        reason="A longer boom",
    )


def sell(seller, certificate, buyer, on=None):
    ownership = certificate.boat.current_ownership()
    bought = sale_record(actor=seller, ownership=ownership, sold_on=on or today(), email=buyer.email)
    invitation_accept(actor=buyer, ownership=bought)
    return bought


def also_under(key, certificate, owner, member, measurer, **values):
    data = {**measured_boat(key), "name": certificate.data["name"], **values}
    return measure(owner, member, measurer, certificate.boat, data)


def uphold(member, report):
    rulings.report_rule(actor=member, report=report, is_upheld=True, reason="The seller hid her lead.")


def undo(member, fall=None, **terms):
    return fall_withdraw(actor=member, fall=fall or Fall.objects.latest("pk"), reason="Wrong boat", **terms)


def invalidate(member, certificate, since=None):
    certificate_invalidate(actor=member, certificate=certificate, reason="A carbon mast", since=since)


def publish(member, rule=JCH, name="new", first_season=2026):
    draft = edition_draft(actor=member, base=rule.editions[-1], name=name, first_season=first_season)
    edition_publish(actor=member, draft=draft, revision=1)


def sell_at_the_desk(member, certificate, email="", on=None, **buyer):
    ownership = certificate.boat.current_ownership()
    return sale_record(actor=member, ownership=ownership, sold_on=on or today(), email=email, word=WORD, **buyer)


def by_post(member, name="Moustique", email="", **contact):
    """A certified boat whose owner has no account."""
    held = boat_create(actor=member, owner=None, name=name)
    contact_correct(actor=member, ownership=held, word=WORD, email=email, **{"contact_name": "Test caller", **contact})
    draft = declaration_start(actor=member, ownership=held, rule=JCH, draft=sloop(name=name), word=WORD)
    return validate(member, submit(member, draft))


def receive(member, *boats):
    return importing.fleet_file_receive(actor=member, name="fleet.csv", content=as_csv(table_of(*boats)))


def settle(file):
    while importing.fleet_files_advance():
        pass
    return FleetFile.objects.get(pk=file.pk)


def bring_in(member, *boats):
    importing.fleet_import(actor=member, file=(file := settle(receive(member, *boats))))
    return settle(file)


def preview(member, *boats, updates=True):
    """As the import page receives a file."""
    content = as_csv(table_of(*boats))
    return settle(
        importing.fleet_file_receive(actor=member, name="fleet.csv", content=content, is_guided=True, updates=updates)
    )


def update(member, *boats, updates=True):
    importing.fleet_import(actor=member, file=(file := preview(member, *boats, updates=updates)))
    return settle(file)


def validate_all(member, file, **terms):
    terms = {"with_twins": False, "with_disagreements": False, **terms}
    importing.fleet_validate(actor=member, file=file, shown=importing.editions_shown(), **terms)
    return settle(file)


def merge(member, kept, double):
    boats_merge(actor=member, kept=kept, double=double, reason="Twice")


def confirm(client, url, typed):
    """Sends a form, then agrees to what its page says will happen."""
    token = client.post(url, typed).context["confirmation"].token
    return client.post(url, {**typed, "confirmed": token}, follow=True)


def invite(member, file):
    importing.fleet_invite(actor=member, file=file)
    settle(file)


def decide(service, member):
    declaration = Declaration.objects.get()
    service(actor=member, declaration=declaration, seen=review_of(declaration).seen, reason="Check her beam")
    return Declaration.objects.get()
