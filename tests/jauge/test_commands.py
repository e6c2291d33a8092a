import json
import signal

import pytest

from tests.support.cases import FOLDER, cases, ketch
from tests.support.pdf import is_wholly_signed, text_of
from tests.support.processes import Office, get

pytestmark = pytest.mark.process


@pytest.fixture
def office(tmp_path):
    with Office(tmp_path / "office") as running:
        yield running


def test_rate_needs_no_set_up_and_leaves_nothing_behind(office):
    lines = office.run("rate", FOLDER / "jch-published.jsonl", "--json").stdout.splitlines()
    assert [json.loads(line)["values"]["fd"] for line in lines] == [
        case["expected"]["fd"] for case in cases("jch-published")
    ]
    assert list(office.folder.iterdir()) == []


def test_rate_explains_in_words_and_goes_on_past_a_refusal(office, tmp_path):
    (tmp_path / "boats.json").write_text(json.dumps([ketch(bh=310), ketch()], indent=2), "utf-16")
    printed = office.run("rate", tmp_path / "boats.json", expect=1).stdout
    assert "bh: 310 is out of range" in printed
    assert "Éloïse II: Ftc 0.7294, Rc 4.0595" in printed


def test_an_ascii_terminal_gets_escapes_for_the_letters_it_lacks(office, tmp_path):
    (tmp_path / "boat.json").write_text(json.dumps(ketch()))
    printed = office.run("rate", tmp_path / "boat.json", PYTHONIOENCODING="ascii").stdout
    assert r"\xc9lo\xefse II: Ftc 0.7294" in printed


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (["rate", "missing.json"], "No such file"),
        (["rate"], "required"),
        (["daily"], "jauge init"),
        (["nonsense"], "Unknown command"),
    ],
)
def test_bad_input_exits_1_with_no_traceback(office, arguments, hint):
    assert hint in office.run(*arguments, expect=1).stderr


def test_init_makes_one_member_and_the_demo_keeps_off_a_real_office(office):
    office.run("init", "--email", "first@test.example", "--name", "First Member")
    assert office.python(
        "from accounts.models import User; print(json.dumps([u.email for u in User.objects.all()]))"
    ) == ["first@test.example"]
    assert "already has a council" in office.run("init", "--email", "b@test.example", "--name", "B", expect=1).stderr
    assert "is a real office" in office.run("demo", "--port", "0", expect=1).stderr
    server = office.serve()
    assert b"DEMO" not in get(server.url)
    server.send_signal(signal.SIGTERM)
    assert server.wait(30) == 0


def test_the_demo_serves_its_fleet_and_verify_checks_its_pdfs(office, tmp_path):
    server = office.serve("demo")
    assert all(f"{role}@demo.example" in office.log for role in ("owner", "council", "measurer", "committee"))
    names = [item["boat_name"] for item in json.loads(get(f"{server.url}/api/v1/certificates?rule=jch"))["items"]]
    assert len(set(names) - {"Demo Goéland", "Demo Cormoran", "Demo Pétrel"}) == len(cases("jch-published"))
    assert len(names) == len(cases("jch-published")) + 3
    [item] = json.loads(get(f"{server.url}/api/v1/certificates?q=eloise"))["items"]
    pdf = get(item["pdf_url"])
    assert b"DEMO" in get(item["url"])
    assert is_wholly_signed(pdf, tmp_path)
    assert "DEMO" in text_of(pdf, tmp_path)
    assert "Status today: valid" in office.run("verify", tmp_path / "read.pdf").stdout
    (tmp_path / "read.pdf").write_bytes(pdf + b" ")
    assert "Not genuine" in office.run("verify", tmp_path / "read.pdf", expect=1).stderr
    assert "holds the demo" in office.run("init", expect=1).stderr
