"""A file speaks for the day on which it was written."""

import csv
import io

import pytest
from django.urls import reverse

from boats.acting.instructions import contact_correct
from boats.models import Boat, Declaration, Ownership
from boats.ownership import invitation_accept
from certificates import register
from certificates.fleet.exporting import declarations_table
from certificates.reviewing import declaration_adjust, declaration_refuse, declaration_return, queue, review_of
from jauge.demo.cast import validate
from jauge.privacy import account_delete
from rules.core.compare import with_values
from rules.files.writing import csv_lines
from tests.support.cases import sloop
from tests.support.moves import (
    WORD,
    by_post,
    correct,
    decide,
    fresh,
    merge,
    preview,
    sell_at_the_desk,
    settle,
    update,
    validate_all,
)
from tests.support.office import certify, change
from tests.support.traces import record, traces

pytestmark = pytest.mark.usefixtures("clock")
SELLER = {"owner_name": "Test seller", "owner_email": "seller@test.example", "owner_telephone": "01 01"}
ROW = sloop(propeller="none", certificate="OLD/7", **SELLER)


@pytest.fixture
def imported(member):
    validate_all(member, update(member, ROW))
    return register.search().get().certificate


def figures():
    return register.search().get().certificate.data


def choose(client, file, **choices):
    """Answers on the file's page and presses its import button, until the file is in."""
    typed = {f"mend.2.{name}": value for name, value in choices.items()}
    for _press in range(2):
        client.post(reverse("fleet_import", args=[file.pk]), typed)
        if settle(file).stage != "ready":
            break
    return fresh(file)


@pytest.mark.parametrize("updates", [True, False])
def test_the_same_file_again_does_not_undo_the_council(imported, member, updates):
    correct(member, imported, propeller="folding")
    validate_all(member, update(member, ROW, updates=updates))
    assert (figures()["propeller"], Declaration.objects.count()) == ("folding", 1)


def test_the_same_file_again_does_not_undo_what_the_council_set_at_its_review(member):
    update(member, ROW)
    waiting = queue().get()
    seen = review_of(waiting).seen
    declaration_adjust(actor=member, declaration=waiting, seen=seen, values={"performance_class": 2}, reason="RORC")
    validate(member, waiting)
    update(member, ROW)
    assert not queue().exists()


def test_what_is_new_in_a_row_is_taken_and_what_the_office_changed_is_kept(imported, member):
    correct(member, imported, **with_values({**imported.data, "propeller": "folding"}, {"sails.0.p": 7.7}))
    validate_all(member, update(member, with_values({**ROW, "club": "Test club"}, {"sails.0.e": 2.9})))
    mainsail = figures()["sails"][0]
    assert (figures()["propeller"], figures()["club"], mainsail["p"], mainsail["e"]) == (
        "folding",
        "Test club",
        7.7,
        2.9,
    )


@pytest.mark.parametrize(("choices", "kept"), [({}, "folding"), ({"propeller": "file"}, "other")])
def test_where_both_have_moved_a_person_chooses_and_the_default_is_the_office(imported, member, as_user, choices, kept):
    correct(member, imported, propeller="folding")
    file, desk = preview(member, {**ROW, "propeller": "other", "club": "Test club"}), as_user(member)
    assert 'name="mend.2.propeller"' in desk.get(file.get_absolute_url()).text
    validate_all(member, choose(desk, file, **choices))
    assert (figures()["propeller"], figures()["club"]) == (kept, "Test club")


def test_an_older_file_does_not_undo_a_newer_one(imported, member):
    validate_all(member, update(member, {**ROW, "propeller": "folding", "owner_telephone": "02 02"}))
    update(member, ROW)
    assert (queue().count(), Ownership.objects.get().contact_telephone) == (0, "02 02")


def test_a_row_that_was_attested_before_her_declaration_changes_nothing_unasked(owner, member):
    certify(owner, member, sloop())
    update(member, sloop(bh=2.3, attested_year=2024))
    assert not queue().exists()


def test_an_old_export_does_not_undo_an_owner_s_change(owner, member):
    first = certify(owner, member, sloop())
    [exported] = csv.DictReader(io.StringIO("".join(csv_lines(*declarations_table()))))
    validate(member, change(owner, first, propeller="none"))
    update(member, exported)
    assert not queue().exists()


def test_an_update_that_the_council_refused_does_not_come_back(imported, member):
    update(member, later := {**ROW, "bh": 2.3})
    waiting = queue().get()
    declaration_refuse(actor=member, declaration=waiting, seen=review_of(waiting).seen, reason="No")
    update(member, later)
    assert not queue().exists()


def test_a_row_can_be_declined_and_stays_so(imported, member, as_user):
    later = {**ROW, "bh": 2.3, "owner_telephone": "02 02"}
    assert choose(as_user(member), preview(member, later), row="decline").stage == "imported"
    update(member, later)
    assert (queue().count(), Ownership.objects.get().contact_telephone) == (0, "01 01")


@pytest.mark.parametrize("updates", [True, False])
@pytest.mark.parametrize("is_accepted", [True, False])
@pytest.mark.parametrize("later", [ROW, {**ROW, "owner_telephone": "02 02"}, {**ROW, "owner_email": ""}])
def test_after_a_sale_the_seller_s_details_do_not_reach_the_buyer(
    imported, member, outsider, later, is_accepted, updates
):
    bought = sell_at_the_desk(member, imported, outsider.email)
    if is_accepted:
        invitation_accept(actor=outsider, ownership=bought)
    update(member, later, updates=updates)
    bought = fresh(bought)
    assert (bought.email, bought.contact_name, bought.contact_telephone) == (outsider.email, "", "")


def test_another_name_in_the_file_does_not_take_over_her_owner_s_record(imported, member, as_user):
    file = update(member, {**ROW, "owner_name": "Test buyer", "owner_email": "buyer@test.example"})
    assert Ownership.objects.get().invited_email == "seller@test.example"
    assert "record the sale" in as_user(member).get(file.get_absolute_url()).text


def test_an_address_that_the_desk_corrected_is_kept_unless_a_person_chooses(imported, member, as_user):
    held = imported.declaration.ownership
    contact_correct(actor=member, ownership=held, word=WORD, email="right@test.example")
    update(member, ROW)
    assert fresh(held).invited_email == "right@test.example"
    choose(as_user(member), preview(member, ROW), owner_email="file")
    assert fresh(held).invited_email == "seller@test.example"


def test_a_deleted_account_does_not_come_back_with_the_file(member, owner):
    validate_all(member, update(member, row := {**ROW, "owner_email": owner.email}))
    account_delete(actor=owner)
    update(member, row)
    assert not Ownership.objects.exclude(invited_email="", contact_telephone="").exists()


def test_details_that_a_file_changes_show_in_the_audit_trail(imported, member):
    with traces() as left:
        update(member, {**ROW, "owner_telephone": "02 02"})
    assert left.audit[1:] == [record(member, "Took an owner’s details from a file", imported.boat)]
    assert Ownership.objects.get().contact_telephone == "02 02"


@pytest.mark.parametrize("is_certified", [True, False])
def test_a_renamed_boat_is_known_by_her_old_number(member, is_certified):
    file = update(member, ROW)
    if is_certified:
        validate_all(member, file)
    validate_all(member, update(member, {**ROW, "name": "Renamed"}))
    assert ([boat.name for boat in Boat.objects.all()], register.search().count()) == (["Renamed"], 1)


def test_a_boat_that_the_office_renamed_is_known_by_the_name_in_the_last_file(member):
    validate_all(member, update(member, sloop()))
    correct(member, register.search().get().certificate, name="Renamed")
    validate_all(member, update(member, sloop(club="Test club")))
    assert (Boat.objects.count(), figures()["name"], figures()["club"]) == (1, "Renamed", "Test club")


def test_both_rows_of_a_merged_boat_change_nothing(member):
    rows = sloop(), sloop(name="Mosquito", bh=2.3)
    validate_all(member, update(member, *rows))
    merge(member, *(Boat.objects.get(name=name) for name in ("Mosquito", "Moustique")))
    update(member, *rows)
    assert (Boat.objects.count(), queue().count()) == (2, 0)


def test_a_word_in_the_number_s_column_matches_no_boat(member):
    validate_all(member, update(member, sloop(certificate="pending")))
    validate_all(member, update(member, sloop(name="Other", bh=2.3, certificate="pending")))
    assert [entry.name for entry in register.search()] == ["Moustique", "Other"]


def test_a_returned_import_is_known_by_her_old_number(member):
    update(member, ROW)
    decide(declaration_return, member)
    file = update(member, {**ROW, "name": "Renamed"})
    assert (Boat.objects.count(), "under way" in str(file.rows.get().notes)) == (1, True)


def test_the_seller_s_row_does_not_become_the_buyer_s_declaration(imported, member, outsider, as_user):
    sell_at_the_desk(member, imported, outsider.email)
    later = {**ROW, "club": "Test club"}
    assert "Her new owner must declare her" in as_user(member).get(preview(member, later).get_absolute_url()).text
    update(member, later)
    assert not queue().exists()


@pytest.mark.parametrize(("name", "is_taken"), [({}, False), ({"owner_name": "TEST SELLER"}, True)])
def test_a_new_address_is_taken_unasked_only_under_the_same_name(imported, member, name, is_taken):
    update(member, {"name": "Moustique", "owner_email": "new@test.example", "owner_telephone": "02 02", **name})
    held = Ownership.objects.get()
    assert (held.invited_email == "new@test.example", held.contact_telephone == "02 02") == (is_taken, is_taken)


def test_the_buyer_s_name_does_not_bring_the_seller_s_details_with_it(member):
    sold = by_post(member, email="seller@test.example", contact_telephone="01 01")
    bought = sell_at_the_desk(member, sold, contact_name="Test buyer")
    update(member, {"name": "Moustique", **SELLER, "owner_name": "Test buyer"})
    assert (fresh(bought).invited_email, fresh(bought).contact_telephone) == ("", "")


def test_a_namesake_s_owner_does_not_get_the_boat(member):
    validate_all(member, update(member, sloop()))
    update(member, sloop(lh=7.4, **SELLER))
    assert Ownership.objects.get().contact.is_blank


def test_a_new_name_beside_the_old_address_is_not_taken_unasked(imported, member):
    update(member, {**ROW, "owner_name": "Test buyer"})
    assert Ownership.objects.get().contact_name == "Test seller"


def test_a_refused_import_that_is_mended_is_the_same_boat_with_the_same_year(member):
    update(member, {**ROW, "attested_year": 2024})
    decide(declaration_refuse, member)
    update(member, {**ROW, "propeller": "folding"})
    mended = queue().get()
    assert (Boat.objects.count(), mended.attested_year, mended.old_number) == (1, 2024, "OLD/7")
