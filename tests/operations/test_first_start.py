"""The container's own command, on an empty volume."""

import json
import os
import re
from contextlib import suppress

import pytest
import requests

from jauge import __version__
from jauge.upkeep.encryption import encrypt
from tests.support.office import PASSWORD
from tests.support.processes import ROOT, Office, get, wait_for

pytestmark = pytest.mark.process
COMMAND = json.loads((ROOT / "Dockerfile").read_text().splitlines()[-1].removeprefix("CMD"))[1:]
MEMBER = {"name": "First Member", "email": "first@test.example", "password": PASSWORD, "password_again": PASSWORD}


@pytest.fixture
def web():
    with requests.Session() as session:
        session.trust_env = False
        yield session


def first_start(office):
    server = office.serve(*COMMAND, "--host", "127.0.0.1")
    return server.url, server.url + re.search(r"/first-start/\S+", office.log)[0]


def wait_until_open(url):
    def is_open():
        with suppress(OSError):
            return get(f"{url}/healthz")

    wait_for(is_open)


def test_the_first_member_makes_her_account_by_a_link_that_works_once(tmp_path, web):
    settings = {"JAUGE_BASE_URL": "https://jauge.example.org", "JAUGE_AUTHORITY": "Test office"}
    web.headers["X-Forwarded-Proto"] = "https"
    with Office(tmp_path, **settings, JAUGE_BACKUP_DIR=str(tmp_path / "data" / "backups")) as office:
        url, link = first_start(office)
        assert "https://jauge.example.org/first-start/" in office.log
        assert [web.get(f"{url}{path}").status_code for path in ("/", "/healthz", "/accounts/signup/")] == [503] * 3
        assert web.post(f"{url}/first-start/guess/", data=MEMBER).status_code == 503
        assert "too short" in web.post(link, data={**MEMBER, "password": "short"}).text
        assert "Se connecter" in web.post(f"{link}?language=fr", data=MEMBER).text
        with suppress(requests.ConnectionError):
            assert "is starting" not in web.post(link, data={**MEMBER, "email": "second@test.example"}).text
            assert "not set up" not in web.get(f"{url}/accounts/login/").text
        wait_until_open(url)
        assert web.get(link).status_code == 404
        assert f"Jauge {__version__}," in web.get(url).text
        wait_for(lambda: list(office.data.glob("backups/nightly-*")))
        assert office.python(
            "from accounts.mail import council; from jauge.models import Pulse\n"
            f"members = [[m.email, m.language, m.check_password('{PASSWORD}')] for m in council()]\n"
            "print(json.dumps([members, bool(Pulse.last('site'))]))"
        ) == [[["first@test.example", "fr", True]], True]
        assert office.run("--version").stdout == f"jauge {__version__}\n"


def test_or_she_restores_a_large_encrypted_backup_while_a_worker_waits(office, postgres, tmp_path, web):
    [photo, *_others] = (office.data / "uploads").iterdir()
    photo.write_bytes(os.urandom(25 * 2**20))
    office.run("backup", tmp_path / "clear")
    with (tmp_path / "clear").open("rb") as clear, (tmp_path / "locked").open("w+b") as locked:
        encrypt(clear, locked, PASSWORD)
    with Office(tmp_path / "new", DATABASE_URL=postgres.database("new")) as new:
        worker = new.start("worker", "--wait")
        url, link = first_start(new)

        def send(content, password):
            typed = {"files": {"file": content}, "data": {"password": password}}
            return web.post(f"{link}?restore", **typed).text

        assert "not a Jauge backup" in send(b"%PDF", "")
        assert "Give its passphrase" in send((tmp_path / "locked").read_bytes(), "")
        assert f"(Jauge {__version__})" in send((tmp_path / "locked").read_bytes(), PASSWORD)
        wait_until_open(url)
        assert b'"count": 2' in get(f"{url}/api/v1/certificates?q=loise")
        assert (new.data / "uploads" / photo.name).stat().st_size == photo.stat().st_size
        assert new.python("from certificates.models import *; print([Restoration.objects.count()])") == [1]
        assert worker.poll() is None


def test_a_visitor_who_asks_while_the_server_does_is_told_that_the_office_exists(tmp_path):
    with Office(tmp_path) as office:
        office.run("init")
        assert office.python(
            "from jauge.first_start import founding\n"
            "exists = founding.base.office_exists\n"
            "def asked_meanwhile():\n"
            "    founding.base.office_exists = exists\n"
            "    return founding.is_done()\n"
            "founding.base.office_exists = asked_meanwhile\n"
            "print(json.dumps([founding.is_done()]))"
        ) == [True]
