import pytest
from django.urls import reverse

from boats.attachments import attachment_add
from boats.declarations import declaration_start, provisional
from boats.models import Boat, Declaration, Series
from boats.ownership import boat_create
from rules.catalogue import RULES
from tests.support.cases import ketch
from tests.support.office import certify, draft_change, inbox, picture

HULL = {
    "hull_type": "traditional",
    "hull_material": "steel",
    "lh": "10,51",
    "lwl": " 9.02 m",
    "bh": "3,1",
    "te": "1.24",
}


def start(owner, data):
    ownership = boat_create(actor=owner, owner=owner, name="Test boat")
    return declaration_start(actor=owner, ownership=ownership, rule=RULES["jch"], draft=data)


def step(declaration, key):
    return reverse("declaration_step", args=[declaration.pk, key])


def stored(declaration):
    return Declaration.objects.get(pk=declaration.pk)


@pytest.mark.parametrize("language", ["fr", "en", "es"])
def test_lengths_read_the_same_in_every_language(owner, as_user, language):
    owner.language = language
    owner.save()
    draft = start(owner, {})
    assert as_user(owner).post(step(draft, "hull"), HULL).url == reverse("declaration_sails", args=[draft.pk])
    assert [stored(draft).draft[key] for key in ("lh", "lwl", "bh")] == [10.51, 9.02, 3.1]


def test_an_error_sits_by_its_field_and_loses_nothing(owner, as_user):
    draft = start(owner, {})
    page = as_user(owner).post(step(draft, "hull"), {**HULL, "bh": "three", "lwl": "11"})
    assert set(page.context["form"].errors) == {"bh", "lwl"}
    assert 'value="three"' in page.text
    assert stored(draft).draft["lh"] == 10.51


def test_only_the_draughts_of_this_hull_are_kept(owner, as_user):
    draft = start(owner, ketch())
    as_user(owner).post(
        step(draft, "hull"), {**HULL, "hull_type": "ballasted_centreboard", "te_up": "0,6", "te_down": "1,4"}
    )
    assert {"te", "te_up", "te_down"} & stored(draft).draft.keys() == {"te_up", "te_down"}


def test_the_provisional_rating_appears_as_soon_as_there_is_one(owner, as_user):
    draft, client = start(owner, ketch(sails=[])), as_user(owner)
    assert client.get(step(draft, "rig")).context["provisional"] is None
    client.post(reverse("sail_add", args=[draft.pk, "gaff"]), ketch()["sails"][0])
    assert client.get(step(draft, "rig")).context["provisional"][0]["symbol"] == "Ftc"


def test_a_double_click_removes_one_sail(owner, as_user):
    draft, client = start(owner, ketch()), as_user(owner)
    for _ in range(2):
        client.post(reverse("sail_remove", args=[draft.pk, 3, draft.revision]))
    assert len(stored(draft).draft["sails"]) == 7


def test_the_class_is_proposed_again_only_when_its_criteria_change(owner, as_user):
    draft, client = start(owner, ketch()), as_user(owner)
    boat = {"name": "Renamed", "build_year": "1933", "design_year": "1933"}
    client.post(step(draft, "boat"), boat)
    assert provisional(stored(draft)).data["performance_class"] == 4
    client.post(step(draft, "boat"), {**boat, "one_design": "on"})
    assert provisional(stored(draft)).data["performance_class"] == 2


def test_a_settled_class_is_proposed_again_on_request(owner, as_user):
    draft = start(owner, ketch(pure_cruiser=True, performance_class=3))
    attachment_add(actor=owner, ownership=draft.ownership, kind="history", file=picture())
    boat = {"name": "Same", "build_year": "1933", "design_year": "1933", "pure_cruiser": "on", "propose_again": "on"}
    assert provisional(draft).data["performance_class"] == 3
    as_user(owner).post(step(draft, "boat"), boat)
    assert provisional(stored(draft)).data["performance_class"] == 4


def test_nothing_is_submitted_without_each_attestation(owner, as_user):
    draft, client = start(owner, ketch()), as_user(owner)
    url = reverse("declaration", args=[draft.pk])
    assert "5.9 knots" in client.get(url).text
    ticked = {f"attest_{key}": "on" for key in ("fittings", "bowsprit", "spinnaker", "whole")} | {
        "revision": draft.revision
    }
    assert set(client.post(url, ticked).context["form"].errors) == {"attest_propeller"}
    client.post(url, {**ticked, "attest_propeller": "on"})
    assert stored(draft).status == "submitted"
    assert client.post(step(draft, "hull"), HULL).status_code == 409


def test_a_boat_that_seems_registered_is_offered_the_claim(certificate, outsider, as_user):
    client, typed = as_user(outsider), {"name": "eloise-ii"}
    assert reverse("claim", args=[certificate.boat_id]) in client.post(reverse("boat_add"), typed).text
    assert Boat.objects.count() == 1
    client.post(reverse("boat_add"), {**typed, "different": ""})
    assert Boat.objects.count() == 2


def test_someone_elses_draft_is_never_offered(owner, outsider, as_user):
    start(owner, {})
    assert as_user(outsider).post(reverse("boat_add"), {"name": "Test boat"}).status_code == 302


def test_a_series_fills_in_and_fixes_the_hull(owner, member, as_user, client):
    typed = {**HULL, "name": "Test 34", "source": "Made up", "is_listed": "on"}
    assert (
        "lwl"
        in as_user(member).post(reverse("series_add", args=["jch"]), {**typed, "lwl": "12"}).context["form"].errors
    )
    as_user(member).post(reverse("series_add", args=["jch"]), typed)
    assert "Test 34" in client.get(reverse("series_list")).text
    draft, hers = start(owner, ketch(lh=11)), as_user(owner)
    hers.post(reverse("declaration_series", args=[draft.pk]), {"series": Series.objects.get().pk})
    hers.post(step(draft, "hull"), {**HULL, "lh": "12", "displacement": "9"})
    data = provisional(stored(draft)).data
    assert (data["lh"], data["hull_material"], data["series"], data["displacement"]) == (10.51, "steel", "Test 34", 9)


def test_a_missing_series_gets_a_ruling(owner, member, as_user):
    as_user(owner).post(reverse("series_ask"), {"name": "Test 22", "details": "Twelve were built."})
    [item] = as_user(member).get(reverse("council_home")).context["waiting"]
    as_user(member).post(item.url, {"reason": "Declare her as a one-off."})
    assert "one-off" in inbox(owner)[0].body


def test_her_series_is_asked_first_and_fills_in_her_hull(owner, member, as_user):
    as_user(member).post(
        reverse("series_add", args=["jch"]), {**HULL, "name": "Test 34", "source": "x", "is_listed": "on"}
    )
    hers = as_user(owner)
    page = hers.get(reverse("boat_add")).text
    assert page.index("production boat") < page.index('name="rig"')
    hull = hers.post(
        reverse("boat_add"), {"name": "One", "rig": "gaff_yawl", "series": Series.objects.get().pk}, follow=True
    )
    assert Declaration.objects.get().draft["lh"] == 10.51
    assert ("10.51" in hull.text, "lh" in hull.context["form"].fields) == (True, False)
    hers.post(reverse("boat_add"), {"name": "One", "rig": "gaff_yawl", "series": ""})
    assert (Declaration.objects.get().series, "series" in Declaration.objects.get().draft) == (None, False)


def test_she_is_asked_nothing_twice_and_nothing_that_cannot_apply(owner, as_user, every_rule):
    draft, client = start(owner, {"rig": "gaff_yawl"}), as_user(owner)
    asked = [
        name
        for key in ("rigging", "hull", "rig", "boat")
        for name in client.get(step(draft, key)).context["form"].fields
    ]
    assert (len(asked), "name" in asked) == (len(set(asked)), True)
    sails = client.get(reverse("declaration_sails", args=[draft.pk])).text
    assert ("Mizzen mast" in sails, "Foremast" in sails) == (True, False)
    assert [under["rule"].key for under in client.get(reverse("my_boat", args=[draft.boat_id])).context["held"]] == [
        "jch"
    ]


def test_the_review_has_her_class_answers_as_she_was_asked_them(owner, as_user):
    draft, client = start(owner, {key: v for key, v in ketch().items() if key != "performance_class"}), as_user(owner)
    client.post(step(draft, "boat"), {"build_year": 1933, "ask_purpose": "no", "ask_waters": "inshore_only"})
    parts = client.get(reverse("declaration", args=[draft.pk])).context["answers"]
    rows = {row["label"]: row["value"] for part in parts for row in part["rows"]}
    assert rows["What was she designed for?"].startswith("None of these")
    assert rows["Where can she sail?"] == "No more than 6 miles from shelter"
    assert "She may not sail more than 6 miles from shelter" not in rows


def test_a_program_that_sends_her_rig_alone_leaves_her_name(owner, as_user):
    draft = start(owner, ketch())
    assert as_user(owner).post(step(draft, "rigging"), {"rig": "gaff_yawl"}).status_code == 302
    assert stored(draft).draft == {
        **stored(draft).draft,
        "rig": "gaff_yawl",
        "name": "Éloïse II",
        "sail_number": "FRA 1489",
    }


def test_a_certified_boat_that_leaves_her_series_keeps_its_name_for_the_council(owner, member, as_user):
    values = {key: ketch()[key] for key in HULL}
    Series.objects.create(rule="jch", name="Test 34", values=values, source="Made up")
    draft = draft_change(owner, certify(owner, member, ketch(series="Test 34")))
    assert draft.series
    as_user(owner).post(reverse("declaration_series", args=[draft.pk]), {"series": ""})
    assert (stored(draft).series, stored(draft).draft["series"]) == (None, "Test 34")
