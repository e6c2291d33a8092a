"""One list of checks, and everyone who reads it."""

import io
import os
import re
import threading
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from django.core.management import CommandError, call_command
from django.db import OperationalError, connection
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from accounts.mail import mail_deliver_due, mail_store
from accounts.models import OutgoingMail
from accounts.outbox.delivery import refused_mail_sweep
from accounts.outbox.mending import mail_give_up, mail_send_again
from accounts.people import council_remove
from certificates.documents import keys, pdfs
from certificates.models import JobFailure
from jauge.about.editing import letterhead_save
from jauge.handover.keeping import keepers_save
from jauge.models import Keeper, Pulse
from jauge.personal.deleting import account_delete
from jauge.upkeep import checks, heartbeats, trials, watching
from letterhead.models import Letterhead
from tests.operations.mail_servers import logging_in
from tests.support import office
from tests.support.office import logged_in_afresh


@pytest.fixture
def well(settings, tmp_path, clock, member, fussy, through, request, monkeypatch):
    """An office with nothing wrong. `well(moment)` moves the clock, with its backup and its worker keeping up."""
    settings.JAUGE_DATA_DIR, settings.JAUGE_BACKUP_DIR = tmp_path / "data", tmp_path / "backups"
    request.getfixturevalue("signing_key")
    monkeypatch.setattr(checks, "free_bytes", lambda folder: 2**40)
    monkeypatch.setattr(watching, "_unsaved", {})
    through(fussy)

    def move(moment):
        clock(moment)
        (marker := settings.JAUGE_DATA_DIR / "last-backup").touch()
        os.utime(marker, (timezone.now().timestamp(),) * 2)
        Pulse.beat(heartbeats.WORKER)

    move("2026-06-10 12:00")
    assert checks.findings() == {}
    return move


@pytest.fixture
def pings(settings):
    heard = []

    class Monitor(BaseHTTPRequestHandler):
        def do_GET(self):
            heard.append(self.path)
            self.send_response(200)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Monitor) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        settings.JAUGE_PING_URL = f"http://127.0.0.1:{server.server_port}/ping/1"
        yield heard
        server.shutdown()


def weights():
    return {key: finding.is_urgent for key, finding in checks.findings().items()}


def test_a_dead_worker_and_late_mail_show_everywhere(well, clock, client, member, as_user, monkeypatch):
    assert "All is well" in as_user(member).get(reverse("health")).text
    mail_store(to="owner@test.example", subject="Test", body="Test")
    clock("2026-06-11 18:00")
    health = client.get("/healthz")
    assert (health.status_code, health.json()["failing"]) == (503, ["worker", "mail"])
    assert client.get("/healthz?serving").status_code == 200
    for page in ("council_home", "health"):
        assert "have stood still since 10 June 2026" in as_user(member).get(reverse(page)).text
    monkeypatch.setattr("jauge.management.commands.doctor._TRIALS", {"mail": trials.mail})
    with pytest.raises(CommandError, match=r"To mend: mail, worker\."):
        call_command("doctor", stdout=io.StringIO())


def test_a_worker_that_never_started_is_missed(well, clock):
    Pulse.objects.all().delete()
    heartbeats.expect_a_worker()
    clock("2026-06-10 12:04")
    heartbeats.expect_a_worker()
    assert weights() == {"worker": True}
    Pulse.beat(heartbeats.DAILY)
    clock("2026-06-11 12:00")
    assert weights() == {}


@pytest.mark.parametrize(("megabytes", "expected"), [(99, {"disk": True}), (499, {"disk": False}), (500, {})])
def test_a_filling_disk(well, monkeypatch, megabytes, expected):
    monkeypatch.setattr(checks, "free_bytes", lambda folder: megabytes * 2**20)
    assert weights() == expected


@pytest.mark.parametrize(
    ("stage", "reply", "count", "at_once", "later"),
    [
        ("to_recipient", "550 5.4.5 Quota", 1, [False], [True]),
        ("to_data", "554 5.2.2 mailbox full", 1, [False], [True]),
        ("to_recipient", "452 4.2.2 Mailbox full", 1, [], [False]),
        ("to_recipient", "552 Mailbox quota exceeded", 1, [], [False]),
        ("to_recipient", "451 Server configuration error", 1, [False], [True]),
        ("to_recipient", "550 5.1.1 No such user", 10, [True], [True]),
        ("to_recipient", "451 4.3.0 Temporary lookup failure", 1, [False], [True]),
        ("to_recipient", "550 No", 2, [], [False]),
        ("to_recipient", "550 No", 3, [False], [True]),
        ("to_recipient", "550 5.1.1 No such user", 2, [], []),
        ("to_recipient", "550 5.1.1 No such user", 3, [False], [False]),
    ],
)
def test_mail_is_urgent_only_when_late_by_our_fault(well, fussy, stage, reply, count, at_once, later):
    setattr(fussy, stage, reply)
    for number in range(count):
        mail_store(to=f"owner{number}@test.example", subject="Test", body="Test")
    mail_deliver_due()
    assert list(weights().values()) == at_once
    well("2026-06-10 13:01")
    assert list(weights().values()) == later
    if count >= 3:
        well("2026-08-01 12:00")
        mail_deliver_due()
        refused_mail_sweep()
        assert (list(weights().values()), OutgoingMail.unsent().count()) == (later, count)


def test_three_bad_mailboxes_are_no_emergency_while_other_mail_goes(well, fussy):
    for number, fussy.to_recipient in enumerate(["550 No"] * 3 + ["250 OK"]):
        mail_store(to=f"owner{number}@test.example", subject="Test", body="Test")
        mail_deliver_due()
    well("2026-06-10 13:01")
    assert weights() == {"mail": False}


def test_backups_that_stop_or_never_leave_the_disk(well, clock, settings, owner, member):
    clock("2026-06-13 12:00")
    assert weights()["backup"] is True
    settings.JAUGE_BACKUP_DIR = None
    assert weights()["backup"] is False
    well("2026-06-13 12:00")
    office.certify(owner, member)
    settings.JAUGE_BACKUP_DIR = settings.JAUGE_DATA_DIR / "backups"
    assert "own disk" in checks.findings()["backup"].text
    Pulse.beat("backup-downloaded")
    assert weights() == {}


def test_a_failing_job_says_why_and_a_check_that_breaks_is_a_finding(well, monkeypatch):
    JobFailure.objects.create(job="Making the nightly backup", error="Permission denied")
    monkeypatch.setattr(checks, "free_bytes", lambda folder: 1 / 0)
    assert weights() == {"disk": True, "jobs": True}
    assert "Permission denied" in checks.findings()["jobs"].detail


def test_the_council_replaces_a_lost_key_itself(well, owner, member, as_user):
    signed = bytes(pdfs.certificate_pdf(office.certify(owner, member)).content)
    keys.key_path(keys.active_certificate().fingerprint).unlink()
    as_user(member).post(reverse("key_renew"))
    assert weights() == {"key": True}
    logged_in_afresh(member).post(reverse("key_renew"))
    assert (weights(), pdfs.pdf_verify(signed).is_genuine) == ({}, True)


def test_the_council_is_told_once_a_day_in_its_language_and_the_ping_stops(well, clock, fussy, pings):
    office.person("colleague", is_council=True, language="fr")

    def after(moment, move=clock):
        move(f"2026-06-{moment}")
        watching.keep_watch()
        return len(fussy.received), len(pings)

    assert after("10 12:01") == (0, 1)
    assert after("10 12:05") == after("10 20:00") == (2, 1)
    assert b"stood still" in fussy.received[0].content
    assert b"Bonjour" in fussy.received[1].content
    assert b"stood still" not in fussy.received[1].content
    assert after("11 12:06") == (4, 1)
    assert after("11 14:00", well) == (4, 2)
    assert after("11 14:05") == (6, 2)
    Pulse.objects.create(name=heartbeats.SITE)
    assert after("11 14:10", well) == (6, 2)


def test_an_alarm_that_reached_nobody_is_raised_again(well, clock, fussy):
    fussy.to_recipient = "451 Try later"
    for moment, count in (("12:05", 0), ("12:10", 0), ("12:21", 1)):
        clock(f"2026-06-10 {moment}")
        watching.keep_watch()
        fussy.to_recipient = "250 OK"
        assert len(fussy.received) == count


def no_writes(execute, sql, params, many, context):
    if sql.startswith(("INSERT", "UPDATE", "DELETE")):
        raise OperationalError("disk I/O error")
    return execute(sql, params, many, context)


@pytest.mark.django_db(transaction=True)
def test_on_a_full_disk_login_says_so_and_the_alarm_still_goes_once(well, clock, member, fussy, monkeypatch):
    monkeypatch.setattr(checks, "free_bytes", lambda folder: 0)
    with connection.execute_wrapper(no_writes):
        login = {"login": member.email, "password": office.PASSWORD}
        page = Client(raise_request_exception=False).post(reverse("account_login"), login)
        watching.keep_watch()
        clock("2026-06-10 12:02")
        watching.keep_watch()
    assert (page.status_code, "disk seems to be full" in page.text, len(fussy.received)) == (503, True, 1)


@pytest.mark.parametrize(
    "details",
    [
        {"contact_name": "Mme LE GALL, Anaïs", "contact_email": "council@test.example"},
        {"contact_name": "A. Le Gall", "contact_email": "council@test.example"},
        {"contact_name": "The secretary", "contact_email": "anais@test.example"},
    ],
)
def test_a_departed_member_does_not_stay_the_contact_or_a_keeper_unnoticed(well, member, as_user, fussy, details):
    her = office.person("anais", "Anais Le Gall", is_council=True)
    letterhead_save(actor=her, **details)
    keepers_save(actor=her, changed=[Keeper(thing="domain", member=her)])
    assert weights() == {}
    council_remove(actor=member, user=her)
    assert weights() == {"contact": False, "keepers": False}
    assert "Has left the council" in as_user(member).get(reverse("handover")).text
    watching.keep_watch()
    well(f"{timezone.now() + timedelta(days=2):%F}")
    watching.keep_watch()
    assert len(fussy.received) == 1
    account_delete(actor=her)
    assert not re.search("ana|gall", str(list(Letterhead.objects.values())).lower())
    as_user(member).post(reverse("handover_edit"), {"domain_member": member.pk, "server_other": "A volunteer"})
    assert "keepers" not in weights()
    assert mail_deliver_due() == 1


def test_a_namesake_who_deletes_her_account_leaves_the_contact_alone(member):
    letterhead_save(actor=member, contact_name="The Secretary", contact_email="council@test.example")
    account_delete(actor=office.person("namesake", "The Secretary"))
    assert Letterhead.current().contact_name == "The Secretary"


def test_a_present_member_may_share_a_surname_with_one_who_has_left(well, member):
    letterhead_save(actor=member, contact_name=member.name, contact_email="council@test.example")
    council_remove(actor=member, user=office.person("cousin", "Another member", is_council=True))
    assert weights() == {}


def test_the_handover_sheet_names_the_settings_and_shows_no_secret(member, as_user, monkeypatch):
    monkeypatch.setenv("EMAIL_URL", "smtp://me:hunter2@127.0.0.1")
    sheet = as_user(member).get(reverse("handover")).text
    assert ("JAUGE_TIME_ZONE=Europe/Paris" in sheet, "EMAIL_URL" in sheet, "hunter2" in sheet) == (True, True, False)


def test_a_bad_login_takes_one_try_for_all_and_giving_one_mail_up_does_not_hide_it(well, member, fussy, settings):
    fussy.stop()
    fussy.start(**logging_in("jauge", "right"))
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "jauge", "wrong"
    for number in range(5):
        mail_store(to=f"owner{number}@test.example", subject="Test", body="Test")
    for _round in range(5):
        mail_deliver_due()
    assert sum(OutgoingMail.objects.values_list("attempts", flat=True)) == 1
    well("2026-06-11 18:00")
    mail_give_up(actor=member, pk=OutgoingMail.objects.latest("pk").pk)
    assert weights() == {"mail": True}
    mail_send_again(actor=member)
    assert weights() == {}


@pytest.mark.parametrize(
    "reply",
    ["550 5.4.5 Quota", "550 5.7.54 Unable to relay recipient", "553 Not in my list of rcpthosts"],
)
def test_our_own_fault_stays_urgent_for_as_long_as_it_lasts(well, fussy, reply):
    fussy.to_recipient = reply
    mail_store(to="owner@test.example", subject="Test", body="Test")
    well("2026-06-20 12:00")
    mail_deliver_due()
    assert weights() == {"mail": True}
