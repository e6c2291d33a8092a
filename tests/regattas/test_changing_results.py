"""Whatever changes a result is shown first, and can be undone."""

from datetime import time

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from regattas import services, urls
from regattas.changes.rows import rows_of
from regattas.changes.undoing import change_undo
from regattas.entries.services import entrant_edit
from regattas.models import Entrant, Finish, Race
from regattas.timing.finishes import loose_ends
from tests.support.cases import sloop
from tests.support.moves import confirm
from tests.support.office import certify, person, regatta_of
from tests.support.racing import (
    agree,
    asked,
    boxes,
    final_check,
    race_by_page,
    race_of,
    rated_regatta,
    scores,
    type_times,
)

DATES = {"name": "Test cup", "starts_on": "2026-06-10", "ends_on": "2026-06-10"}
FIRST = {"name": "R1", "day": "2026-06-10", "method": "time", "start": "14:00"}
SAILED = [("A", "1", "(3)", "1"), ("B", "(2)", "1", "2"), ("C", "(3)", "2", "3")]
CHANGES = {
    "regatta_edit": ("regatta", {**DATES, "discards": "0"}),
    "fleets_make": ("regatta", {"by": "bands", "limits": "0.5"}),
    "ratings_freeze": ("regatta", {}),
    "entrant_edit": ("entrant", {"name": "A", "provisional_rating": "1.2"}),
    "entrant_refreeze": ("entrant", {"rating": "none"}),
    "entrant_settle": ("entrant", {}),
    "entrant_remove": ("entrant", {}),
    "list_undo": ("regatta", {}),
    "race_edit": ("race", {**FIRST, "weight": "2"}),
    "race_abandon": ("race", {"abandoned": "all"}),
    "race_delete": ("race", {}),
}
OTHERS = {
    "They only show, or are about people.": """
        regattas regatta rating_list scoring_export overall overall_file results race_worker organisers organiser_answer
        council_regattas regatta_recognise recognition_withdraw
    """,
    "What it adds has no time yet.": "race_add",
    "A time is shown as it is entered, and the one that it replaces is kept.": "race_times finish_line",
    "They ask first in their own way.": "entrants_add regatta_delete results_final change_undo",
}


@pytest.fixture
def sailed(level):
    services.regatta_save(
        actor=level.committee,
        regatta=level,
        name=level.name,
        starts_on=level.starts_on,
        ends_on=level.ends_on,
        discards=1,
    )
    for number, minutes in enumerate(((10, 20, 30), (30, 10, 20), (10, 20, 30)), 1):
        race_of(level, *(f"15:{each}:00" for each in minutes), name=f"R{number}", start=time(14))
    return level


def published(client, cup):
    """All of its file, but for the time of posting."""
    lines = client.get(reverse("overall_file", args=[cup.pk, "csv"])).text.splitlines()
    return [line.rpartition(",")[0] for line in lines]


def undo(client, cup, position=0):
    return agree(client, reverse("change_undo", args=[cup.pk, cup.changes.all()[position].pk]), {})


def test_every_page_of_a_regatta_is_accounted_for():
    assert {route.name for route in urls.urlpatterns} == {*CHANGES, *" ".join(OTHERS.values()).split()}


def make_it_matter(name, cup, owner, member):
    if name in ("ratings_freeze", "entrant_settle"):
        certify(owner, member, sloop(name="A"))
    if name == "entrant_settle":
        boat = certify(owner, member, sloop(name="A", sail_number="2")).boat
        services.entrant_settle(actor=cup.committee, entrant=cup.entrants.last(), boat=boat)
        return {"boat": boat.pk}
    if name == "list_undo":
        services.entrants_add(actor=cup.committee, regatta=cup, content=b"Boat\nLate")
        entrant_edit(actor=cup.committee, entrant=cup.entrants.last(), fleet="", provisional_rating=0.8)
    return {}


@pytest.mark.parametrize("name", CHANGES)
def test_each_change_is_shown_first_and_can_be_undone(name, sailed, officer, owner, member):
    subject, typed = CHANGES[name]
    typed = typed | make_it_matter(name, sailed, owner, member)
    pk = {"regatta": sailed, "entrant": sailed.entrants.first(), "race": sailed.races.first()}[subject].pk
    url, before = reverse(name, args=[pk]), published(officer, sailed)
    assert asked(officer.post(url, typed))
    assert not asked(officer.post(url, {**typed, "_amend": ""}))
    assert published(officer, sailed) == before
    confirm(officer, url, typed)
    assert published(officer, sailed) != before
    assert (
        reverse("change_undo", args=[sailed.pk, sailed.changes.get().pk]) in officer.get(sailed.get_absolute_url()).text
    )
    undo(officer, sailed)
    assert (published(officer, sailed), sailed.changes.count()) == (before, 0)


def test_the_page_says_who_wins_and_who_moves(sailed, officer):
    assert asked(officer.post(reverse("race_delete", args=[sailed.races.last().pk]))) == [
        "B will be first, in place of A.",
        "R3 will no longer be scored.",
        "B: place 2 → 1, points 3 → 1.",
        "A: place 1 → 2, points 2 → 1.",
        "C: place 3, points 5 → 2.",
        "Times and codes that will be erased: 3.",
    ]


def test_what_changes_no_result_is_not_asked_about(sailed, officer):
    assert officer.post(reverse("regatta_edit", args=[sailed.pk]), {**DATES, "name": "New"}).status_code == 302
    assert not sailed.changes.exists()


def test_a_confirmation_is_void_once_it_would_do_something_else(sailed, officer):
    url = reverse("race_delete", args=[sailed.races.first().pk])
    token = officer.post(url).context["confirmation"].token
    type_times(officer, sailed.races.last(), "15:40:00")
    assert asked(officer.post(url, {"confirmed": token}))
    assert sailed.races.count() == 3


def test_undoing_keeps_the_times_that_were_entered_since(sailed, officer):
    race = sailed.races.first()
    confirm(officer, reverse("race_edit", args=[race.pk]), {**FIRST, "start": "14:30"})
    type_times(officer, race, "15:11:00")
    undo(officer, sailed)
    assert sorted(race.finishes.values_list("elapsed", flat=True)) == [71 * 60, 80 * 60, 90 * 60]


def test_changes_are_undone_from_the_latest_back(sailed, officer):
    last = sailed.entrants.last().pk
    confirm(officer, reverse("entrant_refreeze", args=[last]), {"rating": "none", "since": sailed.races.last().pk})
    confirm(officer, reverse("race_delete", args=[sailed.races.first().pk]), {})
    officer.post(
        reverse("entrant_refreeze", args=[last]), {"rating": "provisional", "provisional_rating": "1", "since": "next"}
    )
    confirm(officer, reverse("entrant_remove", args=[last]), {})
    assert "Only the latest change" in undo(officer, sailed, position=1).text
    for _change in range(4):
        undo(officer, sailed)
    assert (scores(sailed), sailed.changes.count()) == (SAILED, 0)


def test_a_second_tab_s_undo_takes_back_nothing_more(sailed, officer):
    for race in list(sailed.races.all())[:2]:
        confirm(officer, reverse("race_delete", args=[race.pk]), {})
    url = reverse("change_undo", args=[sailed.pk, sailed.changes.first().pk])
    confirm(officer, url, {})
    assert ("Only the latest change" in agree(officer, url, {}).text, sailed.races.count()) == (True, 2)


def test_times_never_go_back_to_a_boat_of_another_regatta(sailed, officer):
    confirm(officer, reverse("race_delete", args=[sailed.races.first().pk]), {})
    key, elsewhere = sailed.entrants.last().pk, regatta_of(person("stranger"), "Other")
    services.entrant_remove(actor=sailed.committee, entrant=sailed.entrants.last())
    Entrant.objects.create(pk=key, regatta=elsewhere, name="Newcomer")
    assert "can no longer be undone" in undo(officer, sailed).text


def test_fleets_that_have_since_had_their_own_start_are_not_unmade(sailed, officer):
    confirm(officer, reverse("fleets_make", args=[sailed.pk]), {"by": "bands", "limits": "0.5"})
    race_of(sailed, name="R4", start=time(14), starts={sailed.fleets()[0]: {"start": time(14, 30)}})
    assert "set up for the present fleets" in undo(officer, sailed).text


def test_a_program_that_edits_a_race_leaves_its_options_alone(level, officer):
    race = race_of(level, name="R1", days_later=1, weight=2, always_counts=True)
    officer.post(reverse("race_edit", args=[race.pk]), FIRST)
    assert level.races.values_list("start", "days_later", "weight", "always_counts").get() == (time(14), 1, 2, True)


def test_undoing_overwrites_nothing_that_was_changed_since(sailed, officer):
    her = sailed.entrants.first()
    confirm(officer, reverse("entrant_edit", args=[her.pk]), {"name": "A", "provisional_rating": "1.2"})
    entrant_edit(actor=sailed.committee, entrant=her, fleet="", provisional_rating=1.1)
    assert "can no longer be undone" in undo(officer, sailed).text
    assert sailed.entrants.first().provisional_rating == 1.1


def test_undoing_never_turns_clock_times_into_elapsed_ones(level, officer):
    race = race_of(level, "DNF", name="R1")
    confirm(officer, reverse("race_edit", args=[race.pk]), {**FIRST, "weight": "2"})
    type_times(officer, race, "DNF", "15:00:00")
    assert "change their meaning" in undo(officer, level).text


def test_her_times_never_go_to_a_row_that_has_taken_her_key(sailed, officer):
    key = sailed.entrants.last().pk
    confirm(officer, reverse("entrant_remove", args=[key]), {})
    Entrant.objects.create(pk=key, regatta=sailed, name="Newcomer")
    assert "can no longer be undone" in undo(officer, sailed).text
    assert not Finish.objects.filter(entrant=key).exists()


@pytest.fixture
def two_starts(outsider, clock):
    """A is in both fleets, and starts with Big."""
    cup = rated_regatta(outsider, "Boat,Fleet\nB,Big\nC,Small\nA,Big\nA,Small", (0.8,) * 4)
    starts = {"Big": {"start": time(14)}, "Small": {"start": time(14, 10)}}
    for name in ("R1", "R2"):
        race_of(cup, "15:00:00", "15:12:00", "15:05:00", name=name, start=time(14), starts=starts)
    return cup


def test_undoing_gives_back_the_very_rows_that_were_there(two_starts, officer):
    """Their order decides her start and who took a time, and a page that is open knows her by her key."""
    before = rows_of(two_starts)
    confirm(officer, reverse("race_delete", args=[two_starts.races.last().pk]), {})
    for line in two_starts.entrants.filter(name="A").reverse():
        confirm(officer, reverse("entrant_remove", args=[line.pk]), {})
    for _change in range(3):
        undo(officer, two_starts)
    assert rows_of(two_starts) == before


def test_a_boat_that_comes_back_after_she_was_entered_again_is_one_entry(sailed, officer):
    confirm(officer, reverse("entrant_remove", args=[sailed.entrants.first().pk]), {})
    services.entrants_add(actor=sailed.committee, regatta=sailed, content=b"Boat\nA")
    undo(officer, sailed)
    assert (scores(sailed), final_check(officer, sailed)) == (SAILED, [])


def test_a_time_that_was_corrected_since_does_not_bar_undoing(two_starts, officer):
    confirm(officer, reverse("entrant_remove", args=[two_starts.entrants.filter(name="A").first().pk]), {})
    officer.post(reverse("race_times", args=[two_starts.races.first().pk]), {boxes(two_starts)[-1]: "15:06:00"})
    undo(officer, two_starts)
    assert sorted(Finish.objects.filter(entrant__name="A").values_list("elapsed", flat=True)) == [65 * 60, 66 * 60]


def test_a_longer_list_that_gives_her_another_start_is_shown_first_and_can_be_taken_out(outsider, officer, clock):
    cup = rated_regatta(outsider, "Boat,Fleet\nA,Big\nB,Big\nC,Small", (0.8,) * 3)
    race_of(cup, "15:05:00", "15:00:00", "15:20:00", start=time(14), starts={"Small": {"start": time(14, 10)}})
    url, before = reverse("entrants_add", args=[cup.pk]), published(officer, cup)
    page = officer.post(url, {"file": SimpleUploadedFile("list.csv", b"Boat,Fleet\nA,Big\nA,Small")})
    typed = {"carried": page.context["carried"], **{field.name: field.value() for field in page.context["form"]}}
    assert "Big · A will be first, in place of B." in asked(officer.post(url, typed))
    assert not asked(officer.post(url, {**typed, "_amend": ""}))
    assert published(officer, cup) == before
    confirm(officer, url, typed)
    assert scores(cup)[0] == ("A", "1")
    confirm(officer, reverse("list_undo", args=[cup.pk]), {})
    assert published(officer, cup) == before


def test_only_an_organiser_undoes_and_never_final_results(sailed, officer):
    confirm(officer, reverse("race_delete", args=[sailed.races.first().pk]), {})
    with pytest.raises(PermissionDenied):
        change_undo(actor=person("stranger"), change=sailed.changes.get())
    services.results_declare(actor=sailed.committee, regatta=sailed, is_final=True)
    assert "The results are final" in undo(officer, sailed).text
    assert Race.objects.count() == 2


def test_an_abandoned_race_keeps_its_times_and_uses_no_discard(sailed, officer, client):
    race = race_of(sailed, "ABD", "ABD", "15:59:00", name="R4", start=time(14))
    confirm(officer, reverse("race_abandon", args=[race.pk]), {"abandoned": "all"})
    assert (scores(sailed), final_check(officer, sailed)) == ([(*row, "—") for row in SAILED], [])
    page = client.get(race.get_absolute_url())
    assert ("1:59:00" in page.text, "Abandoned" in page.text) == (True, True)
    assert [row.place for row in page.context["results"]] == [None] * 3


def test_a_race_can_be_abandoned_for_one_fleet(cup, officer):
    race_of(cup, "1:00:00", "1:30:00", "1:00:00", name="R1")
    race = race_of(cup, "1:00:00", "1:30:00", "TLE", name="R2")
    confirm(officer, reverse("race_abandon", args=[race.pk]), {"abandoned": "fleet:Small"})
    assert scores(cup) == [("A", "1", "1"), ("B", "2", "2"), ("C", "1", "—")]
    confirm(officer, reverse("race_abandon", args=[race.pk]), {})
    assert scores(cup)[2] == ("C", "1", "2 TLE")


def test_abd_for_everyone_asks_whether_the_race_was_abandoned(sailed, officer):
    race = race_of(sailed, name="R4")
    assert type_times(officer, race, "ABD", "ABD", "ABD").url == reverse("race_abandon", args=[race.pk])
    assert "no boat finished" in " ".join(loose_ends(race))


def test_the_sailing_instructions_options_on_the_pages(level, officer):
    officer.post(reverse("regatta_edit", args=[level.pk]), {**DATES, "discards": "1", "absent_points": "starters"})
    type_times(officer, race_by_page(officer, level, name="R1"), "1:00:00 ZFP SCP 30%", "1:10:00", "DGM")
    type_times(officer, race_by_page(officer, level, name="R2"), "RDG AVG", "1:00:00", "DNS")
    long = race_by_page(officer, level, name="R3", weight="1,5", always_counts="on")
    type_times(officer, long, "1:10:00", "DNF", "1:00:00")
    assert scores(level) == [
        ("C", "4 DGM", "(3 DNS)", "1.5"),
        ("A", "(3 ZFP SCP)", "2.5 RDG", "3"),
        ("B", "(2)", "1", "6 DNF"),
    ]


def test_an_average_of_no_races_is_pointed_out(level, officer):
    race_of(level, "RDG moyenne", "1:00:00", "1:10:00")
    assert "no other race to average: A." in " ".join(final_check(officer, level))


def test_a_move_to_a_fleet_with_another_start_says_that_her_time_changes(outsider, officer, clock):
    cup = rated_regatta(outsider, "Boat,Fleet\nA,Big\nB,Small\nC,Small", (0.8,) * 3)
    starts = {"Small": {"start": time(10, 30), "miles": None}}
    race_of(cup, "12:00:00", "12:05:00", "12:10:00", start=time(10), starts=starts)
    typed = {"name": "C", "fleet": "Big", "provisional_rating": "0.8"}
    shown = asked(officer.post(reverse("entrant_edit", args=[cup.entrants.last().pk]), typed))
    assert "Big · Race: the time or rating will change for C." in shown
