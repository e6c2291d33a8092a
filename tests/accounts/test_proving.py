"""Whatever was set before an address was proved is void, unless whoever proves it is the one who set it."""

import re

import pytest
from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.core.cache import cache
from django.test import Client
from django.urls import reverse

from accounts.invitations.inviting import role_offer
from accounts.models import User
from tests.support.office import PASSWORD, inbox, logged_in_afresh

HERS, HER_PASSWORD = "holder@test.example", "the holder’s own password"
pytestmark = pytest.mark.django_db


def sign_up(name="Stranger", password=PASSWORD, client=None):
    cache.clear()  # Confirmations to one address must otherwise be three minutes apart.
    client = client or Client()
    client.post(reverse("account_signup"), {"name": name, "email": HERS, "password1": password})
    return client


def last_link():
    return re.search(r"/accounts/\S+", inbox(HERS)[-1].body)[0]


def is_in(client):
    return "_auth_user_id" in client.get(reverse("profile")).wsgi_request.session


def opens(password, email=HERS):
    client = Client()
    client.post(reverse("account_login"), {"login": email, "password": password})
    return is_in(client)


def by_code(client):
    client.post(reverse("account_request_login_code"), {"email": HERS})
    if code := client.session["account_login"]["state"]["stages"]["login_by_code"]["data"].get("code"):
        assert code in inbox(HERS)[-1].body
        client.post(reverse("account_confirm_login_code"), {"code": code})


def by_link(client):
    client.post(last_link())


def by_reset(client):
    client.post(reverse("account_reset_password"), {"email": HERS})
    if "/reset/key/" in last_link():
        client.post(client.get(last_link()).url, {"password1": HER_PASSWORD, "password2": HER_PASSWORD})
        client.post(reverse("account_login"), {"login": HERS, "password": HER_PASSWORD})


def finish(client):
    page = client.get(reverse("my_boats"), follow=True)
    assert page.resolver_match.url_name == "account_finish"
    assert "Deleted account" not in page.text
    return client.post(page.wsgi_request.get_full_path(), {"name": "Holder", "password": HER_PASSWORD})


@pytest.mark.parametrize("prove", [by_code, by_link, by_reset])
def test_a_stranger_s_sign_up_leaves_nothing_behind(prove, member, as_user):
    strangers = sign_up()
    link, account = last_link(), User.objects.get(email=HERS)
    # No page gives an unproved account these three. They would be void all the same.
    session = as_user(account)
    TOTP.activate(account, generate_totp_secret())
    EmailAddress.objects.create(user=account, email="stranger@test.example")
    role_offer(actor=member, email=HERS)
    hers = Client()
    assert "Stranger" not in hers.get(link).text
    hers.post(link) if prove is by_link else prove(hers)
    assert (opens(PASSWORD), is_in(strangers), is_in(session), is_in(hers)) == (False, False, False, True)
    assert not Authenticator.objects.exists()
    assert list(account.emailaddress_set.values_list("email", "verified", "primary")) == [(HERS, True, True)]
    assert not [mail for mail in inbox(HERS) if "Stranger" in mail.body]
    assert finish(hers).url == reverse("my_boats")
    assert hers.get(reverse("queue")).status_code == 200
    assert (User.objects.get(email=HERS).name, opens(HER_PASSWORD)) == ("Holder", True)


def test_the_holder_signs_up_over_a_stranger():
    strangers = sign_up()
    by_link(hers := sign_up("Holder", HER_PASSWORD))
    assert hers.get(reverse("my_boats")).status_code == 200
    assert (opens(PASSWORD), is_in(strangers), opens(HER_PASSWORD)) == (False, False, True)
    assert User.objects.get().name == "Holder"


def test_a_stranger_signs_up_over_the_holder():
    hers = sign_up("Holder", HER_PASSWORD)
    sign_up()
    by_link(hers)
    assert not opens(PASSWORD)
    finish(hers)
    assert opens(HER_PASSWORD)


def test_a_sign_up_never_touches_a_proved_account():
    by_link(sign_up("Holder", HER_PASSWORD))
    sign_up()
    assert (opens(PASSWORD), opens(HER_PASSWORD), User.objects.get().name) == (False, True, "Holder")


def test_in_her_own_browser_the_link_is_enough():
    hers = sign_up("Holder", HER_PASSWORD)
    assert 'type="password"' not in hers.get(last_link()).text
    by_link(hers)
    assert (is_in(hers), opens(HER_PASSWORD), User.objects.get().name) == (True, True, "Holder")


def test_in_another_browser_she_gives_her_password_and_keeps_it():
    sign_up("Holder", HER_PASSWORD)
    phone = Client()
    assert 'type="password"' in phone.get(last_link()).text
    assert "not the password" in phone.post(last_link(), {"password": "a slip"}).text
    assert not EmailAddress.objects.get().verified
    phone.post(last_link(), {"password": HER_PASSWORD})
    assert (is_in(phone), opens(HER_PASSWORD), User.objects.get().name) == (True, True, "Holder")


def test_a_code_voids_a_sign_up_even_in_the_browser_that_made_it():
    shared = sign_up()
    shared.get(reverse("account_login"))
    by_code(shared)
    assert (is_in(shared), opens(PASSWORD)) == (True, False)


def test_a_used_link_logs_nobody_in():
    sign_up()
    Client().post(link := last_link())
    (later := Client()).post(link)
    assert not is_in(later)
    assert "no longer works" in later.get(link).text


@pytest.mark.parametrize("prove", [by_code, by_reset])
def test_a_proved_account_loses_nothing(prove):
    by_link(sign_up("Holder", HER_PASSWORD))
    prove(hers := Client())
    assert (is_in(hers), opens(HER_PASSWORD), User.objects.get().name) == (True, True, "Holder")


def test_her_new_password_is_checked_and_then_lets_her_delete_the_account():
    sign_up()
    by_code(hers := Client())
    assert "too short" in hers.post(reverse("account_finish"), {"name": "Holder", "password": "short"}).text
    finish(hers)
    hers.post(reverse("account_finish"), {"name": "Again", "password": "a second long password"})
    assert User.objects.get().name == "Holder"
    hers.post(reverse("account_delete"), {"password": HER_PASSWORD})
    assert not User.objects.get().is_active


@pytest.fixture
def changing(outsider, as_user):
    """Another account asks to move to her address."""
    client = as_user(outsider)
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    client.post(reverse("account_email"), {"email": HERS, "action_add": ""})
    assert outsider.emailaddress_set.count() == 2
    return client


@pytest.mark.parametrize("prove", [by_code, by_link, by_reset])
def test_an_address_that_another_account_only_asked_for_is_no_way_into_it(changing, outsider, prove):
    prove(hers := Client())
    assert (is_in(hers), opens(PASSWORD), opens(PASSWORD, outsider.email)) == (False, False, True)
    assert not EmailAddress.objects.filter(email=HERS, verified=True).exists()


def test_nor_does_it_keep_her_from_signing_up(changing, outsider):
    theirs = last_link()
    by_link(hers := sign_up("Holder", HER_PASSWORD))
    assert (is_in(hers), opens(HER_PASSWORD)) == (True, True)
    assert hers.post(theirs).status_code == 403
    changing.post(theirs)
    assert User.objects.get(email=HERS) != outsider


def test_a_change_of_address_is_confirmed_in_another_browser_after_a_login(changing, outsider):
    phone = Client()
    login = phone.get(last_link()).url
    assert phone.post(login, {"login": outsider.email, "password": PASSWORD}).url == last_link()
    by_link(phone)
    assert (User.objects.get(email=HERS).name, opens(PASSWORD)) == (outsider.name, True)


def send_code(client, code=None):
    code = code or re.search(r"\n([A-Z]{8})\n", inbox(HERS)[-1].body)[1]
    return client.post(reverse("account_email_verification_sent"), {"code": code})


def test_the_mails_code_confirms_her_in_the_tab_that_signed_up_and_keeps_what_she_gave():
    tab = sign_up("Holder", HER_PASSWORD)
    assert "code" in send_code(tab, "BCDFGHJK").context["form"].errors
    assert not is_in(tab)
    code = re.search(r"\n([A-Z]{8})\n", inbox(HERS)[-1].body)[1]
    send_code(tab, f" {code[:4].lower()} {code[4:]}")
    assert (is_in(tab), opens(HER_PASSWORD), User.objects.get().name) == (True, True, "Holder")


def test_her_first_tab_is_not_stuck_once_the_link_was_opened_elsewhere():
    tab = sign_up("Holder", HER_PASSWORD)
    Client().post(last_link(), {"password": HER_PASSWORD})
    send_code(tab)
    assert is_in(tab)


def test_the_code_is_of_no_use_to_another_browser_or_to_a_sign_up_that_gave_way():
    first = sign_up()
    sign_up("Holder", HER_PASSWORD)
    for client in (first, Client()):
        send_code(client)
        assert not is_in(client)
    assert not EmailAddress.objects.filter(verified=True).exists()


def test_the_code_lasts_as_long_as_the_link(clock):
    tab = sign_up()
    clock("2026-06-14 12:00")
    assert "code" in send_code(tab).context["form"].errors
    clock("2026-06-13 12:00")
    send_code(tab)
    assert is_in(tab)


def test_a_sign_up_sent_twice_has_one_mail_whose_code_works():
    tab = sign_up()
    tab.post(reverse("account_signup"), {"name": "Stranger", "email": HERS, "password1": PASSWORD})
    send_code(tab)
    assert (len(inbox(HERS)), is_in(tab)) == (1, True)


def test_codes_cannot_be_tried_without_end(settings):
    settings.JAUGE_RATE_LIMITS = {**settings.JAUGE_RATE_LIMITS, "confirm": (2, 10**9)}
    tab = sign_up()
    assert [send_code(tab, "BCDFGHJK").status_code for _ in range(3)] == [200, 200, 429]


def test_the_mail_for_a_change_of_address_has_no_code(owner):
    cache.clear()
    logged_in_afresh(owner).post(reverse("account_email"), {"action_add": "", "email": HERS})
    assert ("/confirm-email/" in inbox(HERS)[-1].body, "code" in inbox(HERS)[-1].body) == (True, False)
