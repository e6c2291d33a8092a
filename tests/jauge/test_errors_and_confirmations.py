import re
from html import unescape

from django.test import Client
from django.urls import reverse

from accounts.calendar import today
from tests.support.office import entry
from tests.support.world import build_world, pages


def test_every_form_lists_its_errors_first_and_each_link_leads_to_its_input(as_user, every_rule, signing_key):
    world, faults, forms = build_world(), [], 0
    for name, role, url in pages(world):
        client = as_user(user) if (user := getattr(world, role)) else Client()
        if "form" not in (client.get(url).context or ()) or "logout" in name:
            continue
        form = client.get(url).context["form"]
        reply = client.post(url, dict.fromkeys(getattr(form, "fields", ()), "\0"))
        if not (reply.context and getattr(reply.context.get("form"), "errors", None)) or reply.context.get(
            "token_fail"
        ):
            continue
        forms += 1
        listed = re.search(r'<main[^>]*>\s*<div[^>]* id="errors".*?</div>', reply.text, re.DOTALL)
        links = re.findall(r'href="#([^"]+)"', listed[0]) if listed else []
        faulty = [field for field in reply.context["form"] if field.errors and not field.is_hidden]
        if not listed or len(links) != len(faulty) or any(f'id="{link}"' not in reply.text for link in links):
            faults.append(name)
    assert (faults, forms > 40) == ([], True)


def test_a_confirmation_carries_what_she_typed_there_and_back(certificate, owner, as_user):
    client, url = as_user(owner), reverse("alteration", args=[certificate.boat_id, "jch"])
    page = client.post(url, {"altered_on": today(), "reason": 'A new "keel"\n<b>'})
    assert ("confirmation.html" in [t.name for t in page.templates], "<textarea" in page.text) == (True, False)
    form = page.text.split('id="confirmation"')[1].split("</form>")[0]
    carried = {name: unescape(value) for name, value in re.findall(r'name="([^"]+)" value="([^"]*)"', form)}
    back = client.post(url, {**carried, "_amend": ""})
    assert (back.context["form"]["reason"].value(), entry(certificate).is_valid) == ('A new "keel"\n<b>', True)
    client.post(url, carried)
    assert not entry(certificate).is_valid
