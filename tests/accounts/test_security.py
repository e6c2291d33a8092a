import io
import json
import struct
import time
import tracemalloc
import zipfile
import zlib

import pytest
from allauth.mfa.totp.internal import auth as totp
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from accounts.mail import mail_deliver_due
from boats.models import Attachment
from certificates import register
from jauge.auditing import faults
from tests.support.office import PASSWORD, picture
from tests.support.world import build_world


def test_in_production_the_council_needs_a_second_factor(member, owner, settings, as_user):
    settings.JAUGE_COUNCIL_TWO_FACTOR = True
    credentials = {"login": member.email, "password": PASSWORD}
    client, set_up = Client(), reverse("mfa_activate_totp")
    client.post(reverse("account_login"), credentials)
    assert client.get(reverse("queue")).url == set_up
    assert as_user(owner).get(reverse("my_boats")).status_code == 200
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    secret = client.get(set_up).context["form"].secret

    def code():
        return totp.format_hotp_value(totp.hotp_value(secret, int(time.time()) // 30))

    client.post(set_up, {"code": code()})
    assert client.get(reverse("queue")).status_code == 200
    thief = Client()
    assert thief.post(reverse("account_login"), credentials).url == reverse("mfa_authenticate")
    assert thief.get(reverse("queue")).status_code == 302
    thief.post(reverse("mfa_authenticate"), {"code": code()})
    assert thief.get(reverse("queue")).status_code == 200


@pytest.mark.parametrize(
    ("route", "most"),
    [
        ("account_login", 20),
        ("account_signup", 20),
        ("account_reset_password", 20),
        ("verify", 30),
        ("fleet_upload", 60),
        ("simulator_result", 300),
        ("api:rate", 300),
    ],
)
def test_limits_count_the_address_that_the_proxy_saw(clock, member, settings, as_user, route, most):
    settings.JAUGE_PROXIES = 1
    client = as_user(member) if route == "fleet_upload" else Client()

    def status(number, seen):
        typed = {"email": f"{number}@test.example"}
        return client.post(
            reverse(route), typed, headers={"X-Forwarded-For": f"198.51.100.{number % 250}, {seen}"}
        ).status_code

    assert [status(number, "192.0.2.1") == 429 for number in range(most + 1)] == [False] * most + [True]
    assert status(999, "192.0.2.2") != 429


def huge_png():
    small = picture("PNG").read()
    header = b"IHDR" + struct.pack(">II", 8000, 8000) + small[24:29]
    return small[:12] + header + struct.pack(">I", zlib.crc32(header)) + small[33:]


@pytest.mark.parametrize(
    ("content", "said"), [(huge_png, "50 million pixels"), (lambda: bytes(20 * 2**20 + 1), "at most 20 MB")]
)
def test_an_upload_past_a_limit_is_refused(certificate, owner, as_user, content, said):
    typed = {"kind": "photo", "file": SimpleUploadedFile("a.png", content())}
    assert said in as_user(owner).post(reverse("attachment_add", args=[certificate.boat_id]), typed).text


def test_an_oversized_request_is_refused_unread(db, client):
    client.get(reverse("verify"))
    tracemalloc.start()
    response = client.post(reverse("verify"), b"x", "multipart/form-data; boundary=x", CONTENT_LENGTH=str(10**10))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (response.status_code, peak < 5 * 2**20) == (413, True)


def test_an_owner_takes_her_data_and_goes_and_the_certificates_stay(
    clock, signing_key, as_user, django_capture_on_commit_callbacks
):
    world = build_world()
    mail_deliver_due()
    client, before = as_user(world.owner), list(register.search().values())
    with zipfile.ZipFile(io.BytesIO(client.get(reverse("my_data")).getvalue())) as archive:
        data = json.loads(archive.read("data.json"))
        assert (data["account"]["name"], len(archive.namelist())) == ("Private owner", 3)
        assert world.certificate.number in json.dumps(data["boats"])
        assert "seller" not in json.dumps(data)
    assert "not your password" in client.post(reverse("account_delete"), {"password": "wrong"}).text
    with django_capture_on_commit_callbacks(execute=True):
        client.post(reverse("account_delete"), {"password": PASSWORD})
    everything = str([list(model._base_manager.values()) for model in apps.get_models()]).lower()
    assert "private-owner" not in everything
    assert "private owner" not in everything
    assert (Attachment.objects.count(), world.photo.file.storage.exists(world.photo.file.name)) == (0, False)
    assert list(register.search().values()) == before
    assert client.get(reverse("my_boats")).status_code == 302
    assert list(faults()) == []
    assert "at least one member" in as_user(world.council).post(reverse("account_delete"), {"password": PASSWORD}).text
