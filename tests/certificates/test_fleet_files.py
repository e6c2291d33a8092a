import io
import json

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from boats.models import Boat, Declaration
from boats.ownership import invitations_for
from certificates import register
from certificates.fleet import importing
from certificates.reviewing import queue
from jauge import jobs
from tests.support.cases import cases, figures, ketch, sloop
from tests.support.office import certify, inbox
from tests.support.sheets import as_csv, as_xlsx, table_of


@pytest.fixture
def council(clock, member, as_user):
    return as_user(member)


def settled(council, response):
    while importing.fleet_files_advance():
        pass
    return council.get(response.url).context


def send(council, content):
    return settled(council, council.post(reverse("fleet_upload"), {"file": SimpleUploadedFile("fleet", content)}))


def press(council, route, page, **typed):
    return settled(council, council.post(reverse(route, args=[page["file"].pk]), typed))


def test_one_bad_row_is_named_by_row_and_column_and_nothing_comes_in(council):
    bad = sloop(lwl="long", sails=[{"kind": "bermudan", "p": 7}], owner_email="nobody")
    page = send(council, as_csv([["Our fleet"], *table_of(ketch(), bad)]).replace(b"lwl", b"Waterline length"))
    row = page["page"][0]
    assert (row.number, [column for column, _ in row.errors]) == (4, ["Waterline length", "bermudan1_e", "owner_email"])
    assert council.post(reverse("fleet_import", args=[page["file"].pk])).status_code == 409
    assert not Boat.objects.exists()


def test_from_preview_to_certificates_and_invitations(council, owner, member, outsider, clock):
    certify(owner, member, sloop(name="Namesake"))
    boats = [
        ketch(certificate="OLD/77", ftc=0.7294, rc=4.0595, owner_email=outsider.email.upper(), attested_year=2023),
        figures("jch-01", edition="2023", season=2024, ftc=0.8881),
        sloop(name="Differs", ftc=0.79),
        sloop(name="NAMESAKE", lh=7),
    ]
    page = send(council, as_xlsx(table_of(*boats)))
    assert [page["counts"][key] for key in ("rows", "agreeing", "disagreeing", "twins")] == [4, 2, 1, 1]
    assert Boat.objects.count() == 1
    page = press(council, "fleet_import", page)
    assert queue().count() == 4
    assert council.post(reverse("fleet_validate", args=[page["file"].pk]), {"shown": "2025:2025"}).status_code == 409
    page = press(council, "fleet_validate", page, shown=page["shown"])
    assert sorted(str(declaration.boat) for declaration in queue()) == ["Differs", "NAMESAKE"]
    assert register.search(q="old 77").get().name == "Éloïse II"
    assert (inbox(outsider), invitations_for(outsider).count()) == ([], 0)
    press(council, "fleet_invite", page)
    assert (len(inbox(outsider)), invitations_for(outsider).count()) == (1, 1)
    assert send(council, as_csv(table_of(*boats), "cp1252", ";", ","))["counts"]["known"] == 4
    clock("2027-02-15 08:00")
    jobs.daily()
    assert register.search(q="eloise").get().season == 2026


def test_an_import_that_stops_halfway_shows_nothing_and_then_finishes(council, monkeypatch):
    monkeypatch.setattr(importing, "BATCH", 2)
    content = as_csv(table_of(*(sloop(name=f"Boat {n}") for n in range(5))))
    first, second = (send(council, content)["file"] for _ in range(2))
    council.post(reverse("fleet_import", args=[first.pk]))
    importing.fleet_file_advance(first)
    assert (Declaration.objects.count(), queue().count()) == (2, 0)
    assert 'value="3" max="6"' in council.get(first.get_absolute_url()).text
    press(council, "fleet_import", {"file": second})
    assert Declaration.objects.count() == queue().count() == 5


def test_an_export_rates_exactly_as_its_certificates_and_adds_nothing_back(
    clock, owner, member, signing_key, tmp_path, capsys
):
    issued = [certify(owner, member, figures(case["declaration"]["name"])) for case in cases("jch-published")]
    issued.append(certify(owner, member, sloop(name='=cmd|"a", b', sail_number="-1")))
    call_command("export", "declarations")
    (path := tmp_path / "fleet.csv").write_text(exported := capsys.readouterr().out)
    assert "'=cmd" in exported
    clock("2027-01-05 10:00")
    call_command("rate", path, "--json")
    rated = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [(r["name"], r["values"]) for r in rated] == [(c.data["name"], c.rating["values"]) for c in issued]
    call_command("import", path)
    assert "Already here: 30" in capsys.readouterr().out
    assert Boat.objects.count() == 30


def test_the_command(clock, signing_key, tmp_path, capsys):
    (path := tmp_path / "fleet.csv").write_bytes(as_csv(table_of(ketch(), sloop(bh=310))))
    with pytest.raises(CommandError, match="Nothing was imported"):
        call_command("import", path)
    assert "Row 3, column bh: 310 is out of range" in capsys.readouterr().out
    path.write_bytes(as_csv(table_of(ketch(), sloop())))
    counts = []
    for flags in (["--dry-run"], [], []):
        call_command("import", path, *flags)
        counts.append(Declaration.objects.count())
    assert counts == [0, 2, 2]


def test_the_template_can_be_filled_in_and_sent_back(council):
    book = openpyxl.load_workbook(io.BytesIO(council.get(reverse("fleet_template", args=["xlsx"])).getvalue()))
    cells = dict(zip(*table_of(ketch()), strict=True))
    book.active.append([cells.pop(heading.value, None) for heading in book.active[1]])
    book.save(filled := io.BytesIO())
    assert (cells, send(council, filled.getvalue())["page"][0].rating) == ({}, 0.7294)


def test_the_register_exports_as_filtered_and_for_a_date(certificate, owner, member, client, clock):
    clock("2026-07-01 10:00")
    certify(owner, member, sloop(name="=SUM(A1)"))

    def export(kind, **asked):
        return client.get(reverse("register_export", args=[kind]), asked).getvalue()

    assert [item["boat_name"] for item in json.loads(export("json", on="2026-06-30"))] == ["Éloïse II"]
    assert json.loads(export("json", q="nothing")) == []
    header, row = export("csv", rig="bermudan_sloop").decode("utf-8-sig").splitlines()
    assert "'=SUM(A1),,,,0.7861,5.3572" in row
    cells = dict(
        zip(header.split(","), openpyxl.load_workbook(io.BytesIO(export("xlsx", q="sum"))).active[2], strict=True)
    )
    assert [(cells[name].value, cells[name].data_type) for name in ("boat_name", "ftc")] == [
        ("=SUM(A1)", "s"),
        (0.7861, "n"),
    ]
