"""The form, a file, the API, the review and the certificate all speak of the same slip."""

import json
import re

import pytest
from django.urls import reverse

from boats.declarations import declaration_start
from boats.ownership import boat_create
from certificates.amending import certificate_correct
from certificates.reviewing import review_of
from jauge.demo.cast import declare, validate
from measurers import inspections
from measurers.models import Inspection
from rules.catalogue import RULES, rate
from rules.core.compare import with_values
from tests.support.cases import figures, sloop
from tests.support.moves import preview, sell
from tests.support.office import appoint, certify, change, draft_change, inspect, person

ASKED = "Luff 0.694\u00a0m: did you mean 6.94?"
SLIPPED = with_values(sloop(), {"sails.1.hlu": 0.694})
MAIN = {"sails.0.kind": "bermudan", "sails.0.p": "7,6", "sails.0.e": "2,15"}


def start(owner, data):
    ownership = boat_create(actor=owner, owner=owner, name="Moustique")
    return declaration_start(actor=owner, ownership=ownership, rule=RULES["jch"], draft=data)


def beside(page):
    return {name: [doubt["text"] for doubt in doubts] for name, doubts in page.context["form"].doubts.items()}


def unusual(declaration):
    return [concern.text for concern in review_of(declaration).concerns if concern.kind == "unusual"]


def test_a_file_the_api_and_the_review_ask_the_same(clock, owner, member, as_user, client):
    assert f"2. Headsail. {ASKED}" in as_user(member).get(preview(member, SLIPPED).get_absolute_url()).text
    [finding] = client.post("/api/v1/rate", json.dumps(SLIPPED), "application/json").json()["findings"]
    assert (ASKED in finding["message"], finding["field"], finding["likely"]) == (True, "hlu", {"sails.1.hlu": 6.94})
    assert ASKED in as_user(member).get(reverse("review", args=[declare(owner, SLIPPED).pk])).text


def test_it_shows_beside_the_field_before_her_hull_or_the_rest_of_the_sail_is_known(owner, as_user):
    url = reverse("declaration_sails", args=[start(owner, {"rig": "bermudan_sloop"}).pk])
    removed = {"sails.1.kind": "gennaker", "sails.1.removed": "on"}
    page = as_user(owner).post(url, {**MAIN, **removed, "sails.2.kind": "headsail", "sails.2.hlu": "0,694", "_live": 1})
    [[name, [text]]] = beside(page).items()
    assert (name, text[: len(ASKED)]) == ("sails.2.hlu", ASKED)
    assert json.loads(page.context["form"].doubts[name][0]["mends"]) == {"sails.2.hlu": "6.94"}


def test_the_sails_that_she_has_yet_to_fill_in_raise_nothing(owner, as_user):
    page = as_user(owner).get(reverse("declaration_sails", args=[start(owner, {"rig": "gaff_ketch"}).pk]))
    assert beside(page) == {}


def test_her_hull_may_show_that_her_sails_were_in_feet(owner, as_user):
    sails = [{"kind": "bermudan", "p": 24.9, "e": 7.05}, {"kind": "headsail", "hlu": 22.8, "hlp": 11.9}]
    draft, client = start(owner, sloop(sails=sails)), as_user(owner)
    pages = {key: client.get(reverse("declaration_step", args=[draft.pk, key])) for key in ("hull", "rig")}
    [text] = beside(pages["hull"])[""]
    assert "Hoist 24.9\u00a0m: is that in feet, and did you mean 7.59?" in text
    assert beside(pages["rig"]) == {}


@pytest.mark.parametrize("has_seen", [False, True])
def test_she_is_warned_of_a_doubt_that_she_saved_without_seeing(owner, as_user, has_seen):
    url, client = reverse("declaration_sails", args=[start(owner, {"rig": "bermudan_sloop"}).pk]), as_user(owner)
    typed = {**MAIN, "sails.1.kind": "headsail", "sails.1.hlu": "0,694", "sails.1.hlp": "3,62"}
    if has_seen:
        typed["_doubt_seen"] = re.findall(r'_doubt_seen" value="(.*?)"', client.post(url, typed | {"_live": 1}).text)
    following = client.post(url, typed, follow=True)
    assert (len(following.redirect_chain), "Saved, with something to check" in following.text) == (1, not has_seen)


def test_she_is_warned_on_leaving_a_section_too(owner, as_user):
    url, client = reverse("declaration_step", args=[start(owner, sloop()).pk, "hull"]), as_user(owner)
    form = client.get(url).context["form"]
    typed = {field.name: field.value() for field in form if field.value() is not None} | {"bh": "1,245"}
    assert "did you mean 2.49?" in " ".join(map(str, client.post(url, typed, follow=True).context["messages"]))


def test_the_check_of_her_answers_leads_back_to_the_figure(clock, owner, as_user):
    draft, client = start(owner, SLIPPED), as_user(owner)
    sails = reverse("declaration_sails", args=[draft.pk])
    assert f'href="{sails}?from_review#div_id_sails.1.hlu"' in client.get(reverse("declaration", args=[draft.pk])).text
    assert 'id="div_id_sails.1.hlu"' in client.get(sails).text


def test_a_set_that_a_file_named_stays_chosen_on_the_page(owner, as_user):
    draft = start(owner, with_values(figures("jch-18"), {"sails.2.set": "a"}))
    assert '<option value="a" selected' in as_user(owner).get(reverse("declaration_sails", args=[draft.pk])).text


def test_her_last_certificate_speaks_in_the_form_and_in_the_review(clock, owner, member, as_user):
    first, sails = certify(owner, member, sloop()), with_values(sloop(), {"sails.0.p": 7.06})["sails"]
    draft = draft_change(owner, first, sails=sails)
    [text] = beside(as_user(owner).get(reverse("declaration_sails", args=[draft.pk])))["sails.0.p"]
    assert text == "Hoist 7.06\u00a0m: did you mean 7.6? Her last certificate gives 7.6\u00a0m for “Hoist”."
    assert text in as_user(owner).get(reverse("declaration", args=[draft.pk])).text
    assert unusual(change(owner, first, sails=sails)) == [f"1. Mainsail (bermudan sail). {text}"]


def test_the_review_misses_a_sail_that_her_last_certificate_had(clock, owner, member):
    [text] = unusual(change(owner, certify(owner, member, sloop()), sails=sloop()["sails"][:2]))
    assert "is gone: “Symmetric spinnaker”" in text


def test_a_correction_asks_again_about_a_doubted_figure_that_it_moves(clock, owner, member):
    deep, asked = certify(owner, member, sloop(te=3.3)), []
    certificate_correct(actor=member, certificate=deep, raw=sloop(te=3.33), reason="Slip", weigh=asked.extend)
    assert ["very deep" in concern.text for concern in asked] == [True]


def test_an_inspection_doubts_a_slip_that_no_tolerance_would_notice(clock, owner, member, as_user):
    report = inspect(appoint(member, person("measurer")), certify(owner, member, sloop()), {"sails.1.hlu": "0,694"})
    assert f"2. Headsail. {ASKED}" in as_user(member).get(report.inspection.get_absolute_url()).text


def test_a_figure_that_saving_would_refuse_is_asked_about_as_she_leaves_it(owner, as_user):
    url = reverse("declaration_sails", args=[start(owner, {"rig": "bermudan_sloop"}).pk])
    jib = {"sails.1.kind": "headsail", "sails.1.hlu": "694", "sails.1.hlp": "3,62"}
    for live in ({"_live": 1}, {}):
        [doubt] = as_user(owner).post(url, MAIN | jib | live).context["form"].doubts["sails.1.hlu"]
        assert doubt["likely"] == "6.94"


def test_so_is_one_of_her_hull(owner, as_user):
    url = reverse("declaration_step", args=[start(owner, sloop()).pk, "hull"])
    page = as_user(owner).post(url, {"lh": "6,99", "lwl": "6,15", "bh": "249", "_live": 1})
    assert [doubt["likely"] for doubt in page.context["form"].doubts["bh"]] == ["2.49"]


def test_the_simulator_says_at_a_glance_that_a_figure_is_doubted(clock, owner, member, client):
    for boat, is_doubted in ((SLIPPED, True), (sloop(name="Sound"), False)):
        page = client.get(reverse("simulator"), {"from": certify(owner, member, boat).number})
        assert ("A figure to check" in page.text) == is_doubted


def test_her_sister_ships_speak_in_the_review(clock, owner, member):
    certify(owner, member, sloop(name="Sister", series="Petit Côtier"))
    slipped = sloop(name="Slipped", bh=2.94)
    assert unusual(declare(owner, {**slipped, "series": "Another"})) == []
    [text] = unusual(declare(owner, {**slipped, "series": "petit cotier"}))
    assert "did you mean 2.49?" in text


def test_she_is_not_her_own_sister(clock, owner, member):
    first = certify(owner, member, sloop(series="Petit Côtier"))
    sails = with_values(sloop(), {"sails.0.p": 7.06})["sails"]
    assert ["sister" in text for text in unusual(change(owner, first, work="planned", sails=sails))] == [False]


def test_the_certificate_shows_what_was_accepted_and_asks_nothing(clock, owner, member, client):
    accepted = certify(owner, member, with_values(SLIPPED, {"sails.0.mhw": 1.6}))
    page = client.get(accepted.get_absolute_url()).text
    assert all(text in page for text in ("over its limit of 1.3975", "“Luff” is 0.694"))
    assert "did you mean" not in page
    assert "Findings" not in client.get(certify(owner, member, sloop(name="Sound")).get_absolute_url()).text


def test_the_sheet_offers_the_declared_figure_beside_a_reading_that_is_a_slip_from_it(clock, owner, member, as_user):
    certificate, measurer = certify(owner, member, sloop()), appoint(member, person("measurer"))
    inspection = inspections.inspection_start(actor=measurer, certificate=certificate)
    Inspection.objects.filter(pk=inspection.pk).update(typed={"sails.1.hlp": "3,26"})
    said = as_user(measurer).get(inspection.get_absolute_url()).context["said"]
    assert "did you mean 3.62?" in said["sails.1.hlp"]["text"]


def test_her_own_answer_is_filled_in_again_and_a_sellers_is_not(clock, owner, member, as_user):
    [doubt] = rate(SLIPPED, 2026).doubts
    first = validate(member, declare(owner, SLIPPED, answers={doubt.key: "A private word"}))
    hers = draft_change(owner, first, propeller="none")
    assert "A private word" in as_user(owner).get(reverse("declaration", args=[hers.pk])).text
    buyer = person("buyer")
    sell(owner, first, buyer)
    page = as_user(buyer).get(reverse("declaration", args=[draft_change(buyer, first).pk])).text
    assert (ASKED in page, "A private word" in page) == (True, False)
