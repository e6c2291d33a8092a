import json
import subprocess
import sys
from pathlib import Path

import pytest

from certificates.amending import certificate_invalidate
from jauge.api import schemas
from jauge.demo.cast import validate
from rules.catalogue import report
from tests.support.cases import cases, ketch, sloop
from tests.support.office import certify, change, inspect

LIST = "/api/v1/certificates"


def post(client, body):
    return client.post("/api/v1/rate", body if isinstance(body, bytes) else json.dumps(body), "application/json")


def test_the_list(certificate, owner, member, client):
    certify(owner, member, sloop())
    page = client.get(f"{LIST}?q=&rule=&on=&limit=&offset=").json()
    assert schemas.Page(**page).count == 2
    assert page["items"][0] | {"values": None} == {
        "number": "JCH-2026-0001",
        "rule": "jch",
        "edition": "2025",
        "season": 2026,
        "status": "valid",
        "boat_id": str(certificate.boat_id),
        "boat_name": "Éloïse II",
        "sail_number": "FRA 1489",
        "designer": "",
        "series": "",
        "values": None,
        "verified": False,
        "valid_from": "2026-06-10",
        "valid_until": "2027-03-01",
        "url": "http://127.0.0.1:8000/certificates/JCH-2026-0001/",
        "pdf_url": "http://127.0.0.1:8000/certificates/JCH-2026-0001.pdf",
    }
    assert [item["boat_name"] for item in client.get(LIST, {"limit": 1, "offset": 1}).json()["items"]] == ["Moustique"]
    assert [
        client.get(LIST, asked).json()["count"] for asked in ({"on": "2026-06-09"}, {"rule": "other"}, {"q": "fra1489"})
    ] == [0, 0, 1]
    assert client.get(LIST, {"on": "2026-13-01"}).json()["errors"][0]["field"] == "on"


def test_detail_history_and_editions(certificate, owner, member, client):
    later = validate(member, change(owner, certificate, work="none", propeller="none"))
    detail = client.get(f"{LIST}/{certificate}").json()
    assert (schemas.Certificate(**detail).status, detail["replaced_by"]) == ("superseded", later.number)
    assert post(client, detail["declaration"]).json()["values"] == detail["values"]
    assert [v["reason"] for v in client.get(f"/api/v1/boats/{certificate.boat_id}").json()["certificates"]] == [
        "minor",
        "first",
    ]
    assert [(e["name"], e["in_force"]) for e in client.get("/api/v1/editions").json()] == [
        ("2023", False),
        ("2025", True),
    ]
    assert client.get("/api/v1/editions/jch/2023").json()["constants"]["c5.none"] == {
        "value": 0.03,
        "clause": "D.2.1.5.1",
    }
    assert client.get(f"{LIST}/JCH-1").status_code == 404


def test_rate_gives_what_the_command_gives(clock, db, client):
    assert post(client, ketch()).json() == json.loads(json.dumps(report(ketch(), 2026)))
    refused = post(client, cases("jch-refused")[0]["declaration"])
    assert (refused.status_code, refused.json()["errors"][0]["field"]) == (422, "hull_type")
    assert [
        post(client, body).status_code
        for body in (b"{", b"[" * 5000, b"", [], ketch(sails=ketch()["sails"] * 4), b" " * 300_000)
    ] == [422] * 5 + [413]


def test_any_site_may_call_it_and_a_fallen_certificate_gets_no_304(certificate, member, client):
    url = f"{LIST}/{certificate}"
    first = client.get(url)
    again = {"If-None-Match": first["ETag"]}
    assert first["Access-Control-Allow-Origin"] == client.options("/api/v1/rate")["Access-Control-Allow-Origin"] == "*"
    assert client.get(url, headers=again).status_code == 304
    assert "is valid today" in client.get(certificate.get_absolute_url()).text
    certificate_invalidate(actor=member, certificate=certificate, reason="Test")
    assert client.get(url, headers=again).json()["status"] == "invalidated"
    page = client.get(certificate.get_absolute_url())
    assert "no longer valid" in page.text
    assert "no-cache" in page["Cache-Control"]
    assert "no-cache" in first["Cache-Control"]


def test_healthz_says_whether_the_office_is_ready(db, client, request):
    assert client.get("/healthz").status_code == 503
    request.getfixturevalue("signing_key")
    assert client.get("/healthz").json() == {"status": "ok"}


@pytest.mark.process
def test_schemathesis_finds_no_server_error_and_no_departure(
    live_server, transactional_db, owner, member, measurer, tmp_path, settings
):
    settings.JAUGE_RATE_LIMITS = {"simulator": (10**6, 60)}
    first = certify(owner, member)
    inspect(measurer, first, {"lh": "10.51"})
    validate(member, change(owner, first, propeller="none"))
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{live_server.url}/api/v1/openapi.json"]
    done = subprocess.run(
        [*command, "--checks", checks, "--seed", "1", "--max-examples", "40"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-6000:]
