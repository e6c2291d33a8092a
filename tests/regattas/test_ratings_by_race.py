"""A certificate that falls or is replaced in mid-regatta."""

from datetime import date, time

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from accounts.errors import Refusal
from jauge.demo.cast import validate
from regattas import matching, results, services
from regattas.entries.services import entrant_edit
from regattas.models import Finish, Regatta
from regattas.overall.tables import results_of_boat
from regattas.ratings.services import rating_change
from tests.support.cases import sloop
from tests.support.moves import confirm, invalidate, merge, undo
from tests.support.office import certify, change, inbox, regatta_of
from tests.support.racing import agree, asked, final_check, race_of, scores

SAILED = [("Éloïse II", "1", "1", "1"), ("Moustique", "2", "2", "2")]


@pytest.fixture
def week(certificate, owner, member, outsider, clock):
    """Éloïse II has won on 11, 12 and 13 June. It is the last evening."""
    certify(owner, member, sloop())
    regatta = regatta_of(outsider, "Éloïse II\nMoustique", date(2026, 6, 11), date(2026, 6, 13))
    services.ratings_freeze(actor=outsider, regatta=regatta)
    regatta.refresh_from_db()
    for number in (1, 2, 3):
        race_of(regatta, "16:00:00", "16:00:00", name=f"R{number}", day=date(2026, 6, 10 + number), start=time(14))
    clock("2026-06-13 19:00")
    return regatta


def her_rating(week):
    return reverse("entrant_refreeze", args=[week.entrants.first().pk])


def ratings_by_race(week):
    races = Regatta.objects.get(pk=week.pk).races.all()
    return [next((row.boat.rating for row in results.results(r) if row.boat.name == "Éloïse II"), None) for r in races]


def test_the_final_check_names_each_race_that_her_certificate_did_not_cover(week, certificate, member, officer):
    invalidate(member, certificate, since=date(2026, 6, 12))
    assert final_check(officer, week) == [
        f"{race}: scored on a certificate that was not valid for this race: Éloïse II." for race in ("R2", "R3")
    ]


def test_the_final_check_names_a_fall_after_her_last_race(week, certificate, member, officer):
    invalidate(member, certificate)
    [line] = final_check(officer, week)
    assert all(part in line for part in ("Éloïse II", certificate.number, "after her last race"))


def test_a_fall_that_was_withdrawn_is_not_named(week, certificate, member, officer):
    invalidate(member, certificate, since=date(2026, 6, 12))
    undo(member)
    assert final_check(officer, week) == []


def test_a_new_certificate_matters_only_if_its_rating_differs(week, certificate, owner, member, officer, clock):
    clock("2026-06-12 09:00")
    renamed = validate(member, change(owner, certificate, work="none", sail_number="FRA 1"))
    clock("2026-06-13 09:00")
    validate(member, change(owner, renamed, work="none", propeller="none"))
    assert [line[:2] for line in final_check(officer, week)] == ["R3"]


def test_taking_her_out_is_shown_first_and_spares_the_races_that_she_sailed_while_valid(
    week, certificate, member, officer
):
    invalidate(member, certificate, since=date(2026, 6, 12))
    shown = asked(officer.post(her_rating(week)))
    assert (scores(week), "Moustique will be first, in place of Éloïse II." in shown) == (SAILED, True)
    confirm(officer, her_rating(week), {})
    assert scores(week) == [("Moustique", "2", "1", "1"), ("Éloïse II", "1", "3 DNC", "3 DNC")]
    assert [finish.typed for finish in week.entrants.first().finishes.all()] == ["16:00:00"] * 3


def test_a_program_that_takes_her_out_spares_them_too(week, certificate, member):
    invalidate(member, certificate, since=date(2026, 6, 13))
    services.ratings_freeze(actor=week.committee, regatta=week, only=week.entrants.first())
    assert ratings_by_race(week) == ["0.7294", "0.7294", None]


def test_a_boat_that_was_never_covered_is_no_entry(week, certificate, member, officer):
    invalidate(member, certificate, since=date(2026, 6, 10))
    confirm(officer, her_rating(week), {})
    assert scores(week) == [("Moustique", "1", "1", "1")]


def test_a_new_rating_applies_from_a_given_race(week, certificate, owner, member, officer, clock, client):
    clock("2026-06-13 09:00")
    validate(member, change(owner, certificate, work="none", propeller="none"))
    confirm(officer, her_rating(week), {})
    assert ratings_by_race(week) == ["0.7294", "0.7294", "0.7456"]
    assert final_check(officer, week) == ["Éloïse II: 0.7294 in R1, R2; 0.7456 in R3"]
    assert "0.7294 in R1, R2; 0.7456 in R3" in client.get(reverse("overall", args=[week.pk])).text
    clock("2026-07-01 09:00")
    assert not any(match.has_moved for match in matching.matches(week))


@pytest.mark.parametrize(
    ("changed", "start", "ratings"),
    [
        ("2026-06-13 17:00", time(14), ["0.7294", "0.7294", "0.7294"]),
        ("2026-06-13 09:00", time(14), ["0.7294", "0.7294", "0.7456"]),
        ("2026-06-13 09:00", None, ["0.7294", "0.7294", "0.7456"]),
    ],
)
def test_it_spares_the_races_whose_times_are_still_on_paper(
    week, certificate, owner, member, officer, clock, changed, start, ratings
):
    Finish.objects.all().delete()
    week.races.update(start=start)
    clock(changed)
    validate(member, change(owner, certificate, work="none", propeller="none"))
    clock("2026-06-13 19:00")
    agree(officer, her_rating(week), {})
    for race in week.races.all():
        services.finishes_save(actor=week.committee, race=race, typed={week.entrants.first().pk: "16:00:00"})
    assert ratings_by_race(week) == ratings


def test_it_does_not_spare_a_race_that_is_still_to_start(week, officer, clock):
    Finish.objects.all().delete()
    clock("2026-06-12 13:00")
    assert officer.get(her_rating(week)).context["form"].initial["since"] == str(week.races.get(name="R2").pk)


@pytest.mark.parametrize(("fell_on", "named"), [(None, ["R1", "R2", "R3"]), (date(2026, 6, 13), ["R1", "R2"])])
def test_a_certificate_issued_after_her_finish_counts_that_day_only_if_she_had_no_other(
    week, certificate, owner, member, officer, fell_on, named
):
    if fell_on:
        invalidate(member, certificate, since=fell_on)
    validate(member, change(owner, certificate, work="none", propeller="none"))
    agree(officer, her_rating(week), {"since": "all"})
    assert [line[:2] for line in final_check(officer, week)] == named


@pytest.mark.parametrize(("typed", "days_later"), [("50:00:00", 0), ("20:00:00", 1)])
def test_a_passage_in_elapsed_times_needs_her_certificate_to_its_end(
    week, certificate, member, officer, typed, days_later
):
    week.races.all().delete()
    race_of(week, typed, typed, name="Passage", day=date(2026, 6, 11), days_later=days_later)
    invalidate(member, certificate, since=date(2026, 6, 12))
    assert "Passage: scored on a certificate that was not valid for this race: Éloïse II." in final_check(officer, week)


def test_a_passage_that_she_is_still_sailing_is_not_spared(week, certificate, member, officer):
    week.races.all().delete()
    race_of(week, name="Passage", day=date(2026, 6, 11), start=time(10), days_later=2)
    invalidate(member, certificate, since=date(2026, 6, 12))
    assert officer.get(her_rating(week)).context["form"].initial["since"] == "all"


def test_a_race_of_elapsed_times_is_spared_that_evening_once_it_has_a_time(week, officer):
    week.races.update(start=None)
    assert officer.get(her_rating(week)).context["form"].initial["since"] == "next"


@pytest.mark.parametrize("issued", ["2026-06-11 15:00", "2026-06-12 09:00"])
@pytest.mark.parametrize(("changed", "is_named"), [({"propeller": "none"}, True), ({"sail_number": "FRA 1"}, False)])
def test_a_certificate_issued_during_a_passage_covers_it_only_if_her_rating_is_the_same(
    week, certificate, owner, member, officer, clock, issued, changed, is_named
):
    week.races.all().delete()
    race_of(week, "18:00:00", "18:00:00", name="Passage", day=date(2026, 6, 11), start=time(10), days_later=2)
    clock(issued)
    validate(member, change(owner, certificate, work="none", **changed))
    agree(officer, her_rating(week), {"since": "all"})
    line = "Passage: scored on a certificate that was not valid for this race: Éloïse II."
    assert (line in final_check(officer, week)) == is_named


def test_nor_if_she_had_none_at_the_start_and_it_came_the_next_day(week, certificate, owner, member, officer, clock):
    week.races.all().delete()
    race_of(week, "18:00:00", "18:00:00", name="Passage", day=date(2026, 6, 11), start=time(10), days_later=2)
    clock("2026-06-12 09:00")
    invalidate(member, certificate, since=date(2026, 6, 11))
    validate(member, change(owner, certificate, work="none", propeller="none"))
    agree(officer, her_rating(week), {"since": "all"})
    assert "Passage: scored on a certificate that was not valid for this race: Éloïse II." in final_check(officer, week)


def test_nor_does_one_of_that_evening_that_was_voided(week, certificate, owner, member, officer):
    invalidate(member, certificate, since=date(2026, 6, 13))
    later = validate(member, change(owner, certificate, work="none", propeller="none"))
    agree(officer, her_rating(week), {"since": week.races.last().pk})
    invalidate(member, later)
    assert "R3: scored on a certificate that was not valid for this race: Éloïse II." in final_check(officer, week)


def test_she_can_have_three_ratings_in_turn_and_then_one_again(week, certificate, officer):
    _first, second, third = (race.pk for race in week.races.all())
    confirm(officer, her_rating(week), {"rating": "none", "since": second})
    confirm(officer, her_rating(week), {"rating": "provisional", "provisional_rating": "0,75", "since": third})
    assert ratings_by_race(week) == ["0.7294", None, "0.7500 (provisional)"]
    confirm(officer, her_rating(week), {"rating": certificate.pk, "since": "all"})
    assert ratings_by_race(week) == ["0.7294"] * 3


def test_a_rating_can_wait_for_a_race_that_is_not_set_up_yet(week, officer):
    officer.post(her_rating(week), {"rating": "none", "since": "next"})
    race_of(week, "1:00:00", "1:00:00", name="R4", day=date(2026, 6, 14))
    assert ratings_by_race(week) == ["0.7294", "0.7294", "0.7294", None]


def test_she_cannot_be_given_another_boat_s_certificate_or_an_empty_rating(week, officer):
    for typed in ({"rating": week.entrants.last().frozen_id}, {"rating": "provisional"}):
        assert officer.post(her_rating(week), typed).context["form"].errors


def test_an_earlier_rating_still_brings_mail_and_a_line_in_her_history(week, certificate, member, officer, outsider):
    confirm(officer, her_rating(week), {"rating": "none", "since": week.races.last().pk})
    invalidate(member, certificate, since=date(2026, 6, 11))
    assert "which you froze" in inbox(outsider)[-1].body
    Regatta.objects.update(final_at=certificate.issued_at, recognised_at=certificate.issued_at)
    assert [name for name, _day, _url in results_of_boat(certificate.boat_id)] == ["Test cup"]


def test_a_line_that_becomes_another_boat_keeps_no_rating(week, officer):
    confirm(officer, her_rating(week), {"rating": "none", "since": week.races.last().pk})
    entrant_edit(actor=week.committee, entrant=week.entrants.first(), fleet="", name="Another")
    assert scores(week) == [("Moustique", "1", "1", "1")]


@pytest.mark.parametrize(("sail_number", "is_ranked"), [("FRA 1489", True), ("GBR 7", False)])
def test_one_that_only_gains_her_own_sail_number_keeps_them_all(week, officer, sail_number, is_ranked):
    confirm(officer, her_rating(week), {"rating": "none", "since": week.races.last().pk})
    entrant_edit(actor=week.committee, entrant=week.entrants.first(), fleet="", sail_number=sail_number)
    assert (("Éloïse II", "1", "1", "3 DNC") in scores(week)) == is_ranked


def test_so_does_one_that_was_altered_and_waits_for_a_new_certificate(week, officer, owner, certificate):
    change(owner, certificate, work="done", on=date(2026, 6, 13), propeller="none")
    confirm(officer, her_rating(week), {"rating": "none", "since": week.races.last().pk})
    entrant_edit(actor=week.committee, entrant=week.entrants.first(), fleet="", sail_number="FRA 1489")
    assert ("Éloïse II", "1", "1", "3 DNC") in scores(week)


@pytest.mark.parametrize(
    ("name", "edit", "kept"),
    [
        ("Stranger", {"sail_number": "GBR 7"}, [0.9]),
        ("Stranger", {"name": "Albatross"}, []),
        ("Late entry", {"sail_number": "FRA 77"}, [0.9]),
    ],
)
def test_one_that_was_never_frozen_keeps_her_earlier_ratings_if_her_line_only_gains(
    week, officer, owner, member, name, edit, kept
):
    certify(owner, member, sloop(name="Late entry", sail_number="FRA 77"))
    services.entrants_add(actor=week.committee, regatta=week, content=name.encode())
    her = week.entrants.get(name=name)
    entrant_edit(actor=week.committee, entrant=her, fleet="", provisional_rating=0.9)
    typed = {"rating": "provisional", "provisional_rating": "0.88", "since": week.races.last().pk}
    agree(officer, reverse("entrant_refreeze", args=[her.pk]), typed)
    entrant_edit(actor=week.committee, entrant=her, fleet="", **edit)
    assert [rating.provisional_rating for rating in her.kept_ratings.all()] == kept


@pytest.mark.parametrize(("edit", "is_asked"), [({"name": "Stranger"}, True), ({"sail_number": "GBR 7"}, False)])
def test_an_edit_that_drops_her_earlier_ratings_is_asked_about_though_she_has_no_time_yet(
    week, officer, edit, is_asked
):
    services.entrants_add(actor=week.committee, regatta=week, content=b"Stranjer")
    her = week.entrants.get(name="Stranjer")
    entrant_edit(actor=week.committee, entrant=her, fleet="", provisional_rating=0.7)
    typed = {"rating": "provisional", "provisional_rating": "0.9", "since": week.races.last().pk}
    agree(officer, reverse("entrant_refreeze", args=[her.pk]), typed)
    typed = {"name": "Stranjer", "provisional_rating": "0.9", **edit}
    lines = asked(officer.post(reverse("entrant_edit", args=[her.pk]), typed))
    assert any("taken for another boat" in line for line in lines) == is_asked
    assert her.kept_ratings.exists()


def test_so_is_one_that_drops_her_frozen_rating(week, officer):
    Finish.objects.all().delete()
    typed = {"name": "Éloïse II", "sail_number": "77"}
    [line] = asked(officer.post(reverse("entrant_edit", args=[week.entrants.first().pk]), typed))
    assert "taken for another boat" in line
    confirm(officer, reverse("entrant_edit", args=[week.entrants.first().pk]), typed)
    assert asked(officer.post(reverse("change_undo", args=[week.pk, week.changes.get().pk]))) == []
    assert week.entrants.first().frozen


def test_a_certificate_that_was_declined_is_not_declined_for_the_boat_that_she_becomes(week, owner, member):
    for name, sail_number in (("Swan", "FRA 77"), ("Cygne", "FRA 78")):
        certify(owner, member, sloop(name=name, sail_number=sail_number))
    her = week.entrants.create(name="Swan", is_certificate_declined=True)
    entrant_edit(actor=week.committee, entrant=her, fleet="", sail_number="FRA 78")
    her.refresh_from_db()
    assert not her.is_certificate_declined


def test_a_line_that_was_settled_as_no_boat_of_the_register_is_matched_again_once_it_gains(week, certificate):
    her = week.entrants.first()
    week.entrants.filter(pk=her.pk).update(boat=None, frozen=None, is_settled=True)
    entrant_edit(actor=week.committee, entrant=her, fleet="", certificate_number=certificate.number)
    assert services.ratings_freeze(actor=week.committee, regatta=week) == 1


def test_a_misspelt_one_is_rated_in_every_race_once_her_name_is_right(week, officer):
    her = week.entrants.first()
    entrant_edit(actor=week.committee, entrant=her, fleet="", name="Eloyse 2")
    agree(
        officer,
        her_rating(week),
        {"rating": "provisional", "provisional_rating": "0.73", "since": week.races.last().pk},
    )
    entrant_edit(actor=week.committee, entrant=her, fleet="", name="Éloïse II", provisional_rating=None)
    services.ratings_freeze(actor=week.committee, regatta=week)
    assert scores(week) == SAILED


def test_a_race_that_is_entered_late_or_moved_has_the_rating_of_its_day(week, officer):
    confirm(officer, her_rating(week), {"rating": "none", "since": week.races.last().pk})
    late = race_of(week, "1:00:00", "1:00:00", name="R0", day=date(2026, 6, 11))
    assert ratings_by_race(week) == ["0.7294", "0.7294", "0.7294", None]
    services.race_save(actor=week.committee, race=late, day=date(2026, 6, 14))
    assert ratings_by_race(week) == ["0.7294", "0.7294", None, None]


def test_a_race_that_is_added_on_the_same_day_has_the_new_rating_whatever_its_name(week, officer):
    officer.post(her_rating(week), {"rating": "none", "since": "next"})
    race_of(week, "1:00:00", "1:00:00", name="Evening race", day=date(2026, 6, 13))
    assert ratings_by_race(week) == ["0.7294", "0.7294", None, "0.7294"]


def test_a_race_that_is_added_on_an_earlier_day_than_the_chosen_one_has_the_old_rating(week, officer):
    last = services.race_save(actor=week.committee, race=week.races.last(), day=date(2026, 6, 15))
    confirm(officer, her_rating(week), {"rating": "none", "since": last.pk})
    race_of(week, "1:00:00", "1:00:00", name="Between", day=date(2026, 6, 14))
    assert ratings_by_race(week) == ["0.7294", "0.7294", "0.7294", None]


@pytest.mark.parametrize(("name", "days"), [("R2", (21, 12)), ("R3", (12,))])
def test_putting_a_race_s_day_right_leaves_the_ratings_as_they_were_chosen(week, officer, name, days):
    confirm(officer, her_rating(week), {"rating": "none", "since": week.races.last().pk})
    for day in days:
        services.race_save(actor=week.committee, race=week.races.get(name=name), day=date(2026, 6, day))
    assert ratings_by_race(week) == ["0.7294", "0.7294", None]


def test_a_rating_that_is_undone_leaves_the_races_that_were_added_meanwhile(week, officer):
    confirm(officer, her_rating(week), {"rating": "none", "since": week.races.get(name="R2").pk})
    officer.post(her_rating(week), {"rating": "provisional", "provisional_rating": "1", "since": "next"})
    race_of(week, "1:00:00", "1:00:00", name="R2 bis", day=date(2026, 6, 12))
    assert ratings_by_race(week) == ["0.7294", None, None, None]
    for each in week.changes.all():
        agree(officer, reverse("change_undo", args=[week.pk, each.pk]), {})
    assert ratings_by_race(week) == ["0.7294"] * 4


def test_a_change_from_an_earlier_race_cuts_short_the_one_before_it(week, officer):
    officer.post(her_rating(week), {"rating": "provisional", "provisional_rating": "1", "since": "next"})
    confirm(officer, her_rating(week), {"rating": "none", "since": week.races.get(name="R2").pk})
    race_of(week, "1:00:00", "1:00:00", name="R2 bis", day=date(2026, 6, 12))
    assert ratings_by_race(week) == ["0.7294", None, None, None]


@pytest.mark.parametrize("chosen", [{"rating": "none"}, {"rating": "provisional", "provisional_rating": "1"}])
def test_freezing_the_others_leaves_a_rating_that_was_chosen_over_her_certificate(week, officer, certificate, chosen):
    officer.post(her_rating(week), {**chosen, "since": "next"})
    assert officer.get(week.get_absolute_url()).context["to_freeze"] == 0
    assert services.ratings_freeze(actor=week.committee, regatta=week) == 0
    officer.post(her_rating(week), {"rating": certificate.pk, "since": "next"})
    assert week.entrants.first().frozen == certificate


def test_her_other_lines_are_left_too_until_she_becomes_another_boat(week, officer, outsider):
    officer.post(her_rating(week), {"rating": "none", "since": "next"})
    services.entrants_add(actor=outsider, regatta=week, content="Boat,Fleet\nÉloïse II,\nÉloïse II,Big".encode())
    assert (week.entrants.count(), services.ratings_freeze(actor=outsider, regatta=week)) == (3, 0)
    entrant_edit(actor=outsider, entrant=week.entrants.first(), fleet="", name="Moustique", sail_number="")
    assert services.ratings_freeze(actor=outsider, regatta=week) == 2


def test_what_the_page_proposed_stays_chosen_whatever_happens_meanwhile(week, officer, clock):
    clock("2026-06-13 13:00")
    last, (her, other) = week.races.last(), week.entrants.all()
    services.finishes_save(actor=week.committee, race=last, typed={her.pk: "", other.pk: ""})
    form = officer.get(her_rating(week)).context["form"]
    assert (form["since"].value(), "Every race" in str(form["since"])) == (str(last.pk), True)
    clock("2026-06-13 19:00")
    services.finishes_save(actor=week.committee, race=last, typed={her.pk: "16:00:00"})
    typed = {"rating": "provisional", "provisional_rating": "1", "since": last.pk, "_seen": form.seen}
    confirm(officer, her_rating(week), typed)
    assert ratings_by_race(week) == ["0.7294", "0.7294", "1.0000 (provisional)"]


def test_every_race_includes_one_that_was_added_while_the_page_was_open(week, officer):
    every_race, _label = officer.get(her_rating(week)).context["form"].fields["since"].choices[0]
    race_of(week, "1:00:00", "1:00:00", name="R0", day=date(2026, 6, 10))
    confirm(officer, her_rating(week), {"rating": "none", "since": every_race})
    assert ratings_by_race(week) == [None] * 4


def test_the_final_check_names_a_boat_that_is_ranked_twice_after_a_merge(week, officer, member):
    merge(member, *(entrant.boat for entrant in week.entrants.all()))
    assert any("is entered more than once" in line for line in final_check(officer, week))


def test_a_figure_that_would_not_be_used_is_pointed_out(week, officer):
    assert "To use this figure" in officer.post(her_rating(week), {"rating": "none", "provisional_rating": "1"}).text


def test_the_service_takes_only_her_certificate_and_her_regatta_s_race(week, outsider):
    her, other = week.entrants.all()
    with pytest.raises(PermissionDenied):
        rating_change(actor=outsider, entrant=her, since=None, entry=other.frozen.entry)
    with pytest.raises(Refusal):
        rating_change(actor=outsider, entrant=her, since=race_of(regatta_of(outsider, "Other")))


def test_her_ratings_are_the_same_in_a_fleet_that_she_joins_later(cup, outsider):
    race_of(cup, "1:00:00", "1:00:00", "1:00:00", name="R1")
    second = race_of(cup, "1:00:00", "1:00:00", "1:00:00", name="R2")
    rating_change(actor=outsider, entrant=cup.entrants.get(name="C"), since=second, provisional=1.0)
    before = scores(cup)
    services.entrants_add(actor=outsider, regatta=cup, content=b"Boat,Fleet\nC,Small\nC,Big")
    assert scores(cup) == before
    rating_change(actor=outsider, entrant=cup.entrants.get(name="C", fleet="Big"), since=second, provisional=1.1)
    assert [row for row in scores(cup) if row[0] == "C"] == [("C", "1", "3"), ("C", "1", "1")]
    services.entrant_remove(actor=outsider, entrant=cup.entrants.get(name="C", fleet="Small"))
    assert ("C", "1", "3") in scores(cup)


def test_the_final_check_says_when_her_certificate_is_valid_again(week, certificate, member, officer):
    invalidate(member, certificate, since=date(2026, 6, 12))
    confirm(officer, her_rating(week), {})
    undo(member)
    assert "With a valid certificate whose rating is not frozen: Éloïse II." in final_check(officer, week)
    confirm(officer, reverse("ratings_freeze", args=[week.pk]), {})
    assert scores(week) == SAILED


def test_the_council_is_told_before_it_recognises_such_results(week, certificate, member, as_user):
    services.results_declare(actor=week.committee, regatta=week, is_final=True)
    invalidate(member, certificate, since=date(2026, 6, 13))
    url, seen = reverse("regatta_recognise", args=[week.pk]), {"seen": Regatta.objects.get().revision}
    assert ([line[:2] for line in asked(as_user(member).post(url, seen))], Regatta.objects.get().recognised_at) == (
        ["R3"],
        None,
    )
    confirm(as_user(member), url, seen)
    assert Regatta.objects.get().recognised_at
