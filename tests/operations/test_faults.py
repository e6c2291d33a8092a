"""Real processes, killed and cut off at the worst moment."""

import json
import urllib.error
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from tests.operations.council import press_validate, queue_of
from tests.support.processes import Office, get, wait_for

pytestmark = pytest.mark.process


class Watcher:
    """Looks at the office's database from outside, and can hold a lock to stop a transaction halfway."""

    def __init__(self, url):
        self.url = url

    def count(self, rows):
        with psycopg.connect(self.url) as connection:
            return connection.execute(f"SELECT count(*) FROM {rows}").fetchone()[0]

    def hold(self, lock):
        connection = psycopg.connect(self.url)
        connection.execute(lock)
        return connection

    def wait_until_blocked(self, statement):
        wait_for(lambda: self.count(f"pg_stat_activity WHERE wait_event_type = 'Lock' AND query ILIKE '{statement}%'"))

    def wait_until_settled(self, certificates):
        wait_for(lambda: self.count("certificates_signedpdf") == certificates, 180)
        wait_for(lambda: not self.count("accounts_outgoingmail WHERE due_at IS NOT NULL"), 180)


@pytest.fixture
def on_postgres(postgres, tmp_path, mail_server):
    url = postgres.database("office")
    with Office(tmp_path, DATABASE_URL=url, EMAIL_URL=mail_server.url) as office:
        office.run("init")
        office.watcher = Watcher(url)
        mail_server.start()
        yield office


def to_the_owner(mail_server):
    return sum(envelope.rcpt_tos == ["owner@test.example"] for envelope in mail_server.received)


def test_a_server_killed_in_mid_validation_leaves_nothing_half_made(on_postgres, mail_server):
    office, watcher = on_postgres, on_postgres.watcher
    [item] = queue_of(office, 1)
    server = office.serve("serve", "--no-worker")
    with watcher.hold("LOCK accounts_outgoingmail"), ThreadPoolExecutor() as pool:
        pressed = pool.submit(press_validate, server, item)
        watcher.wait_until_blocked('INSERT INTO "accounts_outgoingmail"')  # its very last step
        office.kill(server)
        assert pressed.exception() is not None
    assert watcher.count("certificates_certificate") == 0
    assert press_validate(office.serve(), item).endswith("-0001/")
    watcher.wait_until_settled(1)
    assert to_the_owner(mail_server) == 1
    office.run("audit")


def test_a_worker_killed_in_mid_renewal_is_followed_by_two_that_renew_each_boat_once(on_postgres, mail_server):
    office, watcher = on_postgres, on_postgres.watcher
    office.python(
        "import time_machine; from django.utils import timezone; from certificates.seasons import season_open\n"
        "owner, member = person('owner'), person('member', is_council=True)\n"
        "with time_machine.travel(timezone.now().replace(year=today().year - 1, month=6, day=1)):\n"
        "    [certify(owner, member, sloop(name=f'Boat {n}')) for n in range(6)]\n"
        "season_open(actor=member, year=today().year)"
    )
    with watcher.hold("SELECT 1 FROM certificates_entry WHERE certificate_id = 4 FOR UPDATE"):
        worker = office.start("worker")
        watcher.wait_until_blocked('UPDATE "certificates_entry"')
        office.kill(worker)
    assert watcher.count("certificates_certificate WHERE reason = 'renewal'") == 3
    for _ in range(2):
        office.start("worker")
    watcher.wait_until_settled(12)
    assert watcher.count("(SELECT DISTINCT boat_id FROM certificates_certificate WHERE reason = 'renewal') boats") == 6
    assert to_the_owner(mail_server) == 12
    office.run("audit")


def test_it_rides_out_a_restarted_database_a_stopped_mail_server_and_a_missing_key(on_postgres, postgres, mail_server):
    office, watcher = on_postgres, on_postgres.watcher
    [item] = queue_of(office, 1)
    server = office.serve()
    postgres.stop()
    with pytest.raises(urllib.error.HTTPError, match="503"):
        get(f"{server.url}/healthz")
    postgres.start()
    mail_server.stop()
    keys = (office.data / "keys").rename(office.folder / "keys")
    pdf = server.url + press_validate(server, item).rstrip("/") + ".pdf"
    with pytest.raises(urllib.error.HTTPError, match="503"):
        get(pdf)
    wait_for(lambda: "is missing. Put it back" in office.log)
    assert to_the_owner(mail_server) == 0
    keys.rename(office.data / "keys")
    mail_server.start()
    watcher.wait_until_settled(1)
    assert to_the_owner(mail_server) == 1
    assert get(pdf).startswith(b"%PDF")
    office.run("audit")


@pytest.mark.parametrize("engine", ["sqlite", "postgresql"])
def test_twenty_validations_at_once_on_two_servers_give_twenty_numbers(tmp_path, engine, request):
    database = (
        {"DATABASE_URL": request.getfixturevalue("postgres").database("office")} if engine == "postgresql" else {}
    )
    with Office(tmp_path, **database) as office:
        office.run("init")
        items = queue_of(office, 20)
        servers = [office.serve("serve", "--no-worker", "--processes", "3") for _ in range(2)]
        with ThreadPoolExecutor(20) as pool:
            pages = list(pool.map(press_validate, servers * 10, items))
        assert sorted(page[-5:-1] for page in pages) == [f"{n:04d}" for n in range(1, 21)]
        assert [json.loads(get(f"{server.url}/api/v1/certificates"))["count"] for server in servers] == [20, 20]
        office.run("audit")
