import re

import pytest
from django.core import mail
from django.db import IntegrityError, transaction
from django.urls import reverse

from accounts.audit import audit_search
from accounts.errors import Refusal
from accounts.mail import mail_deliver_due
from accounts.models import AuditRecord, OutgoingMail, User
from accounts.people import council_remove
from jauge.demo.cast import declare, validate
from tests.support.cases import ketch
from tests.support.office import PASSWORD, entry, inbox
from tests.support.programs import spare_port


def link_in(message):
    return re.search(r"https?://[^/]+(/\S+)", message.body[message.body.index("/accounts/") - 30 :])[1]


def test_nobody_logs_in_before_verifying_their_address(db, client):
    typed = {"name": "Anne", "email": "Anne@test.example", "password1": PASSWORD}
    client.post(reverse("account_signup"), typed, headers={"Accept-Language": "fr"})
    assert client.get(reverse("my_boats")).status_code == 302
    [message] = inbox("anne@test.example")
    assert "Bonjour" in message.body
    client.post(link_in(message))
    assert client.get(reverse("my_boats")).status_code == 200
    assert User.objects.get().language == "fr"


def test_a_password_can_be_reset(owner, client):
    client.post(reverse("account_reset_password"), {"email": owner.email})
    page = client.get(link_in(inbox(owner)[0])).url
    client.post(page, {"password1": "another long one", "password2": "another long one"})
    owner.refresh_from_db()
    assert owner.check_password("another long one")


def test_a_member_grants_and_removes_roles(member, outsider, as_user):
    client = as_user(member)
    assert "on its way" in client.post(reverse("council_add"), {"email": "nobody@test.example"}, follow=True).text
    client.post(reverse("council_add"), {"email": outsider.email.upper()})
    assert as_user(outsider).get(reverse("queue")).status_code == 200
    client.post(reverse("council_remove", args=[outsider.pk]))
    assert as_user(outsider).get(reverse("queue")).status_code == 403
    with pytest.raises(Refusal, match="at least one"):
        council_remove(actor=member, user=member)


def test_a_measurers_role_ends_with_the_term(clock, member, outsider, as_user, client):
    term = {"email": outsider.email, "area": "Morbihan", "starts_on": "2026-01-01", "ends_on": "2026-12-31"}
    as_user(member).post(reverse("measurer_add"), term)
    assert outsider.is_measurer
    assert "Morbihan" in client.get(reverse("measurer_list")).text
    clock("2027-01-01 00:00")
    assert not outsider.is_measurer
    assert "Morbihan" not in client.get(reverse("measurer_list")).text


@pytest.mark.django_db(transaction=True)
def test_a_mail_failure_undoes_nothing_and_the_mail_follows(clock, owner, member, settings):
    working, settings.EMAIL_BACKEND = settings.EMAIL_BACKEND, "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", spare_port()
    assert entry(validate(member, declare(owner, ketch()))).is_valid
    assert mail.outbox == []
    settings.EMAIL_BACKEND = working
    clock("2026-06-10 12:20")
    assert (mail_deliver_due(), mail_deliver_due()) == (2, 0)
    assert not OutgoingMail.objects.exclude(body="").exists()


def test_each_side_is_written_to_in_its_own_language(clock, owner, member):
    User.objects.filter(pk=owner.pk).update(language="es")
    User.objects.filter(pk=member.pk).update(language="fr")
    validate(member, declare(owner, ketch()))
    assert inbox(member)[0].body.startswith("Bonjour")
    assert inbox(owner)[0].body.startswith("Hola")
    assert "0,7294" in inbox(owner)[0].body


def test_the_audit_trail_can_be_searched_and_not_edited(certificate, member, as_user):
    assert {record.action for record in audit_search(text="eloise")} >= {
        "Submitted a declaration",
        "Issued a certificate",
    }
    assert [record.action for record in audit_search(text="test member")] == ["Issued a certificate"]
    assert certificate.number in as_user(member).get(reverse("audit_trail"), {"action": "Issued a certificate"}).text
    for attempt in (lambda: AuditRecord.objects.update(reason="x"), AuditRecord.objects.all().delete):
        with pytest.raises(IntegrityError, match="written once"), transaction.atomic():
            attempt()
