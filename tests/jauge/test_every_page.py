"""What must hold on every page at once."""

import html
import re
import runpy

import pytest
from django.core import mail
from django.test import Client

from accounts.mail import mail_deliver_due
from accounts.models import User
from certificates.documents.pdfs import certificate_pdf
from rules.catalogue import RULES
from tests.support.office import logged_in_afresh
from tests.support.pdf import text_of
from tests.support.processes import ROOT
from tests.support.world import build_world, pages

NAMES = r"Éloïse|Jauge|JAUGE_|Test |Private |Unvalidated|Sold|next|@|://|\.jpg|English|Français|Español|Excel|Sailwave"
NAMES += "|^Fisherman · Diagonal$"  # The same in Spanish.
NAMES += r"|\b(Europe|Atlantic|America|Africa|Indian|Asia|Australia|Pacific)/"  # Time zones have one name.
HOSTILE = "=1+1 <script>x</script> \"q\" 'q'\r\nBcc: Ψυχή Чайка 海"


def fetched(world, language="en"):
    User.objects.update(language=language)
    for name, role, url in pages(world):
        client = Client(headers={"Accept-Language": language})
        if name in ("mail_server", "backup_download", "key_renew"):
            client = logged_in_afresh(world.council)
        elif role != "visitor":
            client.force_login(getattr(world, role))
        yield name, role, client.get(url)


def is_html(name, response):
    return response.status_code == 200 and "text/html" in response["Content-Type"] and not name.startswith("api:")


def texts_on(response):
    visible = re.sub(r"<(head|script|textarea)\b.*?</\1>", "", response.text, flags=re.S)
    return {html.unescape(text).strip() for text in re.split(r"<[^>]*>", visible)} - {""}


def bare(text):
    """Without a step's number, a symbol or a unit."""
    return re.sub(r"^\d\. |^· | \(.*|[0-9a-f]{64}", "", text)


@pytest.mark.one_database
@pytest.mark.parametrize("language", ["fr", "es"])
def test_no_english_and_no_raw_code_is_left_on_screen(clock, signing_key, language):
    world = build_world()
    catalogue = runpy.run_path(str(ROOT / "locale" / "catalogues.py"))["read"](language)
    same_in_both = {entry.string for entry in catalogue if isinstance(entry.string, str)}
    codes = {
        c.value for rule in RULES.values() for spec in rule.fields.values() for c in spec.choices if "_" in str(c.value)
    }
    english = {name: texts_on(response) for name, _role, response in fetched(world) if is_html(name, response)}
    left = {}
    for name, _role, response in fetched(world, language):
        if is_html(name, response):
            assert not codes & set(re.findall(r"\w+", " ".join(texts_on(response)))), name
            shared = {bare(text) for text in texts_on(response) & english[name]} - same_in_both
            left |= {text: name for text in shared if re.search("[a-z]{4}", text) and not re.search(NAMES, text)}
    assert left == {}


@pytest.mark.one_database
def test_nothing_private_and_no_other_rule_shows(clock, signing_key):
    for name, role, response in fetched(build_world()):
        content = response.getvalue().decode(errors="ignore")
        assert role != "visitor" or not re.search(
            "private[ -](owner|partner|seller|repr)|Unvalidated", content, re.I
        ), name
        assert not response["Content-Type"].startswith(("text", "application/json")) or not re.search(
            r"\b(sns15|SNS|OSC)\b|(?i:soundings)", content
        ), name
        assert "default-src 'none'" in response["Content-Security-Policy"]


def test_a_hostile_name_stays_text_everywhere(clock, signing_key, tmp_path):
    world, one_line = build_world(HOSTILE), " ".join(HOSTILE.split())
    shown = 0
    for name, _role, response in fetched(world):
        content = response.getvalue().decode(errors="ignore")
        if "text/html" in response["Content-Type"]:
            assert "<script>x" not in content, name
            # Unescaped, the name's quotation marks would close any attribute that it stands in.
            assert '"q"' not in content.replace('name="q"', "").replace('id="q"', "").replace('for="q"', ""), name
            shown += html.escape(one_line) in content
        if "text/csv" in response["Content-Type"]:
            assert not re.search('(^|,)"?=1', content, re.M), name
        assert not re.search("[<\r\n=]1|<script", response.get("Content-Disposition", "")), name
    assert shown > 40
    assert "=1+1 <script>x</script> \"q\" 'q' Bcc: Ψυχή Чайка" in text_of(
        bytes(certificate_pdf(world.certificate).content), tmp_path
    )
    mail_deliver_due()
    about_her = [message.message() for message in mail.outbox if one_line in message.subject]
    assert about_her
    assert all(message["Bcc"] is None for message in about_her)
