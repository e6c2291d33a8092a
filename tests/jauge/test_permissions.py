import pytest
from django.db import transaction
from django.test import Client

from tests.support.world import ROLES, build_world, permissions, url_names

# Allowed, but with nothing there: no logo is set, the API has no index, and nobody here has two-factor login.
EMPTY = {"logo", "api:api-root", "mfa_deactivate_totp", "mfa_view_recovery_codes", "mfa_download_recovery_codes"}


@pytest.fixture
def world(clock, signing_key):
    return build_world()


def test_every_url_is_in_the_table(world):
    assert set(url_names()) == {name for name in permissions(world) if "(" not in name}


@pytest.mark.one_database
@pytest.mark.parametrize("role", ROLES)
def test_each_role_gets_what_the_table_says(world, role):
    def is_let_in(name, method, url):
        with transaction.atomic():
            client = Client()
            if role != "visitor":
                client.force_login(getattr(world, role))
            response = getattr(client, method)(url)
            transaction.set_rollback(True)
        assert response.status_code < 500, url
        is_sent_to_log_in = response.status_code == 302 and response.url.startswith("/accounts/login/")
        return not (is_sent_to_log_in or response.status_code in ((403, 405) if name in EMPTY else (403, 404, 405)))

    wrong = []
    for name, row in permissions(world).items():
        methods = [row.method] if role in row.allowed else ["get", "post"]
        wrong += [(name, method) for method in methods if is_let_in(name, method, row.url) != (role in row.allowed)]
    assert not wrong
