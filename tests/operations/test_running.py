import http.client
import json
import os
import re
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress

import pytest
import yaml
from moto.server import ThreadedMotoServer

from benchmarks.weight import MOST_KILOBYTES, kilobytes
from tests.support.cases import FOLDER, ketch
from tests.support.processes import ROOT, Office, get, wait_for
from tests.support.programs import spare_port

pytestmark = pytest.mark.process


def test_pages_answer_through_caddy_while_slow_uploads_trickle_in(office, tmp_path):
    """The compose file's own command and Caddyfile, with a trailing slash in the address."""
    server, port, caddyfile = (
        office.serve("serve", "--no-worker", "--processes", "1"),
        spare_port(),
        (ROOT / "Caddyfile").read_text(),
    )
    version = tuple(map(int, re.findall(r"\d+", subprocess.check_output(["caddy", "version"], text=True))[:3]))
    if version < (2, 6, 3):
        caddyfile = caddyfile.replace("request_buffers 23MB", "buffer_requests")
    (tmp_path / "Caddyfile").write_text(caddyfile.replace("{$JAUGE_SITE} {", "{$JAUGE_SITE} {\n\tbind 127.0.0.1"))
    command = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]["proxy"]["command"]
    settings = {"JAUGE_BASE_URL": f"http://127.0.0.1:{port}/", "JAUGE_UPSTREAM": server.url.removeprefix("http://")}
    settings |= {"PATH": os.environ["PATH"], "HOME": str(tmp_path)}

    def answers_despite_uploads(port):
        with ExitStack() as stack:
            for _upload in range(8):
                slow = stack.enter_context(socket.create_connection(("127.0.0.1", port)))
                slow.sendall(
                    b"POST /api/v1/rate HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: 50000\r\n\r\n" + b" " * 9000
                )
            time.sleep(1)
            visitor = http.client.HTTPConnection("127.0.0.1", port, timeout=8)
            stack.callback(visitor.close)
            visitor.request("GET", "/register/")
            with suppress(TimeoutError):
                return b"The register" in visitor.getresponse().read()
            return False

    def is_up():
        with suppress(OSError):
            return get(f"http://127.0.0.1:{port}/register/")

    with subprocess.Popen([part.replace("$$", "$") for part in command], cwd=tmp_path, env=settings) as caddy:
        try:
            wait_for(is_up, 30)
            assert answers_despite_uploads(port)
        finally:
            caddy.kill()
    assert not answers_despite_uploads(int(server.url.rpartition(":")[2]))


def test_a_chunked_declaration_is_rated_and_first_visits_are_light(office):
    server = office.serve("serve", "--no-worker")
    connection = http.client.HTTPConnection(server.url.removeprefix("http://"))
    connection.request(
        "POST", "/api/v1/rate", iter([json.dumps(ketch(season=2026)).encode()]), {"Content-Type": "application/json"}
    )
    assert b"0.7294" in connection.getresponse().read()
    number = json.loads(get(f"{server.url}/api/v1/certificates"))["items"][0]["number"]
    weights = kilobytes([server.url + path for path in ("/", "/register/", f"/certificates/{number}/")])
    assert all(50 < weight < MOST_KILOBYTES for weight in weights), weights


def test_the_doctor_names_what_is_wrong_and_nightly_backups_are_kept_to_a_number(office, mail_server, tmp_path):
    port, folder = spare_port(), tmp_path / "backups"
    office.environment |= {"EMAIL_URL": mail_server.url, "JAUGE_BASE_URL": f"http://127.0.0.1:{port}"}
    (office.data / "last-backup").unlink(missing_ok=True)
    keys = (office.data / "keys").rename(tmp_path / "keys")
    sick = office.run("doctor", expect=1)
    assert "To mend: mail, key, address, backup." in sick.stderr
    assert "Check EMAIL_URL" in sick.stdout
    keys.rename(office.data / "keys")
    mail_server.start()
    folder.mkdir()
    for name in ("nightly-2020-01-01.jauge", "nightly-2020-01-02.jauge", "mine.jauge"):
        (folder / name).touch()
    office.run("daily", JAUGE_BACKUP_DIR=str(folder), JAUGE_BACKUPS_KEPT="2")
    *older, newest = sorted(folder.iterdir())
    assert [path.name for path in older] == ["mine.jauge", "nightly-2020-01-02.jauge"]
    Office(tmp_path / "restored").run("restore", newest)
    office.serve("serve", "--no-worker", port=port)
    assert office.run("doctor").stdout.count("ok  ") == 13


def test_a_missing_bucket_fails_the_health_check_and_an_upload_says_so(tmp_path):
    mock = ThreadedMotoServer("127.0.0.1", port := spare_port(), verbose=False)
    mock.start()
    s3 = {"JAUGE_S3_BUCKET": "absent", "JAUGE_S3_ENDPOINT": f"http://127.0.0.1:{port}", "AWS_REGION": "eu-west-3"}
    s3 |= {"AWS_ACCESS_KEY_ID": "test", "AWS_SECRET_ACCESS_KEY": "test", "AWS_EC2_METADATA_DISABLED": "true"}
    try:
        office = Office(tmp_path, **s3)
        office.run("init")
        code = (
            "import logging; logging.disable(); from django.test import Client\n"
            "from django.core.files.storage import default_storage as s\n"
            "owner = person('owner'); boat = declare(owner, ketch()).boat_id\n"
            "c = Client(HTTP_HOST='127.0.0.1'); c.force_login(owner)\n"
            "page = c.post(f'/my/boats/{boat}/files/add/', {'kind': 'photo', 'file': picture()}).text\n"
            "region = s.connection.meta.client.meta.region_name\n"
            "print(json.dumps([c.get('/healthz').status_code, 'cannot store' in page, region]))"
        )
        assert office.python(code) == [503, True, "eu-west-3"]
    finally:
        mock.stop()


@pytest.mark.parametrize(
    "arguments", [["--help"], ["rate", FOLDER / "jch-published.jsonl"], ["score", "--help"], ["sail-area", "--help"]]
)
def test_commands_that_need_no_server_need_no_unix_module(arguments, tmp_path):
    code = (
        "import sys; sys.modules.update(dict.fromkeys(['resource', 'fcntl', 'pwd', 'grp', 'termios'])); "
        "from jauge.cli import main; main()"
    )
    done = subprocess.run([sys.executable, "-c", code, *arguments], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_with_no_worker_the_web_server_calls_for_help_once(office, mail_server):
    """With its rounds a tenth of a second apart, and not a minute."""
    office.python("from jauge.models import Pulse; Pulse.objects.create(name='worker', at='2020-01-01T12:00Z')")
    mail_server.start()
    hurried = office.folder / "hurried"
    hurried.write_text(
        f"#!{sys.executable}\n"
        "import os, django; os.environ['DJANGO_SETTINGS_MODULE'] = 'jauge.settings'; django.setup()\n"
        "from jauge.upkeep import watching; watching.ROUND_SECONDS = 0.1\n"
        "from jauge.cli import main; main()"
    )
    hurried.chmod(0o700)
    office.program = str(hurried)
    office.serve("serve", "--no-worker", "--processes", "3", EMAIL_URL=mail_server.url)
    wait_for(lambda: mail_server.received)
    time.sleep(2)
    [alarm] = mail_server.received
    assert (alarm.rcpt_tos, b"stood still since 1 January 2020" in alarm.content) == (["council@test.example"], True)
