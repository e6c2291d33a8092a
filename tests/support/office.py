"""Short ways to get an office into a state, all through its real services."""

import io
import threading
from datetime import date

from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.urls import reverse
from PIL import Image

from accounts.calendar import today
from accounts.mail import mail_deliver_due
from accounts.people import measurer_appoint, user_create
from boats.declarations import declaration_start, open_declaration
from certificates.models import Entry
from jauge.demo.cast import declare, submit, validate
from jauge.demo.measured import fill_in_and_sign, record_the_councils_values
from measurers.inspections import inspection_sign, inspection_start, sheet_save
from measurers.visits import measurement_start, visit_ask
from regattas.models import Regatta
from regattas.services import entrants_add, regatta_save
from rules.catalogue import RULES
from tests.support.cases import ketch

PASSWORD = "a long test password"


def person(handle, name=None, **more):
    return user_create(email=f"{handle}@test.example", name=name or f"Test {handle}", password=PASSWORD, **more)


def logged_in_afresh(user, **options):
    client = Client(**options)
    client.force_login(user)
    assert client.post(reverse("account_reauthenticate"), {"password": PASSWORD}).status_code == 302
    client.cookies.pop("messages", None)
    return client


def certify(owner, member, data=None):
    return validate(member, declare(owner, data or ketch()))


def draft_change(owner, certificate, **changes):
    ownership = certificate.boat.current_ownership()
    return declaration_start(
        actor=owner, ownership=ownership, rule=certificate.rule, draft={**certificate.data, **changes}
    )


def change(owner, certificate, work="done", on=None, **changes):
    return submit(owner, draft_change(owner, certificate, **changes), work=work, altered_on=on or today())


def entry(certificate):
    return Entry.objects.get(pk=certificate.pk)


def inbox(user):
    while mail_deliver_due():
        pass
    return [message for message in mail.outbox if getattr(user, "email", user) in message.to]


def picture(kind="JPEG", name="photo.jpg", size=(60, 40), **options):
    content = io.BytesIO()
    Image.new("RGB", size, "navy").save(content, kind, **options)
    return SimpleUploadedFile(name, content.getvalue())


def at_once(*actions):
    """Runs each action on a connection of its own, and gives what it returned or raised."""
    start, results = threading.Barrier(len(actions)), [None] * len(actions)

    def run(index):
        try:
            connection.ensure_connection()
            start.wait(30)
            results[index] = actions[index]()
        except Exception as error:
            results[index] = error
        finally:
            connection.close()

    threads = [threading.Thread(target=run, args=[index]) for index in range(len(actions))]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(90)
    return results


def appoint(member, user):
    measurer_appoint(
        actor=member, user=user, area="Test bay", starts_on=date(2020, 1, 1), ends_on=date(today().year + 4, 12, 31)
    )
    return user


def inspect(measurer, certificate, typed):
    sheet = inspection_start(actor=measurer, certificate=certificate)
    return inspection_sign(actor=measurer, inspection=sheet_save(actor=measurer, inspection=sheet, typed=typed))


def regatta_of(committee, entry_list, starts_on=None, ends_on=None):
    dates = {"starts_on": starts_on or today(), "ends_on": ends_on or today()}
    regatta = regatta_save(
        actor=committee, regatta=Regatta(committee=committee, rule_key="jch"), name="Test cup", **dates
    )
    entrants_add(actor=committee, regatta=regatta, content=entry_list.encode())
    return regatta


def measure(owner, member, measurer, boat, data):
    """Has a measurer measure and sign, up to the point where the council can validate."""
    ownership, rule = boat.current_ownership(), RULES[data["rule"]]
    declaration = open_declaration(ownership, rule) or measurement_start(
        actor=measurer, visit=visit_ask(actor=owner, ownership=ownership, rule=rule, message="Test")
    )
    signed = fill_in_and_sign(measurer, declaration, data)
    return (
        signed if "construction_certificate" in signed.submitted else record_the_councils_values(member, signed, data)
    )
