import re
from functools import partial
from html import unescape

import pytest
from django.test import Client
from django.urls import reverse

from boats.models import Ownership
from certificates.desk.erasing import ownerships_erase
from jauge.demo.cast import submit
from rules.catalogue import RULES
from rules.core.merging import merged
from tests.boats.test_nothing_typed_is_lost import as_drawn
from tests.boats.test_wizard import start, step, stored
from tests.support.cases import ketch, sloop

KEEP = {"_live": "1", "_keep": "1"}


def sails_of(draft):
    return reverse("declaration_sails", args=[draft.pk])


def keep(client, url, page, **typed):
    """As the page's script does. Returns the reply, and leaves `page` as the browser would then hold it."""
    page.update({"_page": page.get("_page", str(id(page))), **typed})
    reply = client.post(url, {**page, **KEEP}).json()
    page["_seen"] = reply.get("seen", page["_seen"])
    return reply


def test_her_own_saves_never_clash_with_each_other(owner, as_user):
    draft, client = start(owner, {}), as_user(owner)
    page = as_drawn(client, url := step(draft, "hull"))
    for typed in ("9", "9,8", "9,87 m"):
        assert keep(client, url, page, lh=typed)["is_whole"]
    assert stored(draft).draft["lh"] == 9.87
    assert client.post(url, {**page, "lh": "9,9", "go": "boat"}).url == step(draft, "boat")


def test_a_figure_on_its_way_to_one_that_cannot_be_read_does_not_stay(owner, as_user):
    draft, client = start(owner, sloop()), as_user(owner)
    for url, name in ((step(draft, "hull"), "lh"), (sails_of(draft), "sails.0.p")):
        page = as_drawn(client, url)
        keep(client, url, page, **{name: "10"})
        assert not keep(client, url, page, **{name: "1020"})["is_whole"]
    assert (stored(draft).draft["lh"], "p" in stored(draft).draft["sails"][0]) == (sloop()["lh"], False)


def test_a_second_tab_saves_nothing_over_the_first_unasked(owner, as_user):
    draft, client = start(owner, sloop()), as_user(owner)
    for url, name, other in ((step(draft, "hull"), "lh", "bh"), (sails_of(draft), "sails.0.p", "sails.0.e")):
        first, second = as_drawn(client, url), as_drawn(client, url)
        keep(client, url, first, **{name: "9.5"})
        before = stored(draft).draft
        assert "Not saved yet" in keep(client, url, second, **{other: "2.9"})["said"]
        assert stored(draft).draft == before


def test_a_class_that_stands_is_not_thrown_away_by_a_tick_or_half_a_word(owner, as_user):
    draft, client = start(owner, ketch()), as_user(owner)
    page = as_drawn(client, url := step(draft, "boat"))
    keep(client, url, dict(page), propose_again="on", ask_purpose="one_design")
    assert [keep(client, url, page, series=typed)["is_whole"] for typed in ("Star", "Starlight")] == [False, True]
    assert stored(draft).draft["performance_class"] == 4


def test_any_browser_finds_the_sails_that_are_still_empty_until_her_rig_changes(owner, as_user):
    draft, client = start(owner, {"rig": "gaff_yawl"}), as_user(owner)
    keep(client, sails_of(draft), as_drawn(client, sails_of(draft)), **{"sails.2.hlu": "8"})

    def titles():
        return [row["title"] for row in as_user(owner).get(sails_of(draft)).context["rows"]]

    assert len(stored(draft).draft["sails"]) == 1
    assert titles() == ["Mainsail", "Mizzen", "Jib", "Staysail", "Topsail"]
    client.post(step(draft, "rigging"), {"name": "Test boat", "rig": "bermudan_sloop"})
    assert titles() == ["Jib", "Mainsail", "Spinnaker"]


def test_nothing_is_saved_into_a_declaration_that_is_sent_or_into_anothers(owner, outsider, as_user):
    draft, client = start(owner, sloop()), as_user(owner)
    page = {**as_drawn(client, url := step(draft, "hull")), "lh": "12", **KEEP}
    assert as_user(outsider).post(url, page).status_code == 403
    client.post(reverse("declaration", args=[draft.pk]), {"attest_all": "on", "revision": draft.revision})
    assert client.post(url, page).status_code == 409
    assert stored(draft).draft["lh"] == sloop()["lh"]


def test_after_a_lost_reply_what_is_on_her_page_is_what_is_saved(owner, as_user):
    draft, client = start(owner, sloop()), as_user(owner)
    before = draft.rule.read(draft.draft, 2026)
    for url, name in ((step(draft, "hull"), "lh"), (sails_of(draft), "sails.0.p")):
        page = {**as_drawn(client, url), "_page": url}
        client.post(url, {**page, **KEEP, name: "9.9"})
        assert draft.rule.read(stored(draft).draft, 2026) != before
        assert "another page" not in client.post(url, page, follow=True).text
        assert draft.rule.read(stored(draft).draft, 2026) == before


def test_a_save_that_arrives_late_undoes_no_later_one(owner, as_user):
    draft, client = start(owner, sloop()), as_user(owner)
    for url, name in ((step(draft, "hull"), "lh"), (sails_of(draft), "sails.0.p")):
        page = {**as_drawn(client, url), "_page": url, **KEEP}
        for edits, typed in ((10, "9.87"), (9, "9.8")):
            client.post(url, {**page, "_keep": edits, name: typed})
    assert (stored(draft).draft["lh"], stored(draft).draft["sails"][0]["p"]) == (9.87, 9.87)


def test_a_refusal_is_said_as_she_types(owner, as_user):
    draft, client = start(owner, sloop(sails=sloop()["sails"] * 10)), as_user(owner)
    more = {"sails.30.kind": "headsail", "sails.30.hlu": "7"}
    assert "Too many sails" in keep(client, sails_of(draft), as_drawn(client, sails_of(draft)), **more)["said"]


def test_what_cannot_be_read_is_flagged_at_its_field_and_a_sails_comes_back_as_typed(owner, as_user):
    draft, client = start(owner, sloop()), as_user(owner)
    hull = client.post(step(draft, "hull"), {"lh": "eleven", "_live": "1"}).context["form"]
    assert "“eleven” is not a number" in hull.doubts["lh"][0]["text"]
    keep(client, sails_of(draft), as_drawn(client, sails_of(draft)), **{"sails.0.p": "9,7x", "sails.0.e": "3\0"})
    form = as_user(owner).get(sails_of(draft)).context["form"]
    assert (form["sails.0.p"].value(), "is not a number" in form.doubts["sails.0.p"][0]["text"]) == ("9,7x", True)


def test_what_she_left_on_her_page_of_sails_goes_when_she_submits_or_is_erased(owner, as_user):
    for finish in (partial(submit, owner), lambda _draft: ownerships_erase(Ownership.objects.all())):
        draft, client = start(owner, sloop()), as_user(owner)
        keep(client, sails_of(draft), as_drawn(client, sails_of(draft)))
        assert stored(draft).sail_rows
        finish(stored(draft))
        assert stored(draft).sail_rows is None


def sent_again(client, url, reply, **typed):
    """The page that came back with an error, mended."""
    hidden = dict(re.findall(r'name="(_seen|_warned_of)" value="([^"]*)"', reply.text))
    page = reply.context["form"].data.dict() | {name: unescape(value) for name, value in hidden.items()}
    return client.post(url, {**page, **typed})


@pytest.mark.parametrize(("theirs", "slip"), [({}, "970"), ({"sails.0.p": "8"}, "9")], ids=["error", "clash"])
def test_mending_her_page_of_sails_undoes_nothing_that_another_saved(owner, as_user, theirs, slip):
    draft, client = start(owner, sloop()), as_user(owner)
    page = as_drawn(client, url := sails_of(draft))
    client.post(url, {**page, "sails.1.hlu": "7.77", **theirs})
    reply = client.post(url, {**page, "sails.0.p": slip})
    assert reply.context["form"].errors
    sent_again(client, url, reply, **{"sails.0.p": "9"})
    assert [stored(draft).draft["sails"][n][key] for n, key in enumerate(("p", "hlu"))] == [9, 7.77]


def test_a_page_of_sails_that_outlived_its_login_is_marked_as_unsaved(owner, as_user):
    draft, client = start(owner, sloop()), Client()
    page = {**as_drawn(as_user(owner), sails_of(draft)), "_for": owner.pk}
    client.post(sails_of(draft), page, headers={"Origin": "http://testserver"})
    client.force_login(owner)
    assert ["data-unsaved" in client.get(sails_of(draft)).text for _ in range(2)] == [True, False]


def test_a_jib_that_two_pages_each_add_is_one_jib(owner, as_user):
    draft, client = start(owner, {"rig": "gaff_yawl"}), as_user(owner)
    page = {**as_drawn(client, url := sails_of(draft)), "sails.2.hlu": "8.2", "go": "hull"}
    client.post(url, {**page, "sails.2.hlp": "3.7"})
    reply = client.post(url, {**page, "sails.2.hlp": "2.7"})
    assert "was saved here" in reply.text
    sent_again(client, url, reply)
    assert [sail["hlp"] for sail in stored(draft).draft["sails"]] == [2.7]


def test_a_merge_is_announced_and_keeps_her_empty_sails_even_with_one_half_done(owner, as_user):
    draft, client = start(owner, {"rig": "gaff_yawl"}), as_user(owner)
    page = as_drawn(client, url := sails_of(draft))
    keep(client, url, dict(page), **{"sails.2.hlu": "8.2"})
    reply = client.post(url, {**page, "sails.0.mau": "5.2", "go": "hull"}, follow=True)
    assert "Both changes are kept" in reply.text
    assert [row["title"] for row in reply.context["rows"]] == ["Mainsail", "Jib", "Mizzen", "Staysail", "Topsail"]


def test_sails_of_one_name_are_joined_figure_by_figure_and_one_for_one():
    jib = {"kind": "headsail", "label": "Jib", "hlu": 8.2}
    whole, larger = jib | {"hlp": 2.7}, jib | {"hlu": 9.0, "hlp": 4.5}
    for mine in (jib, whole):
        both = merged(RULES["jch"], {"sails": []}, {"sails": [whole, larger]}, {"sails": [mine]})
        assert both == ({"sails": [whole, larger]}, [])
