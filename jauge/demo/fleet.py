"""The demo's JCH fleet, with a few years of history.

fleet.jsonl holds the figures of certificates that the JCH council published on jch-online.org, model-transcribed.
"""

import json
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

import time_machine
from django.utils import timezone

from accounts.calendar import today
from boats.models import Work
from boats.ownership import claim_open, invitation_accept
from boats.series import series_request
from boats.thread.posting import post_write
from certificates import seasons
from certificates.models import Certificate
from certificates.portraits.services import looks_choose
from certificates.sales import sale_record
from jauge.demo.cast import Cast, declare, validate
from rules.catalogue import DEFAULT_RULE, RULES
from rules.core.compare import with_values
from rules.core.fields import Data
from rules.core.looks import Looks
from rules.drafting import edition_draft, edition_edit
from rules.office import edition_for


def figures() -> dict[str, Data]:
    lines = (Path(__file__).parent / "fleet.jsonl").read_text("utf-8").splitlines()
    return {boat["name"]: boat for boat in map(json.loads, lines)}


def on(day: date) -> Any:
    """At the present time of day, so that two visits to one day come in order."""
    now = timezone.localtime(timezone=timezone.get_default_timezone())
    return time_machine.travel(datetime.combine(min(day, now.date()), now.timetz()))


def days_ago(days: int) -> Any:
    """Never before this season began."""
    return on(max(today() - timedelta(days=days), date(today().year, 1, 1)))


def _open_season(cast: Cast, year: int) -> None:
    with on(date(year, 1, 1)):
        seasons.season_open(actor=cast.council, year=year)
        seasons.season_renew()


def build(cast: Cast) -> None:
    year, boats = today().year, figures()
    waiting = [boats.pop(name) for name in ("Vent d’Autan", "Sirocco Bleu")]
    # A slip of the finger, for the reviewer to catch.
    waiting[1] = with_values(waiting[1], {"sails.1.hlp": 0.736})
    changed, sold, renewed = (boats.pop(name) for name in ("Éloïse II", "Marie-Galante", "Petit Courlis"))

    def issue(data: Data, is_ours: bool = False, **more: Any) -> Certificate:
        return validate(cast.council, declare(cast.owner if is_ours else cast.others, data, **more))

    with on(date(year - 2, 4, 12)):
        hers = issue(renewed, is_ours=True).declaration.ownership
        looks_choose(actor=cast.owner, ownership=hers, looks=Looks(hull="varnished", sails="ochre", stern="canoe"))
        post_write(actor=cast.council, ownership=hers, text="Demo: thank you for the photo of her keel.")
        first = issue(with_values(changed, {"sails.0.mae": 8.7, "propeller": "two_blade_centre"}), is_ours=True)
        for_sale = issue(sold)
    _open_season(cast, year - 1)
    with on(date(year - 1, 6, 3)):
        issue(changed, is_ours=True, ownership=first.declaration.ownership, work=Work.DONE, altered_on=today())
    with on(date(year - 1, 9, 20)):
        bought = sale_record(
            actor=cast.others, ownership=for_sale.declaration.ownership, sold_on=today(), email=cast.owner.email
        )
        invitation_accept(actor=cast.owner, ownership=bought)
        issue(sold, is_ours=True, ownership=bought)
    _open_season(cast, year)
    for position, data in enumerate(boats.values()):
        with days_ago(200 - 6 * position):
            last = issue(data)

    for days, data in zip((9, 3), waiting, strict=True):
        with days_ago(days):
            declare(cast.others, data)
    declare(cast.owner, with_values(sold, {"propeller": "folding"}), ownership=bought, work=Work.PLANNED)
    claim_open(actor=cast.committee, boat=last.boat, sold_on=today(), message="Demo: I bought her this morning.")
    series_request(actor=cast.owner, name="Demo 22", details="Demo: a made-up series, to show how a ruling is asked.")
    base = edition_for(RULES[DEFAULT_RULE])
    draft = edition_draft(actor=cast.council, base=base, name=f"{year + 1}-demo", first_season=year + 1)
    constants = {**base.constants, "c5.three_blade": -0.07, "fd.traditional.divisor": 11.3}
    notes = "Demo: made-up changes, to show the preview."
    edition_edit(
        actor=cast.council, draft=draft, name=draft.name, first_season=year + 1, notes=notes, constants=constants
    )
