import json
import shutil
import subprocess
import sys
from email import message_from_bytes, policy
from pathlib import Path

import boto3
import pytest
import yaml
from moto.server import ThreadedMotoServer

from tests.support.pdf import is_wholly_signed
from tests.support.processes import ROOT, Office, get, wait_for
from tests.support.programs import spare_port

pytestmark = pytest.mark.process
BIN = Path(sys.executable).parent
EXAMPLE = dict(
    line.split("=", 1) for line in (ROOT / ".env.example").read_text().splitlines() if not line.startswith("#")
)
MAIL = {"JAUGE_MAIL_FROM": "jauge@example.org", "EMAIL_URL": "smtp://127.0.0.1"}


def test_the_compose_file_fits_its_schema():
    subprocess.run(
        [BIN / "check-jsonschema", "--builtin-schema", "vendor.compose-spec", ROOT / "docker-compose.yml"], check=True
    )


def test_the_containers_commands_run_an_office_in_production(postgres, mail_server, tmp_path):
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    settings = {
        **EXAMPLE,
        **MAIL,
        **services["web"]["environment"],
        "DATABASE_URL": postgres.database("jauge"),
        "EMAIL_URL": mail_server.url,
        "JAUGE_BACKUP_DIR": str(tmp_path / "backups"),
    }
    mail_server.start()
    with Office(tmp_path, **settings) as office:
        office.run("init", "--email", "first@test.example", "--name", "First Member")
        assert "no issues" in office.run("check", "--deploy", "--fail-level", "WARNING").stdout
        # The same command, but on loopback and a spare port.
        server = office.serve(*services["web"]["command"][1:], "--host", "127.0.0.1")
        office.start(*services["worker"]["command"][1:])
        health_check = next(line for line in (ROOT / "Dockerfile").read_text().splitlines() if "healthz" in line)
        code = json.loads(health_check.partition("CMD")[2])[-1].replace("http://127.0.0.1:8000", server.url)
        subprocess.run([sys.executable, "-c", code], check=True)

        office.python("certify(person('owner', language='fr'), person('member', is_council=True))")
        envelope = wait_for(lambda: [e for e in mail_server.received if e.rcpt_tos == ["owner@test.example"]])[0]
        message = message_from_bytes(envelope.content, policy=policy.default)
        assert (message["From"], message["Subject"].strip()) == (
            "jauge@example.org",
            "[Example Rating Office] Éloïse II : le certificat est délivré",
        )
        assert "https://jauge.example.org/certificates/JCH-" in message.get_body().get_content()
        [attached] = message.iter_attachments()
        assert is_wholly_signed(attached.get_content(), tmp_path)
        behind_the_proxy = {"Host": "jauge.example.org", "X-Forwarded-Proto": "https"}
        assert b"Example Rating Office" in get(f"{server.url}/register/", **behind_the_proxy)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("JAUGE_BASE_URL", "http://jauge.example.org"),
        ("JAUGE_AUTHORITY", ""),
        ("JAUGE_MAIL_FROM", ""),
        ("EMAIL_URL", "mail.example.org"),
        ("JAUGE_PING_URL", "file:///etc/hosts"),
        ("DATABASE_URL", "mysql://127.0.0.1/jauge"),
        ("JAUGE_TIME_ZONE", "Europe/Brest"),
        ("JAUGE_RULES", "jch,irc"),
        ("JAUGE_SECRET_KEY", "short"),
        ("JAUGE_LOGO", "nowhere.png"),
        ("JAUGE_PROXIES", "some"),
    ],
)
def test_a_missing_or_bad_setting_stops_the_start_with_a_hint(tmp_path, name, value):
    office = Office(tmp_path, **{**EXAMPLE, **MAIL, "JAUGE_PRODUCTION": "true", name: value})
    assert office.run("serve", expect=1).stderr.startswith(f"jauge: {name}: ")


def test_uploads_can_live_in_s3(tmp_path):
    port = spare_port()
    mock = ThreadedMotoServer("127.0.0.1", port, verbose=False)
    mock.start()
    try:
        endpoint = f"http://127.0.0.1:{port}"
        s3 = boto3.client(
            "s3", "us-east-1", endpoint_url=endpoint, aws_access_key_id="test", aws_secret_access_key="test"
        )
        s3.create_bucket(Bucket="uploads")
        credentials = {
            "AWS_ACCESS_KEY_ID": "test",
            "AWS_SECRET_ACCESS_KEY": "test",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
        }
        office = Office(tmp_path / "s3", JAUGE_S3_BUCKET="uploads", JAUGE_S3_ENDPOINT=endpoint, **credentials)
        office.run("init")
        [name, size] = office.python(
            "from boats.attachments import attachment_add; from boats.uploads import file_response\n"
            "owner = person('owner'); ownership = declare(owner, ketch()).ownership\n"
            "photo = attachment_add(actor=owner, ownership=ownership, kind='photo', file=picture())\n"
            "print(json.dumps([photo.file.name, len(file_response(photo).content)]))"
        )
        assert [(item["Key"], item["Size"]) for item in s3.list_objects(Bucket="uploads")["Contents"]] == [(name, size)]
        assert not (office.data / "uploads").exists()
        office.run("backup", tmp_path / "backup")
    finally:
        mock.stop()
    Office(tmp_path / "disk").run("restore", tmp_path / "backup")
    assert (tmp_path / "disk" / "data" / "uploads" / name).stat().st_size == size


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_outside_the_checkout_the_demo_is_styled_translated_and_signs(tmp_path, source):
    """The new environment borrows this one's dependencies, but not its copy of Jauge."""

    def run(*command, **options):
        return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout

    copy, venv = tmp_path / "source", tmp_path / "venv"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "*.mo", "jauge-data"))
    run(sys.executable, "-m", "venv", "--without-pip", venv)
    [packages] = venv.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(str(Path(pytest.__file__).parent.parent))
    pip = [venv / "bin" / "python", "-m", "pip", "--quiet"]
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    if source == "wheel":
        run(*pip, "wheel", *offline, "--wheel-dir", tmp_path, copy)
        [target] = tmp_path.glob("*.whl")
    else:
        for command in (
            ["init"],
            ["add", "."],
            ["-c", "user.name=Test", "-c", "user.email=t@test.example", "commit", "-m", "Test"],
        ):
            run("git", *command, cwd=copy)
        target = f"git+{copy.as_uri()}"
    run(*pip, "install", *offline, "--ignore-installed", target)
    shutil.rmtree(copy)
    assert run(venv / "bin" / "python", "-c", "import jauge; print(jauge.__file__)", cwd=tmp_path).startswith(str(venv))
    with Office(tmp_path / "office", program=venv / "bin" / "jauge") as office:
        server = office.serve("demo")
        assert "Certificats de jauge" in get(server.url, **{"Accept-Language": "fr"}).decode()
        assert b"--navy" in get(f"{server.url}/static/css/site.css")
        assert is_wholly_signed(
            get(json.loads(get(f"{server.url}/api/v1/certificates"))["items"][0]["pdf_url"]), tmp_path
        )
