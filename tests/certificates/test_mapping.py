import io

import openpyxl
import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from accounts.people import user_create
from boats.models import Boat, Declaration, Ownership
from certificates.amending import certificate_correct
from certificates.fleet import importing
from certificates.fleet.mapping import answer_change, saved_reading
from certificates.fleet.mapping_views import FleetMappingForm
from certificates.models import Entry, FleetFile, SavedReading
from certificates.reviewing import review_of
from jauge import jobs, privacy
from jauge.demo.cast import validate
from tests.support.cases import FOLDER, cases, sloop
from tests.support.office import certify, person
from tests.support.sheets import as_csv, table_of

OWN = FOLDER / "fleet-files/own-headings.xlsx"


@pytest.fixture
def desk(member, as_user, clock, signing_key):
    class Desk:
        client = as_user(member)

        def settle(self):
            while importing.fleet_files_advance():
                pass
            self.file.refresh_from_db()
            return self.client.get(self.file.get_absolute_url())

        def send(self, content):
            self.client.post(reverse("fleet_upload"), {"file": SimpleUploadedFile("fleet", content), "updates": "on"})
            self.file = FleetFile.objects.exclude(content=b"").get(stage="checking")
            return self.settle()

        def post(self, route, typed=None):
            self.reply = self.client.post(reverse(route, args=[self.file.pk]), typed or {})
            return self.settle()

        def questions(self):
            return self.client.get(reverse("fleet_map", args=[self.file.pk]))

        def map(self, **answers):
            form = self.questions().context["form"]
            named = {field.label: field.name for field in form}
            typed = {field.name: field.value() or "" for field in form}
            return self.post("fleet_map", typed | {named.get(label, label): value for label, value in answers.items()})

    return Desk()


def test_the_mapping_is_remembered_for_the_next_file_and_for_the_command(desk, tmp_path):
    with pytest.raises(CommandError, match="No mapping is saved"):
        call_command("import", OWN, mapping="saved")
    desk.send(OWN.read_bytes())
    assert desk.file.stage == "mapping"
    desk.map(**{"Mât alu en": "mast_change_year"}, leaves_the_rest="on")
    desk.send(OWN.read_bytes())
    assert desk.file.stage == "ready"
    (tmp_path / "m.json").write_bytes(desk.client.get(reverse("fleet_mapping_file")).content)
    call_command("import", OWN, mapping=str(tmp_path / "m.json"), stdout=io.StringIO(), stderr=io.StringIO())
    assert sorted(Ownership.objects.values_list("invited_email", flat=True)) == [
        f"owner{n}@example.org" for n in (1, 2, 3)
    ]


def test_she_says_what_a_word_a_unit_and_a_mizzen_column_mean(desk):
    header, row = table_of(sloop(hull_material="Bois", lh=None))
    desk.send(as_csv([[*header, "Taille", "Petite voile P", "Artimon E"], [*row, "699", "3", "1"]]))
    assert [word["word"] for word in desk.file.survey["words"]] == ["Bois"]
    answers = {"Petite voile P": "mizzen1_p", "word_0": "plywood"}
    desk.map(Taille="lwl", **answers)
    assert "this meaning too" in desk.reply.text
    desk.map(Taille="lh", **answers)
    desk.map()
    assert "Choose their unit" in desk.reply.text
    desk.map(Unit="cm")
    data = desk.file.rows.get().data
    assert (data["lh"], data["hull_material"], data["sails"][1]["mast"]) == (6.99, "plywood", "mizzen")


def with_words(**words):
    return as_csv(table_of(sloop(**words)))


def test_no_guess_is_preselected_or_taken_unanswered(desk):
    header, row = table_of(sloop(propeller="Bipale sur arbre", rig="Goélette à trois focs", lh=None))
    desk.send(as_csv([[*header, "Longueur", "Cotisation"], [*row, 6.99, 35]]))
    form = desk.questions().context["form"]
    assert {field.label: field.value() for field in form if field.name.startswith(("column", "word"))} == {
        "Longueur": "",
        "Unit": "",
        "Cotisation": "",
        "“Bipale sur arbre”, under Propeller": None,
        "“Goélette à trois focs”, under Rig": None,
    }
    desk.map(leaves_the_rest="on")
    assert (desk.file.stage, len(desk.reply.context["form"].errors), saved_reading()) == ("mapping", 3, {})


def test_the_first_boat_is_drawn_and_rated_as_she_answers(desk):
    desk.send(with_words(propeller="Bipale"))
    assert "She cannot be rated yet" in (page := desk.questions().text)
    assert "Schematic profile" in page
    rated = set()
    for answer in ("two_blade_centre", "three_blade"):
        desk.map(word_0=answer, look="")
        rated.add(desk.reply.context["boat"]["headline"][0]["value"])
    assert (len(rated), desk.file.stage, saved_reading()) == (2, "mapping", {})
    desk.map(word_0="three_blade")
    assert f"{desk.file.rows.get().rating:.4f}" == min(rated)


def test_she_sees_and_changes_a_remembered_answer(desk, outsider):
    desk.send(with_words(propeller="Bipale"))
    desk.map(word_0="three_blade")
    assert "Read as you have answered: Bipale." in " ".join(desk.send(with_words(propeller="Bipale")).text.split())
    desk.map(change="word_0")
    assert desk.reply.context["form"]["word_0"].value() == "three_blade"
    desk.map(word_0="two_blade_offset")
    assert desk.file.rows.get().data["propeller"] == "two_blade_offset"
    with pytest.raises(PermissionDenied):
        answer_change(actor=outsider, path=["words", "propeller", "bipale"], answer=None)
    url = reverse("fleet_remembered")
    assert "Two fixed blades, off centre" in desk.client.get(url).text
    one = f"{url}?path=words&path=propeller&path=bipale"
    desk.client.post(one, {"answer": "folding"})
    desk.send(with_words(propeller="Bipale"))
    assert desk.file.rows.get().data["propeller"] == "folding"
    desk.client.post(one, {"answer": "forget"})
    desk.send(with_words(propeller="Bipale"))
    assert (desk.file.stage, desk.client.get(one).status_code) == ("mapping", 404)


@pytest.mark.parametrize("route", ["fleet_map", "fleet_import"])
def test_a_page_from_before_her_last_answer_is_refused(desk, route):
    desk.send(with_words(propeller="Bipale"))
    desk.map(word_0="three_blade")
    stale = desk.questions().context["version"]
    desk.map(word_0="folding")
    desk.post(route, {"version": stale, "word_0": "none"})
    assert (desk.file.stage, saved_reading()["words"]) == ("ready", {"propeller": {"bipale": "folding"}})


def test_a_column_that_was_left_out_before_we_could_read_it_is_asked_about_once(desk):
    SavedReading.objects.create(pk=1, reading={"columns": {"Ftc 2019": ""}})
    desk.send(content := with_words(**{"Ftc 2019": 0.78}))
    assert desk.file.stage == "mapping"
    desk.map(**{"Ftc 2019": "-"})
    assert "“Ftc 2019” is left out" in desk.send(content).text


def test_the_released_form_still_gives_a_reading(desk):
    desk.send(with_words(propeller="Bipale"))
    form = FleetMappingForm({"word_0": "folding"}, survey=desk.file.survey)
    assert (form.is_valid(), form.reading()["words"]) == (True, {"propeller": {"bipale": "folding"}})


def test_a_released_mapping_is_still_read_and_listed(desk):
    header, row = table_of(sloop())
    released = {"columns": {"Art. 1": "bermudan2_p@mast=mizzen", "Art. 2": "bermudan2_e@mast=mizzen", "Poids": ""}}
    SavedReading.objects.create(pk=1, reading={**released, "units": {"Poids": "kg"}, "sheet": ""})
    desk.send(as_csv([[*header, "Art. 1", "Art. 2"], [*row, 3, 1]]))
    assert desk.file.rows.get().data["sails"][1] == {"kind": "bermudan", "mast": "mizzen", "p": 3, "e": 1}
    assert "Bermudan sail 2 · Hoist (P)" in desk.client.get(reverse("fleet_remembered")).text


def test_a_mapping_that_was_made_on_the_lower_row_still_holds(desk):
    header, row = table_of({key: value for key, value in sloop().items() if key != "sails"})
    reading = {"columns": {"P": "bermudan1_p", "E": "bermudan1_e"}, "units": {"P": "ft", "E": "ft"}}
    SavedReading.objects.create(pk=1, reading=reading)
    desk.send(as_csv([[*[""] * len(header), "Grand-voile", ""], [*header, "P", "E"], [*row, 25, 10]]))
    assert desk.file.rows.get().data["sails"][0]["p"] == 7.62


def test_one_answer_gives_the_unit_of_all_her_other_lengths(desk):
    boat = sloop(lh=None, lwl=20, bh=8, te=4, sails=[{"kind": "bermudan", "p": 25, "e": 10}])
    desk.send(as_csv(table_of({**boat, "LOA": 23})))
    desk.map(LOA="lh", Unit="ft", other_lengths="ft")
    data = desk.file.rows.get().data
    assert (data["lh"], data["lwl"], data["sails"][0]["p"]) == (7.01, 6.096, 7.62)


def test_a_whole_column_is_mended_at_once_even_one_that_the_file_lacks(desk):
    boats = [sloop(name=name, bh="wide", sail_material=None) for name in ("One", "Two", "Three")]
    table = table_of(*boats)
    faults = {fault.heading: fault for fault in desk.send(as_csv(table)).context["shared_faults"]}
    assert {heading: fault.rows for heading, fault in faults.items()} == {"bh": [2, 3, 4], "Sail cloth": [2, 3, 4]}
    place = table[0].index("bh")
    typed = {f"mend.2.{place}": "wide", f"mend.3.{place}": "2,3"}
    desk.post("fleet_mend", {faults["bh"].name: "2,4", faults["Sail cloth"].name: "1", **typed})
    read = [(row.data["bh"], row.data["sail_material"]) for row in desk.file.rows.order_by("number")]
    assert read == [(2.4, 1), (2.3, 1), (2.4, 1)]


def test_she_chooses_the_sheet(desk):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for title in ("Old", "New"):
        sheet = book.create_sheet(title)
        for row in table_of(sloop(name=title)):
            sheet.append(row)
    book.save(content)
    desk.send(content.getvalue())
    assert "The sheet “Old” is left out" in desk.map(sheet="New").text
    assert desk.file.rows.get().name == "New"


def test_a_row_is_mended_on_the_page(desk):
    table = table_of(sloop(name="Good"), sloop(name="Bad", bh="wide"))
    name = f"mend.3.{table[0].index('bh')}"
    assert f'name="{name}" value="wide"' in desk.send(as_csv(table)).text
    desk.post("fleet_import")
    assert not Boat.objects.exists()
    desk.post("fleet_mend", {name: "2,4"})
    desk.post("fleet_import")
    assert Declaration.objects.get(boat__name="Bad").submitted["bh"] == 2.4
    assert bytes(desk.file.content) == b""


def test_the_good_rows_go_in_and_the_others_come_back_with_their_reasons(desk):
    desk.send(as_csv(table_of(sloop(name="Good"), sloop(name="Bad", bh="wide"))))
    desk.post("fleet_import", {"good_rows_only": ""})
    assert Boat.objects.get().name == "Good"
    back = desk.client.get(reverse("fleet_rejects", args=[desk.file.pk])).getvalue()
    _header, row = openpyxl.load_workbook(io.BytesIO(back)).active.values
    assert "Bad" in row
    assert "bh: “wide” is not a number" in row[-1]


def test_a_later_file_updates_a_boat_and_her_owner_s_details_stay_private(desk, owner, member, client):
    first = certify(owner, member, sloop())
    page = desk.send(
        as_csv([["name", "propeller", "owner_telephone", "owner_address"], ["moustique", "none", "06 07", "Quai"]])
    )
    assert all(text in page.text for text in ("No fixed propeller", "06 07"))
    assert Ownership.objects.get().contact_telephone == ""
    desk.post("fleet_import")
    update = Declaration.objects.get(status="submitted")
    assert {d.field.key for d in review_of(update).change.differences} == {"name", "propeller"}
    second = validate(member, update)
    assert (second.boat, second.attested_year, Ownership.objects.get().contact_address) == (first.boat, 2026, "Quai")
    assert "06 07" not in client.get(second.get_absolute_url()).text + client.get(f"/api/v1/boats/{first.boat_id}").text


def test_an_update_overwrites_nothing_that_moved_since_its_preview(desk, owner, member):
    first = certify(owner, member, sloop())
    desk.send(as_csv([["name", "propeller"], ["Moustique", "none"]]))
    certificate_correct(actor=member, certificate=first, raw={**first.data, "bh": 2.3}, reason="A slip")
    assert "has changed since the file was checked" in desk.post("fleet_import").text
    assert not Declaration.objects.filter(status="submitted").exists()


def test_a_namesake_can_be_told_apart(desk, owner, member):
    certify(owner, member, sloop())
    desk.send(as_csv(table_of(sloop(lh=7.1))))
    desk.post("fleet_mend", {"mend.2.new": "on"})
    desk.post("fleet_import")
    assert (Boat.objects.count(), Entry.objects.count()) == (2, 1)


def test_a_rating_that_has_moved_since_is_not_said_to_agree(desk):
    case = cases("jch-published")[0]
    page = desk.send(as_csv(table_of({**case["declaration"], "ftc": case["expected"]["ftc"]}))).text
    assert "was right for 2024" in page
    assert "Old rating agrees" not in page


def test_a_file_that_waits_is_not_kept_past_a_week_or_an_owner_s_account(desk, clock):
    desk.send(OWN.read_bytes())
    privacy.account_delete(actor=person("stranger"))
    assert desk.settle() and desk.file.content
    leaver = user_create(email="owner2@example.org", name="Test leaver", password=None)
    privacy.account_delete(actor=leaver)
    assert "no longer kept" in desk.settle().text
    assert (bytes(desk.file.content), desk.file.survey) == (b"", None)
    desk.send(OWN.read_bytes())
    clock("2026-06-18 12:00")
    jobs.daily()
    assert bytes(FleetFile.objects.get(pk=desk.file.pk).content) == b""
