"""Nightly backups, their copies in a bucket, and the one that a member downloads."""

import io
import json
import shutil
import subprocess
import unicodedata
import zipfile
from pathlib import Path

import boto3
import pyrage
import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from moto.server import ThreadedMotoServer

from accounts.models import AuditRecord
from boats.attachments import attachment_add
from jauge import __version__, environment
from jauge.upkeep import encryption
from jauge.upkeep.backups import backup_download, nightly_backup
from jauge.upkeep.bucket import backup_copy
from jauge.upkeep.drafts import draft_in
from tests.support import office
from tests.support.office import inbox, logged_in_afresh
from tests.support.programs import spare_port
from tests.support.traces import refused

PASSPHRASE = "quatre mots très sûrs"


@pytest.fixture
def folder(db, settings, tmp_path):
    settings.JAUGE_DATA_DIR, settings.JAUGE_BACKUP_DIR, settings.JAUGE_BACKUPS_KEPT = tmp_path, tmp_path / "backups", 2
    return settings.JAUGE_BACKUP_DIR


def nights(clock, *days):
    for day in days:
        clock(f"2026-06-{day} 02:00")
        nightly_backup()
        backup_copy()


def opened(content, secret):
    encryption.decrypt(io.BytesIO(content), clear := io.BytesIO(), secret)
    return zipfile.ZipFile(clear)


@pytest.mark.parametrize("is_in_a_backup", [True, False])
def test_a_missing_upload_comes_back_if_it_can_and_old_backups_go(
    folder, clock, certificate, owner, member, is_in_a_backup
):
    nights(clock, 11)
    held = certificate.boat.current_ownership()
    photo = attachment_add(actor=owner, ownership=held, kind="photo", file=office.picture())
    if not is_in_a_backup:
        Path(photo.file.path).write_bytes(b"damaged, and then lost")
    nights(clock, 12)
    photo.file.storage.delete(photo.file.name)
    nights(clock, 13, 14)
    kept = sorted(folder.iterdir())
    assert [path.name for path in kept] == ["nightly-2026-06-13.jauge", "nightly-2026-06-14.jauge"]
    assert (f"uploads/{photo.file.name}" in zipfile.ZipFile(kept[0]).namelist()) == is_in_a_backup
    assert sum("photo.jpg" in mail.body for mail in inbox(member)) == (not is_in_a_backup)


def test_what_a_killed_backup_left_goes_and_one_under_way_stays(folder):
    nightly_backup()
    with draft_in(folder) as under_way:
        under_way.write(b"PK")
        under_way.flush()
        [own] = folder.glob(".jauge-*")
        shutil.copytree(own, folder / ".jauge-killed")
        nightly_backup()
        assert list(folder.glob(".jauge-*")) == [own]


def test_a_member_downloads_a_backup_after_logging_in_afresh(folder, member, owner, as_user, signing_key):
    colleague, url = office.person("colleague", is_council=True), reverse("backup_download")
    typed = {"password": PASSPHRASE, "password_again": PASSPHRASE}
    assert as_user(member).post(url, typed).status_code == 302
    desk = logged_in_afresh(member)
    assert "not the same" in desk.post(url, {**typed, "password_again": "another"}).text
    assert "at least 12" in desk.post(url, {"password": "short", "password_again": "short"}).text
    as_a_phone_types = unicodedata.normalize("NFD", PASSPHRASE).replace(" ", "  ") + " "
    content = desk.post(url, dict.fromkeys(typed, as_a_phone_types)).getvalue()
    assert pyrage.passphrase.decrypt(content, PASSPHRASE).startswith(b"PK")
    assert json.loads(opened(content, as_a_phone_types).read("manifest.json"))["version"] == __version__
    with refused("does not open", "password"):
        opened(content, "another passphrase")
    assert AuditRecord.objects.get(action="Downloaded a backup").actor == member
    assert "has downloaded" in inbox(colleague)[0].body
    with pytest.raises(PermissionDenied):
        backup_download(actor=owner, passphrase=PASSPHRASE)


def test_a_large_office_is_given_a_key_and_the_age_program_opens_its_backup(folder, member, monkeypatch, tmp_path):
    monkeypatch.setattr(encryption, "MOST_BYTES_WITH_A_PASSPHRASE", 100)
    desk, url = logged_in_afresh(member), reverse("backup_download")
    [error] = desk.post(url, {"password": PASSPHRASE, "password_again": PASSPHRASE}).context["form"].non_field_errors()
    (tmp_path / "key").write_text(key := error.split()[-1])
    content = desk.post(url, {"password": key, "password_again": key}).getvalue()
    clear = subprocess.run(["age", "-d", "-i", tmp_path / "key"], input=content, capture_output=True, check=True).stdout
    assert zipfile.ZipFile(io.BytesIO(clear)).namelist() == opened(content, key.lower()).namelist()
    for damaged, secret, words in ((content[:-9], key, "damaged"), (content, key[:-1], "letter of this key")):
        with refused(words, "password"):
            opened(damaged, secret)


def test_the_nightly_backup_is_copied_encrypted_to_a_bucket(folder, clock, settings, monkeypatch, request):
    mock = ThreadedMotoServer("127.0.0.1", port := spare_port(), verbose=False)
    mock.start()
    request.addfinalizer(mock.stop)
    given = {"JAUGE_BACKUP_S3_BUCKET": "copies", "JAUGE_BACKUP_S3_ENDPOINT": f"http://127.0.0.1:{port}"}
    given |= {"AWS_ACCESS_KEY_ID": "test", "AWS_SECRET_ACCESS_KEY": "test", "AWS_EC2_METADATA_DISABLED": "true"}
    for name, value in {**given, "AWS_REGION": "us-east-1", "JAUGE_BACKUP_DIR": str(folder)}.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(Exception, match="JAUGE_BACKUP_PASSPHRASE"):
        environment.backup_passphrase()
    settings.JAUGE_BACKUP_BUCKET, settings.JAUGE_BACKUP_PASSPHRASE = environment.backup_bucket(), encryption.new_key()
    s3 = boto3.client("s3", "us-east-1", endpoint_url=given["JAUGE_BACKUP_S3_ENDPOINT"])
    with pytest.raises(Exception, match="NoSuchBucket"):
        nights(clock, 11)
    s3.create_bucket(Bucket="copies")
    s3.put_object(Bucket="copies", Key="backups/mine", Body=b"")
    nights(clock, 11, 12, 13, 13)
    names = [item["Key"] for item in s3.list_objects(Bucket="copies")["Contents"]]
    assert names == ["backups/mine", *(f"backups/nightly-2026-06-{day}.jauge.age" for day in (12, 13))]
    copy = s3.get_object(Bucket="copies", Key=names[-1])["Body"].read()
    assert "manifest.json" in opened(copy, settings.JAUGE_BACKUP_PASSPHRASE).namelist()
