from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
import time_machine
from cryptography.hazmat.primitives.asymmetric import rsa
from django.test import Client, TransactionTestCase
from django.utils import translation
from hypothesis import HealthCheck, settings

from accounts import write_once
from certificates.documents import keys
from rules.catalogue import RULES
from tests.support import office

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
_empty_the_database = TransactionTestCase._fixture_teardown


def _empty_past_the_guards(case):
    write_once.remove_guards()
    _empty_the_database(case)
    write_once.install_guards()


TransactionTestCase._fixture_teardown = _empty_past_the_guards


def pytest_addoption(parser):
    parser.addoption("--database-only", action="store_true", help="only the tests that a second database can change")
    parser.addoption("--histories", type=int, default=6, help="how many random histories to run")


def pytest_generate_tests(metafunc):
    if "history_seed" in metafunc.fixturenames:
        metafunc.parametrize("history_seed", range(metafunc.config.getoption("--histories")))


def pytest_collection_modifyitems(config, items):
    if config.getoption("--database-only"):
        uses = {"db", "transactional_db"}
        items[:] = [item for item in items if uses & set(item.fixturenames) or item.get_closest_marker("django_db")]
        items[:] = [item for item in items if not item.get_closest_marker("one_database")]
        # A page looks and behaves alike on either database, so the main journeys stand for the browser's tests.
        items[:] = [item for item in items if not item.get_closest_marker("browser") or "journey" in item.path.name]


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


@pytest.fixture
def every_rule(settings):
    settings.JAUGE_RULES = list(RULES)


@pytest.fixture
def clock():
    """clock("2026-03-01 23:59:59") stops time there, in the authority's zone."""
    travels = []

    def move(moment):
        travels.append(
            time_machine.travel(
                datetime.fromisoformat(moment).replace(tzinfo=ZoneInfo("Europe/Paris")).timestamp(), tick=False
            )
        )
        travels[-1].start()

    move("2026-06-10 12:00")
    yield move
    for travel in reversed(travels):
        travel.stop()


@pytest.fixture(scope="session")
def one_rsa_key():
    return rsa.generate_private_key(65537, keys.KEY_BITS)


@pytest.fixture
def signing_key(db, one_rsa_key, request):
    if "clock" in request.fixturenames:
        request.getfixturevalue("clock")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(keys.rsa, "generate_private_key", lambda *_: one_rsa_key)
        keys.key_ensure()
    return keys.active_certificate()


@pytest.fixture
def owner(db):
    return office.person("owner", name="Odile Ownername")


@pytest.fixture
def member(db):
    return office.person("member", is_council=True)


@pytest.fixture
def outsider(db):
    return office.person("outsider")


@pytest.fixture
def certificate(clock, owner, member):
    """The published gaff ketch, issued on 10 June 2026."""
    return office.certify(owner, member)


@pytest.fixture
def as_user():
    def log_in(user):
        client = Client()
        client.force_login(user)
        return client

    return log_in


@pytest.fixture
def measurer(member):
    return office.appoint(member, office.person("measurer"))
