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

    def start(self):
        self.controller = Controller(self, hostname="127.0.0.1", port=self.port, server_hostname="localhost")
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
