"""All of a card is in its address, so nothing is stored, and one that is opened again next season is up to date."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from accounts.calendar import today
from certificates import register
from certificates.models import Entry
from certificates.standing import hers_today
from certificates.views.public import public_entries
from rules.race_times import owed_per_hour

MOST_RIVALS = 12
HOURS = (Fraction(1, 6), Fraction(1), Fraction(2), Fraction(3))


def _clock(seconds: Fraction) -> str:
    minutes, rest = divmod(int(abs(seconds) + Fraction(1, 2)), 60)
    return f"{minutes}:{rest:02}"


def _against(hers: Entry, rival: Entry) -> dict[str, Any]:
    """How long after her the rival may finish, and still tie. It is negative for one that must finish before her."""
    per_hour = owed_per_hour(Fraction(repr(hers.main_value)), Fraction(repr(rival.main_value)))
    return {"rival": rival, "she_gives": per_hour >= 0, "times": [_clock(per_hour * hours) for hours in HOURS]}


def _address(rivals: Iterable[Entry]) -> str:
    return "?" + urlencode([("r", rival.number) for rival in rivals])


def _rivals(request: HttpRequest, named: Entry) -> tuple[list[Entry], list[Entry]]:
    """Those who have a valid certificate, fastest first, and those who have none."""
    numbers = [number.replace("\0", "") for number in request.GET.getlist("r")[:MOST_RIVALS]]
    picked = public_entries().filter(number__in=numbers, rule_key=named.rule_key).select_related("boat")
    by_boat = {entry.boat.kept: entry for entry in picked if entry.boat.kept != named.boat.kept}
    today_s = {entry: hers_today(entry) for entry in by_boat.values()}
    valid = sorted(filter(None, today_s.values()), key=lambda entry: -entry.main_value)
    return valid, [entry for entry, now in today_s.items() if now is None]


def pocket_card(request: HttpRequest, number: str) -> HttpResponse:
    named = get_object_or_404(public_entries().select_related("boat"), number=number)
    if not named.rule.is_time_factor:
        raise Http404
    hers = hers_today(named)
    rivals, lapsed = _rivals(request, named)
    picked = rivals + lapsed
    context: dict[str, Any] = {
        "named": named,
        "hers": hers,
        "day": today(),
        "rows": [_against(hers, rival) for rival in rivals] if hers else [],
        "lapsed": lapsed,
        "picked": [(entry, _address(other for other in picked if other != entry)) for entry in picked],
        "is_full": len(picked) >= MOST_RIVALS,
    }
    if text := request.GET.get("q", "")[:200]:
        others = register.search(q=text, rule=named.rule_key).exclude(boat__in=[e.boat.kept for e in (named, *picked)])
        context["matches"] = [(entry, _address([*picked, entry])) for entry in others[:10]]
    return render(request, "certificates/pocket_card/page.html", context)
