import json
import re
import shutil
import sqlite3
import zipfile
from pathlib import Path

import pytest

from tests.support.processes import Office, get

pytestmark = pytest.mark.process


def contents(backup):
    with zipfile.ZipFile(backup) as archive:
        members = {name: archive.read(name) for name in archive.namelist() if name != "manifest.json"}
    return {
        name: [json.loads(line) for line in data.splitlines()] if name.endswith(".jsonl") else data
        for name, data in members.items()
    }


@pytest.mark.parametrize("engine", ["sqlite", "postgresql"])
def test_a_running_office_is_restored_whole(office, tmp_path, engine, request):
    server = office.serve("serve", "--no-worker")
    office.run("backup", first := tmp_path / "first.jauge")
    database = (
        {"DATABASE_URL": request.getfixturevalue("postgres").database("restored")} if engine == "postgresql" else {}
    )
    with Office(tmp_path / "restored", **database) as restored:
        if database:
            restored.run("init")
        restored.run("restore", "--complete", first)
        restored.run("backup", second := tmp_path / "second.jauge")
        kept = contents(first)
        # An office that was set up before the restore keeps the file of its own, unused, first key.
        assert {name: data for name, data in contents(second).items() if name in kept or "keys/" not in name} == kept
        assert all(any(name.startswith(place) for name in kept) for place in ("uploads/", "data/keys/", "data/secret"))
        restored.run("audit")
        [[number]] = office.python("print(json.dumps([[Entry.objects.first().number]]))")
        again = restored.serve()
        assert get(f"{again.url}/certificates/{number}.pdf") == get(f"{server.url}/certificates/{number}.pdf")
        assert b'"count": 2' in get(f"{again.url}/api/v1/certificates?q=loise")
        new = restored.python("print(json.dumps([certify(person('a'), person('b', is_council=True)).number]))")
        assert new[0].endswith("-0005")


def test_restore_refuses_a_damaged_file_and_an_office_in_use(office, tmp_path):
    office.run("backup", good := tmp_path / "good.jauge")
    assert "not empty" in office.run("restore", good, expect=1).stderr
    whole, empty = good.read_bytes(), Office(tmp_path / "empty")
    for damaged in (whole[:-100], whole[:10] + bytes([whole[10] ^ 1]) + whole[11:], b""):
        good.write_bytes(damaged)
        assert "damaged" in empty.run("restore", good, expect=1).stderr


ISSUED_WRONGLY = {
    "0.1.0-desk": [
        "JCH-2025-0011: it was issued over the unanswered invalidation of 2025-07-01",
        "JCH-2025-0007: it was left valid by a merge, over the invalidation of 2025-07-01",
        "JCH-2026-0003: it was left valid by a merge, over the invalidation of 2025-07-01",
        "JCH-2025-0005: it rests on an attestation of 2019, which had lapsed",
    ]
}


@pytest.mark.parametrize(
    "stored", sorted((Path(__file__).parent / "releases").glob("*.jauge")), ids=lambda path: path.stem
)
def test_what_an_earlier_release_stored_comes_through_unchanged(stored, tmp_path):
    office = Office(tmp_path, JAUGE_RULES="jch,sns15,off_soundings")
    if stored.stem == "0.1.0-under-way":
        # As a first start that was killed leaves it: one app ahead of the backup, and the others behind.
        office.run("migrate", "accounts")
    office.run("restore", stored)
    office.run("key", "rotate")
    found = office.run("audit", expect=1 if stored.stem in ISSUED_WRONGLY else 0).stdout.splitlines()[:-1]
    assert [line.partition(". ")[0] for line in found] == ISSUED_WRONGLY.get(stored.stem, [])
    office.run("backup", tmp_path / "now.jauge")
    then, now = contents(stored), contents(tmp_path / "now.jauge")
    for table in ("tables/certificates.certificate.jsonl", "tables/certificates.signedpdf.jsonl"):
        assert len(then[table]) >= 4
        assert all(value in new for old, new in zip(then[table], now[table], strict=True) for value in old)


def test_what_was_under_way_in_an_earlier_release_carries_on(tmp_path):
    office = Office(tmp_path, JAUGE_RULES="jch,sns15,off_soundings")
    office.run("restore", Path(__file__).parent / "releases" / "0.1.0-under-way.jauge")
    assert office.python("from tests.operations.under_way import carry_on; print(json.dumps(carry_on()))") == {
        "Corrected": ["details", 2.4],
        "Classed": ["details", 2],
        "Approved": "minor",
        "Declared": "minor",
        "Reported": "Her alteration",
        "Sold": "invalidated",
        "Inspected": ["owner@test.example", "valid"],
        "Twice": ["FRA 7", "measure"],
        "represented": ["Corrected II"],
    }
    office.run("key", "rotate")
    office.run("audit")


@pytest.mark.parametrize("engine", ["sqlite", "postgresql"])
def test_owners_whom_an_earlier_release_stored_are_the_office_s_own(tmp_path, engine, request):
    database = {"DATABASE_URL": request.getfixturevalue("postgres").database("desk")} if engine == "postgresql" else {}
    office, stored = Office(tmp_path, **database), Path(__file__).parent / "releases" / "0.1.0-desk.jauge"
    office.run("restore", "--complete", stored)
    office.run("backup", tmp_path / "now.jauge")
    then, now = contents(stored), contents(tmp_path / "now.jauge")
    for name, kept in then.items():
        assert len(now[name]) == len(kept), name
    for table in ("ownership", "note", "instruction", "scan", "declaration"):
        name = f"tables/boats.{table}.jsonl"
        assert all(value in new for old, new in zip(then[name], now[name], strict=True) for value in old), name
    assert office.python("from tests.operations.at_the_desk import carry_on; print(json.dumps(carry_on()))") == {
        "mailed": {"Invited": ["invited@test.example"], "Sold": ["buyer@test.example"], "Sold by her": []},
        "invited": [["Sold by her"], []],
        "updated": [["Test club", 2]],
        "buyer": ["buyer@test.example", "", "Test note on the buyer"],
        "letters": ["Uninvited: her certificate is renewed", "Uninvited: the council has withdrawn an ending"],
        "before": [4, 2],
        "after": [3, 1],
        "in her archive": ["Test note on the owner"],
    }


def test_audit_finds_each_kind_of_tampering(office):
    assert "PDFs checked: 6" in office.run("audit").stdout
    database = sqlite3.connect(office.data / "jauge.sqlite3", isolation_level=None)
    for table in ("certificate", "signedpdf"):
        database.executescript(
            f"DROP TRIGGER certificates_{table}_no_update; DROP TRIGGER certificates_{table}_no_delete"
        )
    database.executescript("""
        UPDATE certificates_certificate SET rating_json = replace(rating_json, '0.7861', '0.7761') WHERE id = 4;
        UPDATE certificates_signedpdf SET content = CAST(content || x'0a' AS BLOB) WHERE certificate_id = 1;
        DELETE FROM certificates_signedpdf WHERE certificate_id = 2;
        UPDATE certificates_entry SET ends_at = '2999-01-01 00:00:00' WHERE certificate_id = 1;
    """)
    office.python(
        "from certificates.models import Certificate as C; c = C.objects.get(pk=3); c.validator_name = 'X'\n"
        "C.objects.filter(pk=3).update(validator_name='X', seal=c.computed_seal())"
    )
    shutil.rmtree(office.data / "uploads")
    found = office.run("audit", expect=1).stdout
    for fault in (
        "certificates_certificate_no_update is missing",
        "0004: its row has been edited",
        "0001: its PDF has been altered",
        "0002: its PDF is missing",
        "0003: its row is not the one that its PDF was signed for",
        "0001: its line in the register has the wrong ends_at",
        "are valid at the same time",
        ".jpg is missing",
    ):
        assert fault in found


def test_a_restored_office_gives_out_none_of_its_lost_numbers_even_if_it_was_killed_halfway(office, tmp_path):
    issue = (
        "from certificates.documents.pdfs import certificate_pdf\n"
        "issued = certify(person('a'), person('b', is_council=True))\n"
        "open('issued.pdf', 'wb').write(certificate_pdf(issued).content); print(json.dumps([issued.number]))"
    )
    office.run("backup", backup := tmp_path / "office.jauge")
    [lost] = office.python(issue)
    restored = Office(tmp_path / "restored")
    restored.run("migrate")
    restored.python(f"import pathlib, jauge.backup; jauge.backup.backup_restore(pathlib.Path('{backup}'))")
    assert "cut short" in restored.run("daily", expect=1).stderr
    restored.run("migrate")
    assert re.fullmatch(rf"{lost[:9]}[A-Z]{{4}}-0001", restored.python(issue)[0])
    assert f"no longer holds {lost}" in restored.run("verify", office.folder / "issued.pdf", expect=1).stderr
    restored.run("audit")
