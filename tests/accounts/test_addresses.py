import re

import pytest
from allauth.mfa.models import Authenticator
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.core.cache import cache
from django.core.management import call_command
from django.urls import reverse

from accounts.models import AuditRecord, User
from tests.support.office import PASSWORD, inbox, person

NEW = "new@test.example"


@pytest.mark.parametrize("has_two_factors", [False, True])
@pytest.mark.parametrize("is_squatted", [False, True])
def test_a_change_of_address_needs_the_password_and_tells_the_old_one(
    member, as_user, client, has_two_factors, is_squatted
):
    member.set_password(PASSWORD)
    member.save()
    if has_two_factors:
        TOTP.activate(member, generate_totp_secret())
    if is_squatted:
        client.post(reverse("account_signup"), {"name": "Test", "email": NEW, "password1": PASSWORD})
    cache.clear()  # Confirmations to one address must otherwise be three minutes apart.
    hers, before = as_user(member), len(inbox(NEW))
    asked = hers.post(reverse("account_email"), {"email": NEW, "action_add": ""})
    assert "reauthenticate" in asked.url
    assert len(inbox(NEW)) == before
    hers.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    hers.post(reverse("account_email"), {"email": NEW, "action_add": ""})
    hers.post(re.search(r"/accounts/confirm\S+", inbox(NEW)[-1].body)[0])
    assert User.objects.get(email=NEW) == member
    assert NEW in inbox(member.email)[-1].body


def test_a_colleague_or_the_operator_resets_a_lost_second_factor(member, as_user, signing_key):
    locked = person("locked", is_council=True)
    url = reverse("two_factor_reset", args=[locked.pk])
    TOTP.activate(locked, generate_totp_secret())
    assert "another member" in as_user(locked).post(url, {"reason": "Mine"}).text
    as_user(member).post(url, {"reason": "Phone overboard"})
    assert not Authenticator.objects.exists()
    assert "Phone overboard" in inbox(locked)[-1].body
    TOTP.activate(locked, generate_totp_secret())
    call_command("reset_two_factor", locked.email, reason="Again")
    assert list(AuditRecord.objects.filter(person=locked).order_by("pk").values_list("actor", "reason")) == [
        (member.pk, "Phone overboard"),
        (None, "Again"),
    ]
