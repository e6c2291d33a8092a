"""Each stage of a fleet file, with another file beside it that must not move."""

from unittest.mock import Mock

import pytest
from django.db import OperationalError
from django.utils import timezone

from accounts.calendar import today
from boats.models import Boat, Declaration, Ownership
from certificates.fleet import checking, importing
from certificates.fleet.mapping import file_mend
from certificates.models import Certificate, FleetFile, FleetRow, SavedReading
from certificates.reviewing import queue
from rules.core.messages import BadValue
from tests.support.cases import ketch, measured_boat, sloop
from tests.support.moves import bring_in, fresh, invite, publish, receive, settle
from tests.support.office import inbox, person
from tests.support.sheets import as_csv, table_of
from tests.support.traces import Record, record, refused, traces

pytestmark = pytest.mark.usefixtures("clock", "every_rule")


def guided(member, *boats, content=None, **terms):
    content = content or as_csv(table_of(*boats))
    return settle(importing.fleet_file_receive(actor=member, name="fleet", content=content, is_guided=True, **terms))


def bulk(member, file, shown=None, **terms):
    terms = {"with_twins": False, "with_disagreements": False, **terms}
    importing.fleet_validate(actor=member, file=file, shown=shown or importing.editions_shown(), **terms)


def named(count, **more):
    return [sloop(name=f"Boat {n}", **more) for n in range(count)]


def certified():
    return sorted(Certificate.objects.values_list("boat__name", flat=True))


def test_a_file_is_received_with_its_terms(member):
    SavedReading.objects.create(reading=(saved := {"columns": {"Nom": "name"}}))
    plain = fresh(importing.fleet_file_receive(actor=member, name="a\0b" + "c" * 200, content=b"x"))
    assert (plain.actor, plain.name, plain.reading) == (member, "ab" + "c" * 118, {})
    for given, used in ((None, saved), ({"sheet": "Two"}, {"sheet": "Two"})):
        file = importing.fleet_file_receive(
            actor=member, name="a", content=b"x", is_guided=True, updates=True, reading=given
        )
        assert (file.is_guided, file.updates, file.reading) == (True, True, used)


def test_checking_moves_one_file_and_notes_its_progress(member, monkeypatch):
    monkeypatch.setattr(checking, "BATCH", 1)
    file, other = receive(member, *named(3)), receive(member, ketch())
    checked = importing.fleet_file_advance(file)
    assert (checked.stage, checked.reached_row, bytes(checked.content), checked.header) == ("ready", 4, b"", [])
    assert fresh(other).stage == "checking"
    importing.fleet_file_advance(file)
    assert (file.rows.count(), fresh(file).stage) == (3, "ready")


def test_a_check_that_was_cut_short_starts_again(member):
    file = receive(member, ketch())
    FleetRow.objects.create(file=file, number=2)
    assert (settle(file).stage, file.rows.count()) == ("ready", 1)


def test_a_second_worker_s_late_check_does_not_undo_an_import(member, monkeypatch):
    def meanwhile(*terms):
        FleetFile.objects.update(stage="importing")
        return checking.checked_batches(*terms)

    monkeypatch.setattr(importing, "checked_batches", meanwhile)
    assert importing.fleet_file_advance(receive(member, ketch())).stage == "importing"


@pytest.mark.parametrize("is_guided", [False, True])
def test_a_file_that_cannot_be_read_is_refused_and_not_kept(member, is_guided):
    file = settle(importing.fleet_file_receive(actor=member, name="a", content=b"%PDF-1.4\0", is_guided=is_guided))
    assert (file.stage, bytes(file.content), "unexpected" in str(file.fault), bool(file.fault)) == (
        "refused",
        b"",
        False,
        True,
    )
    with refused("moved on"):
        importing.fleet_import(actor=member, file=file, good_rows_only=True)


def test_a_guided_file_is_kept_for_mending_until_it_is_imported(member):
    file = guided(member, ketch(), sloop(bh=249))
    assert (file.stage, file.header, bool(file.content), bool(file.survey)) == (
        "refused",
        table_of(ketch(), sloop())[0],
        True,
        True,
    )
    file_mend(actor=member, file=file, mends={"3": {str(file.header.index("bh")): "2.49"}})
    assert settle(file).stage == "ready"
    importing.fleet_import(actor=member, file=file, good_rows_only=True)
    imported = settle(file)
    assert (bytes(imported.content), imported.survey, imported.mends, queue().count()) == (b"", None, {}, 2)


def test_the_good_rows_come_in_only_when_asked(member):
    colleague, other = person("colleague", is_council=True), settle(receive(member, ketch(name="Other")))
    file = settle(receive(member, ketch(), sloop(bh=249)))
    with refused("moved on"):
        importing.fleet_import(actor=member, file=file)
    with traces() as left:
        importing.fleet_import(actor=colleague, file=file, good_rows_only=True)
    assert left.audit == [Record(colleague, "Imported a fleet file", "fleet.csv", None)]
    assert (fresh(file).actor, fresh(file).reached_row) == (colleague, 0)
    importing.fleet_import(actor=member, file=other, good_rows_only=True)
    assert (settle(file).stage, sorted(str(waiting.boat) for waiting in queue())) == (
        "imported",
        ["Other", "Éloïse II"],
    )


def test_a_row_brings_its_record(member):
    bring_in(
        member,
        ketch(certificate="OLD/7", attested_year=2024, owner_email="Hers@test.example", owner_name="Test caller"),
        sloop(),
    )
    rows = Declaration.objects.order_by("boat__name").values_list(
        "boat__name",
        "boat__sail_number",
        "old_number",
        "attested_year",
        "ownership__invited_email",
        "ownership__contact_name",
    )
    assert set(rows) == {
        ("Moustique", "", "", 2026, "", ""),
        ("Éloïse II", "FRA 1489", "OLD/7", 2024, "hers@test.example", "Test caller"),
    }


def test_an_import_shows_nothing_until_its_own_last_row(member, monkeypatch):
    monkeypatch.setattr(importing, "BATCH", 1)
    slow, quick = settle(receive(member, *named(3))), settle(receive(member, ketch()))
    for file in (slow, quick):
        importing.fleet_import(actor=member, file=file)
    importing.fleet_file_advance(slow)
    for _batch in range(2):
        importing.fleet_file_advance(quick)
    assert ([str(waiting.boat) for waiting in queue()], Declaration.objects.count()) == (["Éloïse II"], 2)
    Declaration.objects.filter(status="staged").update(status="withdrawn")
    importing.fleet_files_advance()
    assert (fresh(slow).stage, queue().count()) == ("imported", 3)


def test_a_row_that_another_file_brought_in_meanwhile_is_marked_as_known(member):
    late = settle(receive(member, ketch(), sloop()))
    bring_in(member, ketch())
    importing.fleet_import(actor=member, file=late)
    assert list(settle(late).rows.order_by("number").values_list("is_known", flat=True)) == [True, False]


@pytest.mark.parametrize("batch", [1, 200])
@pytest.mark.parametrize(
    ("addresses", "kept", "is_noted"),
    [(("a", "b"), "a", True), (("", "b"), "b", False), (("a", "a"), "a", False), (("a", ""), "a", False)],
)
def test_rows_with_one_id_are_one_boat_under_each_rule(member, monkeypatch, batch, addresses, kept, is_noted):
    monkeypatch.setattr(importing, "BATCH", batch)
    first, second = ({"boat_id": "7", "owner_email": name and f"{name}@test.example"} for name in addresses)
    measured = measured_boat("off_soundings") | {"measured_on": "2026-06-01"}
    file = bring_in(member, ketch(rule="jch", **first), measured | second, *named(2, rule="jch", boat_id="7"))
    jch, other, *_same_rule = file.rows.order_by("number")
    assert jch.declaration.boat == other.declaration.boat
    assert Boat.objects.count() == 3
    assert (jch.declaration.ownership.invited_email, "another address" in str(other.notes)) == (
        f"{kept}@test.example",
        is_noted,
    )


def test_an_id_means_nothing_in_another_file(member):
    bring_in(member, ketch(boat_id="7"))
    bring_in(member, measured_boat("off_soundings") | {"measured_on": "2026-06-01", "boat_id": "7"})
    assert Boat.objects.count() == 2


def test_an_update_is_in_the_name_of_who_imported_it(certificate, member):
    file = guided(member, ketch(bh=3.2), updates=True)
    importing.fleet_import(actor=member, file=file)
    with traces() as left:
        settle(file)
    assert left.audit == [record(member, "Updated a boat from a file", certificate.boat)]


@pytest.mark.parametrize("with_disagreements", [False, True])
def test_bulk_validation_takes_one_boat_at_a_time_on_its_terms(member, with_disagreements):
    file = bring_in(member, *named(2), ketch(ftc=0.9))
    with refused("edition has changed"):
        bulk(member, file, shown="2025:2024")
    bulk(member, file, with_disagreements=with_disagreements)
    importing.fleet_file_advance(file)
    assert certified() == ["Boat 0"]
    settle(file)
    assert certified() == ["Boat 0", "Boat 1"] + ["Éloïse II"] * with_disagreements
    assert importing.awaiting_validation(file).count() == (not with_disagreements)


def test_bulk_validation_stops_when_the_edition_changes(member):
    bulk(member, file := bring_in(member, ketch()))
    publish(member)
    assert (settle(file).stage, certified()) == ("imported", [])


def test_a_row_that_bulk_validation_leaves_says_so(member):
    bulk(member, file := bring_in(member, ketch(owner_email=member.email)))
    assert ("Open her review" in str(settle(file).rows.get().notes), certified()) == (True, [])


def test_who_is_still_to_be_invited_and_who_has_no_address(owner, member):
    states = {
        "waiting": {},
        "owned": {"owner": owner},
        "sold": {"until": today()},
        "asked": {"invited_at": timezone.now()},
    }
    boats = [
        sloop(name=f"{state} {has}", owner_email=has and "a@test.example")
        for state in states
        for has in ("", "address")
    ]
    file = bring_in(member, *boats)
    for state, values in states.items():
        Ownership.objects.filter(boat__name__startswith=state).update(**values)
    assert [row.name for row in importing.awaiting_invitation(file)] == ["waiting address"]
    assert sorted(row.name for row in importing.without_an_address(file)) == ["asked", "waiting"]


def test_a_boat_that_two_rows_share_is_invited_once(owner, member):
    shared = {"boat_id": "7", "owner_email": owner.email}
    invite(
        member,
        bring_in(
            member, ketch(rule="jch", **shared), measured_boat("off_soundings") | {"measured_on": "2026-06-01"} | shared
        ),
    )
    assert len(inbox(owner)) == 1


def test_a_fault_is_shown_until_its_own_file_is_tried_again(member, monkeypatch):
    files = [settle(receive(member, boat)) for boat in (ketch(), sloop())]
    monkeypatch.setattr(importing, "imported_already", Mock(side_effect=ValueError))
    monkeypatch.setattr(importing, "checked_batches", Mock(side_effect=ValueError))
    for file in files:
        importing.fleet_import(actor=member, file=file)
    unread = settle(receive(member, ketch()))
    importing.fleet_retry(actor=member, file=files[0])
    assert [
        (file.stage, "unexpected" in str(file.fault), bytes(file.content)) for file in map(fresh, (*files, unread))
    ] == [
        ("importing", False, b""),
        ("failed", True, b""),
        ("refused", True, b""),
    ]


def test_a_lost_database_blames_no_file(member, monkeypatch):
    file = receive(member, ketch())
    monkeypatch.setattr(importing, "checked_batches", Mock(side_effect=OperationalError))
    with pytest.raises(OperationalError):
        importing.fleet_file_advance(file)
    assert fresh(file).stage == "checking"


def test_one_file_s_stage_decides_nothing_for_another(member):
    faulty, sound = (settle(receive(member, boat)) for boat in (sloop(bh=249), ketch()))
    importing.fleet_import(actor=member, file=sound, good_rows_only=True)
    unchecked = receive(member, sloop())
    for _batch in range(2):
        importing.fleet_file_advance(sound)
    assert [fresh(file).stage for file in (faulty, sound, unchecked)] == ["refused", "imported", "checking"]


def test_a_guided_file_that_fails_after_its_survey_can_be_mapped_again(member, monkeypatch):
    monkeypatch.setattr(importing, "checked_batches", Mock(side_effect=BadValue("A column is missing.")))
    file = guided(member, ketch())
    assert (file.stage, bool(file.content), bool(file.survey)) == ("refused", True, True)
