"""However figures come, no certificate is issued over a concern that nobody has read."""

import pytest
from django.urls import reverse

from accounts.calendar import today
from boats.models import Declaration, Series
from boats.series import series_save
from certificates import register
from certificates.models import Certificate
from certificates.reviewing import declaration_return, declaration_validate, queue, review_of
from certificates.submitting import declaration_begin, work_confirm
from jauge import jobs
from jauge.demo.cast import declare, submit, validate
from rules.core.compare import with_values
from tests.support.cases import sloop
from tests.support.moves import (
    JCH,
    WORD,
    approve,
    by_post,
    confirm,
    decide,
    fresh,
    invalidate,
    sell_at_the_desk,
    update,
    validate_all,
)
from tests.support.office import certify, change
from tests.support.traces import refused

pytestmark = pytest.mark.usefixtures("clock")
OVER_ITS_GIRTH = with_values(sloop(), {"sails.0.mhw": 3.4})


def list_the_series(member):
    series_save(actor=member, series=Series(), rule=JCH, name="Test 23", source="Plans", is_listed=True, values=sloop())


def run_out_of_renewals(clock):
    for year in range(2027, 2031):
        clock(f"{year}-03-05 09:00")
        jobs.daily()


@pytest.mark.parametrize("fate", ["invalidated", "sold", "out of renewals"])
def test_a_name_and_a_club_do_not_certify_a_boat_that_has_none(member, clock, signing_key, fate):
    first = by_post(member)
    clock("2026-07-01 10:00")
    {
        "invalidated": lambda: invalidate(member, first),
        "sold": lambda: sell_at_the_desk(member, first),
        "out of renewals": lambda: run_out_of_renewals(clock),
    }[fate]()
    file = update(member, {"name": "Moustique", "club": "Test club"})
    validate_all(member, file, with_twins=True, with_disagreements=True)
    assert (register.search().count(), queue().count()) == (0, fate != "sold")


def test_a_fallen_boat_does_not_come_back_in_bulk_as_a_likely_duplicate(member):
    invalidate(member, by_post(member))
    validate_all(member, update(member, sloop(club="Test club"), updates=False), with_twins=True)
    assert not register.search().exists()


@pytest.mark.parametrize(("year", "is_certified"), [(2019, False), (2022, False), (2023, True)])
def test_an_attestation_that_has_run_out_gives_no_certificate(member, year, is_certified):
    validate_all(member, update(member, sloop(attested_year=year)))
    assert Certificate.objects.exists() == is_certified


def test_a_lapsed_attestation_stops_a_reviewer_too_until_the_owner_confirms(member, clock):
    update(member, sloop(attested_year=2023))
    clock("2027-01-10 12:00")
    with refused("last attested in 2023"):
        validate(member, Declaration.objects.get())
    returned = decide(declaration_return, member)
    on_her_word = declaration_begin(actor=member, ownership=returned.ownership, rule=JCH, word=WORD)
    assert validate(member, submit(member, on_her_word)).attested_year == 2027


def test_a_finding_that_is_no_doubt_is_left_for_a_person(member, as_user):
    file = validate_all(member, update(member, OVER_ITS_GIRTH))
    assert not Certificate.objects.exists()
    assert "over its limit" in as_user(member).get(file.get_absolute_url()).text


def test_a_sister_ship_that_departs_from_her_series_is_left_for_a_person(member, as_user):
    list_the_series(member)
    departing = sloop(name="Departs", series="test 23", hull_type="classic_1", lh=6.69)
    validate_all(member, update(member, sloop(series="Test 23"), departing))
    assert [entry.name for entry in register.search()] == ["Moustique"]
    page = as_user(member).get(reverse("review", args=[queue().get().pk])).text
    assert all(text in page for text in ("list of series", "6.69", "6.99"))


def test_an_unusual_value_is_left_for_a_person(owner, member):
    for number in range(5):
        certify(owner, member, sloop(name=f"Peer {number}"))
    validate_all(member, update(member, sloop(name="Sound"), sloop(name="Narrow", bh=1.9)))
    assert [str(waiting.boat) for waiting in queue()] == ["Narrow"]


def test_the_page_shows_every_concern_and_validating_records_them(owner, member, as_user):
    list_the_series(member)
    first = certify(owner, member, sloop())
    certify(owner, member, sloop())
    invalidate(member, first)
    waiting = declare(
        owner, {**OVER_ITS_GIRTH, "series": "Test 23", "lh": 7.1}, first.declaration.ownership, work="none"
    )
    concerns = review_of(waiting).concerns
    assert {concern.kind for concern in concerns} == {"fall", "finding", "series", "twin"}
    page = as_user(member).get(reverse("review", args=[waiting.pk])).text
    assert all(concern.text in page for concern in concerns)
    validate(member, waiting)
    assert fresh(waiting).concerns_seen == [concern.key for concern in concerns]


def test_a_concern_that_arises_while_she_reads_sends_her_back(owner, member):
    waiting = declare(owner, sloop(series="Test 23", lh=7.1))
    seen = review_of(waiting).seen
    list_the_series(member)
    with refused("Review it again"):
        declaration_validate(actor=member, declaration=waiting, seen=seen)


def test_a_correction_shows_the_concerns_that_it_raises_before_it_is_issued(owner, member, as_user):
    first, desk = certify(owner, member, sloop()), as_user(member)
    url = reverse("certificate_correct", args=[first.number])
    typed = {field.name: field.value() for field in desk.get(url).context["form"] if field.value()}
    typed |= {"reason": "Misread", "sails.0.mhw": "3.4"}
    assert "over its limit" in desk.post(url, typed).text
    assert Certificate.objects.count() == 1
    confirm(desk, url, typed)
    assert register.search().get().certificate.reason == "correction"


def test_a_second_file_does_not_clear_an_old_rating_that_differs(member):
    validate_all(member, update(member, sloop(ftc=0.5)))
    validate_all(member, update(member, {"name": "Moustique", "club": "Test club"}), with_disagreements=True)
    assert kinds_left() == ["old_rating"]


def kinds_left():
    return [concern.key if concern.kind == "file" else concern.kind for concern in review_of(queue().get()).concerns]


def test_our_own_number_under_another_name_is_a_likely_duplicate(member):
    invalidate(member, first := by_post(member))
    validate_all(member, update(member, sloop(name="Renamed", certificate=first.number), updates=False))
    assert kinds_left() == ["fallen_twin"]


def test_a_file_that_changes_what_a_person_attested_is_left_for_a_person(owner, member):
    certify(owner, member, sloop(propeller="folding"))
    validate_all(member, update(member, sloop(propeller="none")))
    assert kinds_left() == ["file:attested"]


def test_a_number_that_two_boats_were_given_does_not_turn_one_into_the_other(member):
    validate_all(member, update(member, sloop(certificate="0")))
    validate_all(member, update(member, sloop(name="Other", bh=2.3, certificate="0")))
    assert kinds_left() == ["file:identity"]


def test_only_a_whole_row_restarts_her_renewals_and_a_person_sees_it(member, clock, signing_key, as_user):
    by_post(member)
    run_out_of_renewals(clock)
    file = update(member, {"name": "Moustique", "attested_year": 2030})
    assert ("attestation is not used" in as_user(member).get(file.get_absolute_url()).text, queue().count()) == (
        True,
        0,
    )
    validate_all(member, update(member, sloop(attested_year=2030)))
    assert kinds_left() == ["file:year"]
    assert validate(member, queue().get()).attested_year == 2030


def test_a_row_that_had_lapsed_comes_in_once_it_is_attested_anew(member):
    assert "too long ago" in str(update(member, sloop(attested_year=2019)).rows.get().notes)
    validate_all(member, update(member, sloop(attested_year=2026)))
    assert Certificate.objects.get().attested_year == 2026


def test_an_approval_does_not_cover_a_concern_that_arose_since(owner, member):
    first = certify(owner, member, sloop(series="Test 23", lh=7.1))
    planned = approve(member, change(owner, first, work="planned", propeller="none"))
    list_the_series(member)
    assert work_confirm(actor=owner, declaration=planned, altered_on=today()) is None
    assert kinds_left() == ["fall", "series"]


def test_a_change_of_club_does_not_turn_her_attested_figures_into_a_file_s(owner, member):
    certify(owner, member, sloop(propeller="folding"))
    for row in ({"club": "Test club"}, {"propeller": "none"}):
        validate_all(member, update(member, {"name": "Moustique", **row}))
    assert kinds_left() == ["file:attested"]


@pytest.mark.parametrize(
    ("row", "kinds"),
    [
        ({"owner_name": "Test other", "club": "Test club"}, ["file:owner"]),
        ({"owner_email": "other@test.example", "club": "Test club"}, ["file:owner"]),
        ({"lh": 7.4}, ["file:identity"]),
    ],
)
def test_a_row_that_may_be_a_namesake_s_is_left_for_a_person(member, row, kinds):
    validate_all(member, update(member, sloop(owner_name="Test first", owner_email="first@test.example")))
    validate_all(member, update(member, sloop(**row)))
    assert kinds_left() == kinds


@pytest.mark.parametrize(
    ("row", "kind"), [({"lh": 7.4}, "file:identity"), ({"owner_name": "Test other"}, "file:owner")]
)
def test_a_later_file_can_put_a_waiting_import_in_doubt(member, row, kind):
    for file in (update(member, sloop(owner_name="Test first")), update(member, sloop(**row))):
        validate_all(member, file)
    assert kinds_left() == [kind]


def test_namesakes_that_were_told_apart_are_not_asked_about_again(member):
    rows = [sloop(sail_number=number) for number in ("A 1", "B 2")]
    validate_all(member, update(member, *rows), with_twins=True)
    validate_all(member, update(member, *(row | {"club": "Test club"} for row in rows)))
    assert [entry.club for entry in register.search()] == ["Test club"] * 2
