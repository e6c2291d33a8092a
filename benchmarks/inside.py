"""Measurements made inside an office's own process. Each prints one line of JSON."""

import json
import random
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from urllib.parse import quote
from uuid import uuid4

from django.conf import settings
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.calendar import today
from accounts.models import User
from benchmarks import fleet
from certificates import register, seasons
from certificates.documents import pdfs
from regattas import services
from regattas.models import Race, Regatta
from rules.catalogue import DEFAULT_RULE, RULES
from rules.drafting import edition_draft, edition_edit
from rules.files.fleet import columns_of, flattened
from rules.files.writing import csv_bytes
from rules.office import edition_for
from rules.race_times import as_clock

RULE = RULES[DEFAULT_RULE]


def _seconds(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def _queries(client: Client, url: str) -> int:
    with CaptureQueriesContext(connection) as captured:
        client.get(url)
    return len(captured)


def addresses() -> None:
    """For each kind of request: addresses spread over the whole fleet, and the most queries that one takes."""
    client, chance = Client(headers={"Host": "127.0.0.1"}), random.Random(1)
    everyone = list(register.search().values_list("number", "name", "sail_number"))
    sample = chance.sample(everyone, min(5000, len(everyone)))
    trials = [f"{reverse('simulator_result')}?from={number}" for number, *_names in sample[:200]]
    kinds = {
        "Certificate page, seen before": [reverse("certificate", args=[number]) for number, *_names in sample[-50:]],
        "Certificate page, first view": [reverse("certificate", args=[number]) for number, *_names in sample],
        "Stored PDF": [reverse("certificate_pdf", args=[number]) for number, *_names in sample[:20]],
        "API detail": [reverse("api:certificate", args=[number]) for number, *_names in sample],
        "Register search": [
            f"{reverse('register')}?q={quote(chance.choice([name[:6], name[2:], sail]))}" for _n, name, sail in sample
        ],
        "Simulator update": [
            f"{url.partition('?')[0]}?{client.get(url)['HX-Replace-Url'].partition('?')[2]}&propeller=other"
            for url in trials
        ],
    }
    for url in kinds["Stored PDF"]:
        client.get(url)
    queries = {}
    for kind, urls in kinds.items():
        if "first view" not in kind:
            for url in urls[:50]:
                client.get(url)
        queries[kind] = max(_queries(client, url) for url in urls[:50])
    print(json.dumps({"urls": kinds, "queries": queries}))


def desk_and_regatta() -> None:
    """The council's list, and the overall result of 200 boats in six races."""
    member, client, chance = User.objects.get(is_council=True), Client(headers={"Host": "127.0.0.1"}), random.Random(1)
    regatta = Regatta(committee=member, rule_key=RULE.key)
    services.regatta_save(actor=member, regatta=regatta, name="Bench", starts_on=today(), ends_on=today(), discards=1)
    numbers = "\n".join(register.search().values_list("number", flat=True)[:200])
    services.entrants_add(actor=member, regatta=regatta, content=numbers.encode())
    services.ratings_freeze(actor=member, regatta=regatta)
    for number in range(6):
        race = services.race_save(
            actor=member, race=Race(regatta=regatta), name=str(number), day=today(), method="time"
        )
        typed = {line.pk: as_clock(chance.randint(6000, 9000)) for line in regatta.entrants.all()}
        services.finishes_save(actor=member, race=race, typed=typed)
    overall, desk = reverse("overall", args=[regatta.pk]), reverse("desk")
    queries, drawing = {"overall": _queries(client, overall)}, []
    for _change in range(3):
        Regatta.objects.update(revision=uuid4())
        drawing.append(_seconds(lambda: client.get(overall)))
    client.force_login(member)
    client.get(desk)
    queries["desk"] = _queries(client, desk)
    urls = {"overall": [overall], "desk": [desk, f"{desk}?page=2", f"{desk}?page=3"]}
    print(
        json.dumps(
            {"urls": urls, "queries": queries, "drawing": median(drawing), "session": client.cookies["sessionid"].value}
        )
    )


def pdf_times() -> None:
    """Issuing, against WeasyPrint as it comes, on the same HTML and style sheet. They take turns."""
    from weasyprint import CSS, HTML
    from weasyprint.text.fonts import FontConfiguration

    def plain(html: str) -> None:
        fonts = FontConfiguration()
        style = CSS(filename=Path(settings.ASSETS_DIR) / "static" / "css" / "pdf.css", font_config=fonts)
        HTML(string=html).write_pdf(stylesheets=[style], font_config=fonts)

    ours, theirs = [], []
    for entry in register.search().filter(is_pdf_owed=True)[:16]:
        html = pdfs.certificate_html(entry.certificate)
        ours.append(_seconds(lambda: pdfs.certificate_pdf(entry.certificate)))  # noqa: B023
        theirs.append(_seconds(lambda: plain(html)))  # noqa: B023
    print(json.dumps({"issue": median(ours[1:]), "plain": median(theirs[1:])}))


def preview_address() -> None:
    member, base, year = User.objects.get(is_council=True), edition_for(RULE), today().year + 1
    draft = edition_draft(actor=member, base=base, name="bench", first_season=year)
    edition_edit(
        actor=member,
        draft=draft,
        name="bench",
        first_season=year,
        notes="",
        constants={**base.constants, "r.divisor": 6.1},
    )
    client = Client()
    client.force_login(member)
    print(
        json.dumps({"url": reverse("edition_preview", args=[draft.pk]), "session": client.cookies["sessionid"].value})
    )


def renew() -> None:
    settings.JAUGE_MAIL_AT_ONCE = False
    seasons.season_open(actor=None, year=today().year)
    started = time.perf_counter()
    print(json.dumps({**seasons.season_renew(), "seconds": time.perf_counter() - started}))


def write_fleet_file(path: str, count: int) -> None:
    """With only the columns that some boat uses, so that 50,000 rows stay under the size limit."""
    rows = [flattened(data) for data in fleet.boats(count, seed=2)]
    used = {key for row in rows for key, value in row.items() if value is not False or key == "winches"}
    header = [column.name for column in columns_of(RULE, dict.fromkeys(RULE.sail_kinds, 3)) if column.name in used]
    Path(path).write_bytes(b"".join(csv_bytes(header, ([row.get(name) for name in header] for row in rows))))
