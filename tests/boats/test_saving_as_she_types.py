from django.urls import reverse

from tests.boats.test_nothing_typed_is_lost import as_drawn
from tests.boats.test_wizard import start, step, stored
from tests.support.cases import ketch, sloop

KEEP = {"_live": "1", "_keep": "1"}


def sails_of(draft):
    return reverse("declaration_sails", args=[draft.pk])


def keep(client, url, page, **typed):
    """As the page's script does. Returns the reply, and leaves `page` as the browser would then hold it."""
    page.update(typed)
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
    assert ("lh" in stored(draft).draft, "p" in stored(draft).draft["sails"][0]) == (False, False)


def test_a_second_tab_saves_nothing_over_the_first_unasked(owner, as_user):
    draft, client = start(owner, sloop()), as_user(owner)
    for url, name, other in ((step(draft, "hull"), "lh", "bh"), (sails_of(draft), "sails.0.p", "sails.0.e")):
        first, second = as_drawn(client, url), as_drawn(client, url)
        keep(client, url, first, **{name: "9.5"})
        before = stored(draft).draft
        assert "Not saved yet" in keep(client, url, second, **{other: "2.9"})["said"]
        assert stored(draft).draft == before


def test_a_class_that_stands_is_not_thrown_away_by_a_tick_alone(owner, as_user):
    draft, client = start(owner, ketch()), as_user(owner)
    page = as_drawn(client, url := step(draft, "boat"))
    keep(client, url, page, propose_again="on", ask_purpose="one_design")
    assert stored(draft).draft["performance_class"] == 4


def test_a_reload_keeps_the_sails_that_are_still_empty_until_her_rig_changes(owner, as_user):
    draft, client = start(owner, {"rig": "gaff_yawl"}), as_user(owner)
    keep(client, sails_of(draft), as_drawn(client, sails_of(draft)), **{"sails.2.hlu": "8"})

    def titles():
        return [row["title"] for row in client.get(sails_of(draft)).context["rows"]]

    assert len(stored(draft).draft["sails"]) == 1
    assert titles() == ["Mainsail", "Mizzen", "Jib", "Staysail", "Topsail"]
    client.post(step(draft, "rigging"), {"name": "Test boat", "rig": "bermudan_sloop"})
    assert "Mizzen" not in titles()


def test_nothing_is_saved_into_a_declaration_that_is_sent_or_into_anothers(owner, outsider, as_user):
    draft, client = start(owner, sloop()), as_user(owner)
    page = {**as_drawn(client, url := step(draft, "hull")), "lh": "12", **KEEP}
    assert as_user(outsider).post(url, page).status_code == 403
    client.post(reverse("declaration", args=[draft.pk]), {"attest_all": "on", "revision": draft.revision})
    assert client.post(url, page).status_code == 409
    assert stored(draft).draft["lh"] == sloop()["lh"]
