"""The French and the Spanish keep to one word for one thing, in our texts and in those that we borrow."""

import html
import re
from pathlib import Path

import allauth
import pytest
from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value, yield_hotp_counters_from_time
from babel.messages.pofile import read_po
from django import conf
from django.conf import settings
from django.contrib import auth
from django.urls import reverse
from django.utils import translation
from django.utils.html import strip_tags

from accounts import borrowed_texts
from accounts.text import labelled
from rules import display
from rules.catalogue import RULES
from tests.support.office import PASSWORD, inbox, person

BANNED = {
    "fr": (
        r"\b(e-?)?mails?\b|\bmél\b|(adresse|courrier)s? électronique|serveur de courrier|\b(du|par le) voilier\b"
        r"|\barmateur|emménagement|\bdayboat|deux facteurs|codes? de récupération|\(e\)|avec succès|\bréussie\b"
        r"|\bjeton\b"
    ),
    "es": (
        r"\b(e-?)?mails?\b|dirección de correo electrónico|por correo\b(?! electrónico)|\b(tú|tu|tus|puedes|tienes)\b"
        r"|\b(introduce|introdúcelo|ingrese|envíame|guárdalos)\b|\bel velero\b|\bfichero|\bspinnaker|\bespís?\b"
        r"|reclamación|\bpetici[oó]n|\bla obra\b(?! viva| muerta)|(dos|doble) factor|con éxito|exitosamente|\btoken\b"
    ),
}
CERTIFICATE_ONLY = {"Armateur"}
NAME = r"%\((boat|name|owner|member|author|office|authority|regatta|race|fleet|series|giver|taker|email|sender)\)s"
# "de Aventurine" and "y Isolda" are wrong, and a catalogue cannot know the name.
CHANGES_BEFORE_A_VOWEL = {"fr": r"\b(de|que|le|la|ce|du|au|jusque|lorsque|puisque)", "es": r"\b[yo]"}
UNSPACED = r"[^\u00a0][;?!»]|[^\u00a0]:(?!\d\d|//)|«[^\u00a0]"


def catalogue(folder, language):
    with (Path(folder) / language / "LC_MESSAGES" / "django.po").open("rb") as file:
        return read_po(file)


def found(pattern, language):
    entries = [entry.string for entry in catalogue(settings.LOCALE_PATHS[0], language) if entry.id]
    texts = [text for entry in entries for text in ([entry] if isinstance(entry, str) else entry)]
    return [text for text in texts if re.search(pattern, text, re.IGNORECASE)]


def banned_in(text, language):
    words = re.sub(r"%\(\w+\)s|https?://\S+|\S+@\S+", "", text)
    return [match[0] for match in re.finditer(BANNED[language], words, re.IGNORECASE)]


@pytest.mark.parametrize("language", BANNED)
def test_no_text_has_a_banned_word(language):
    assert {text for text in found(BANNED[language], language) if banned_in(text, language)} <= CERTIFICATE_ONLY


@pytest.mark.parametrize("language", BANNED)
def test_no_word_would_change_before_a_name(language):
    assert found(rf"{CHANGES_BEFORE_A_VOWEL[language]}\s(<b>)?{NAME}", language) == []


def test_french_punctuation_has_its_no_break_spaces():
    assert found(UNSPACED, "fr") == []
    with translation.override("fr"):
        assert labelled("Gréement", "Yawl") == "Gréement\u00a0: Yawl"


def test_each_borrowed_text_is_still_worded_so_by_its_library():
    folders = [Path(library.__file__).parent / "locale" for library in (allauth, conf, auth)]
    theirs = {entry.id for folder in folders for entry in catalogue(folder, "fr")}
    assert [text for text in borrowed_texts.TEXTS if text not in theirs] == []


@pytest.mark.parametrize("language", BANNED)
def test_account_pages_and_mails_have_no_banned_word(db, client, language):
    her, new, read = person("reader", language=language), "new@test.example", []
    her.set_password(PASSWORD)
    her.save()
    client.cookies[settings.LANGUAGE_COOKIE_NAME] = language

    def visit(page, **typed):
        url = page if page.startswith("/") else reverse(page)
        response = client.post(url, typed, follow=True) if typed else client.get(url, follow=True)
        assert f'lang="{language}"' in response.text
        read.append(html.unescape(strip_tags(response.text)))
        return response

    def link(address):
        return re.search(r"/accounts/\S+", inbox(address)[-1].body)[0]

    visit("account_signup", name="Test", email="wrong", password1="short")
    visit("account_login", login=her.email, password="wrong")
    visit("account_reset_password")
    visit("account_reset_password", email=her.email)
    reset = link(her.email)
    visit(visit(reset).request["PATH_INFO"], password1=PASSWORD, password2=PASSWORD)
    visit(reset)
    visit("account_request_login_code")
    visit("account_request_login_code", email=her.email)
    visit("account_confirm_login_code", code="wrong")
    visit("account_confirm_login_code", code=re.search(r"^[A-Z\d-]{6,}$", inbox(her)[-1].body, re.MULTILINE)[0])
    visit("account_reauthenticate")
    visit("account_reauthenticate", password=PASSWORD)
    visit("account_change_password", oldpassword="wrong", password1=PASSWORD, password2="other")
    visit("account_change_password", oldpassword=PASSWORD, password1=PASSWORD, password2=PASSWORD)
    visit("account_email", email=her.email, action_add="")
    visit("account_email", email=new, action_add="")
    visit(link(new), confirm="")
    visit("mfa_index")
    secret = visit("mfa_activate_totp").context["form"].secret
    visit("mfa_activate_totp", code=format_hotp_value(hotp_value(secret, next(yield_hotp_counters_from_time()))))
    for page in ("mfa_index", "mfa_generate_recovery_codes", "mfa_deactivate_totp", "account_logout"):
        visit(page)
    visit("account_logout", confirm="")
    assert visit("account_login", login=new, password=PASSWORD).request["PATH_INFO"] == reverse("mfa_authenticate")

    mails = [f"{mail.subject}\n{mail.body}" for mail in (*inbox(her.email), *inbox(new))]
    assert len(mails) >= 6
    assert [word for text in read + mails for word in banned_in(text, language)] == []
    if language == "fr":
        assert [text for text in mails if re.search(UNSPACED, re.sub(r"https?://\S+", "", text))] == []


@pytest.mark.parametrize(
    ("sail", "title"),
    [
        ({"kind": "gaff", "mast": "mizzen", "label": "Mizzen"}, "Artimon (voile aurique ou houari)"),
        ({"kind": "bermudan", "mast": "fore", "label": "Mainsail"}, "Grand-voile (voile bermudienne, mât de misaine)"),
        ({"kind": "topsail", "mast": "main", "label": "Topsail"}, "Flèche"),
        ({"kind": "topsail", "mast": "fore", "label": "Topsail"}, "Flèche, mât de misaine"),
        ({"kind": "headsail", "label": "Jib"}, "Foc"),
        ({"kind": "gennaker", "label": "Genoa"}, "Génois (gennaker)"),
        ({"kind": "symmetric_spinnaker", "label": "Spinnaker"}, "Spi symétrique"),
        ({"kind": "headsail", "label": "Yankee"}, "Yankee (voile d’avant)"),
        ({"kind": "bermudan", "mast": "main"}, "Grand-voile (voile bermudienne)"),
        ({"kind": "topsail", "mast": "mizzen"}, "Flèche d’artimon"),
    ],
)
def test_a_sail_s_title_adds_only_what_its_name_leaves_unsaid(sail, title):
    with translation.override("fr"):
        assert display.sail_title(RULES["jch"], sail) == title


@pytest.mark.parametrize(("answers", "number"), [({}, 3), ({"one_design": True}, 2), ({"pure_cruiser": True}, 4)])
def test_her_class_is_explained_in_a_whole_sentence(answers, number):
    with translation.override("fr"):
        said = display.say(RULES["jch"].why_proposed(answers, frozenset({"history"})))
    assert said.startswith(f"Le bateau est en classe {number}, ")
    assert ":" not in said
