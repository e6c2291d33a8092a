import asyncio
import shutil

import pytest
from aiosmtpd.controller import Controller

from tests.support.postgres import Postgres
from tests.support.processes import Office
from tests.support.programs import spare_port


@pytest.fixture
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def lived_in(tmp_path_factory):
    """An office on SQLite with something of every kind in it, all its PDFs made."""
    office = Office(tmp_path_factory.mktemp("lived-in"))
    office.run("init")
    office.python("from tests.support.world import build_world; build_world()")
    office.run("daily")
    return office


@pytest.fixture
def office(lived_in, tmp_path):
    with Office(tmp_path / "office") as copy:
        shutil.copytree(lived_in.data, copy.data)
        yield copy


class MailServer:
    """A real SMTP server on loopback."""

    def __init__(self):
        self.port, self.received, self.controller = spare_port(), [], None
        self.url = f"smtp://127.0.0.1:{self.port}"

    async def handle_DATA(self, server, session, envelope):
        self.received.append(envelope)
        return "250 OK"

    def start(self, **options):
        self.controller = Controller(self, hostname="127.0.0.1", port=self.port, server_hostname="localhost", **options)
        self.controller.start()

    def stop(self):
        if self.controller:
            self.controller.stop()
            self.controller = None


@pytest.fixture
def mail_server():
    server = MailServer()
    yield server
    server.stop()


class Fussy(MailServer):
    to_recipient = to_data = "250 OK"
    seconds, greeted_as = 0, ""

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.greeted_as = session.host_name
        envelope.rcpt_tos.append(address)
        return self.to_recipient

    async def handle_DATA(self, server, session, envelope):
        self.received.append(envelope)
        await asyncio.sleep(self.seconds)
        return self.to_data


@pytest.fixture
def fussy():
    server = Fussy()
    server.start()
    yield server
    server.stop()


@pytest.fixture
def through(settings):
    """through(server) sends the office's mail there, as EMAIL_URL would."""

    def point(server):
        settings.EMAIL_BACKEND = "accounts.outbox.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port

    return point
