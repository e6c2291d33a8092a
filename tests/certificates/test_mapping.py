import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from accounts.people import user_create
from boats.models import Boat, Declaration, Ownership
from certificates.amending import certificate_correct
from certificates.fleet import importing
from certificates.models import Entry, FleetFile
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

        def map(self, **answers):
            form = self.client.get(reverse("fleet_map", args=[self.file.pk])).context["form"]
            named = {field.label: field.name for field in form}
            typed = {field.name: field.value() or "" for field in form}
            return self.post("fleet_map", typed | {named.get(label, label): value for label, value in answers.items()})

    return Desk()


def test_the_mapping_is_remembered_for_the_next_file_and_for_the_command(desk, tmp_path):
    with pytest.raises(CommandError, match="No mapping is saved"):
        call_command("import", OWN, mapping="saved")
    desk.send(OWN.read_bytes())
    assert desk.file.stage == "mapping"
    desk.map()
    desk.send(OWN.read_bytes())
    assert desk.file.stage == "ready"
    (tmp_path / "m.json").write_bytes(desk.client.get(reverse("fleet_mapping_file")).content)
    call_command("import", OWN, mapping=str(tmp_path / "m.json"), stdout=io.StringIO(), stderr=io.StringIO())
    assert sorted(Ownership.objects.values_list("invited_email", flat=True)) == [
        f"owner{n}@example.org" for n in (1, 2, 3)
    ]


def test_she_says_what_a_word_a_unit_and_a_mizzen_column_mean(desk):
    header, row = table_of(sloop(hull_material="Bois", lh=None))
    desk.send(as_csv([[*header, "Taille", "Artimon P", "Artimon E"], [*row, "699", "3", "1"]]))
    assert [word["word"] for word in desk.file.survey["words"]] == ["Bois"]
    desk.map(Taille="lwl")
    assert "this meaning too" in desk.reply.text
    position = [column["key"] for column in desk.file.survey["columns"]].index("Taille")
    desk.map(Taille="lh", word_0="plywood", **{f"unit_{position}": "cm"})
    data = desk.file.rows.get().data
    assert (data["lh"], data["hull_material"], data["sails"][1]["mast"]) == (6.99, "plywood", "mizzen")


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
