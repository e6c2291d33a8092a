"""Up to four certificates side by side."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from certificates import register
from certificates.models import Certificate
from certificates.views.public import public_entries
from rules import display
from rules.core.sketch import OVERLAY_COLOURS, OVERLAY_DASHES
from rules.office import edition_for
from rules.race_times import owed_per_hour
from rules.templatetags.figures import minutes

MOST_BOATS = len(OVERLAY_COLOURS)


def _side_by_side(boats: list[Iterable[tuple[str, str]]]) -> list[tuple[str, list[str]]]:
    columns = [dict(boat) for boat in boats]
    labels = dict.fromkeys(label for column in columns for label in column)
    return [(label, [column.get(label, "—") for column in columns]) for label in labels]


def _owed(certificates: list[Certificate]) -> list[dict[str, Any]]:
    rule = certificates[0].rule
    edition = edition_for(rule)
    rated = sorted(((Fraction(repr(c.entry.main_value)), c.data["name"]) for c in certificates), reverse=True)
    return [
        {
            "giver": giver,
            "taker": taker,
            "per_hour": display.number(float(owed_per_hour(high, low)), 1),
            "per_mile": display.number(
                float(rule.seconds_per_mile(low, edition) - rule.seconds_per_mile(high, edition)), 1
            ),
        }
        for position, (high, giver) in enumerate(rated)
        for low, taker in rated[position + 1 :]
    ]


def _minutes_owed(certificates: list[Certificate]) -> str:
    rated = [Fraction(repr(certificate.entry.main_value)) for certificate in certificates]
    return minutes(float(owed_per_hour(max(rated), min(rated))))


def compare_page(request: HttpRequest) -> HttpResponse:
    numbers = [number.replace("\0", "") for number in dict.fromkeys(request.GET.getlist("c"))][:MOST_BOATS]
    found = {
        entry.number: entry.certificate
        for entry in public_entries().filter(number__in=numbers).select_related("certificate")
    }
    chosen = [found[number] for number in numbers if number in found]
    chosen = [certificate for certificate in chosen if certificate.rule == chosen[0].rule]

    def link(certificates: Iterable[Any]) -> str:
        return "?" + urlencode([("c", certificate.number) for certificate in certificates])

    context: dict[str, Any] = {"is_full": len(chosen) == MOST_BOATS}
    if text := request.GET.get("q", "")[:200]:
        matches = register.search(q=text, rule=chosen[0].rule_key if chosen else "").exclude(number__in=numbers)[:10]
        if len(matches) == 1 and len(chosen) == 1 and "against" in request.GET:
            return redirect(request.path + link([*chosen, matches[0]]))
        context["matches"] = [(entry, link([*chosen, entry])) for entry in matches]
    if chosen:
        rule = chosen[0].rule
        views = [display.explained(rule, certificate.data, certificate.rating) for certificate in chosen]
        context |= {
            "boats": [
                {"certificate": c, "without": link(o for o in chosen if o != c), "colour": colour, "dashes": dashes}
                for c, colour, dashes in zip(chosen, OVERLAY_COLOURS, OVERLAY_DASHES, strict=False)
            ],
            "as_rivals": urlencode([("r", certificate.number) for certificate in chosen[1:]]),
            "in_minutes": _minutes_owed(chosen),
            "profile": display.profile(rule, [certificate.data for certificate in chosen], chosen[0].boat.drawn_as),
            "measurements": _side_by_side(
                [
                    [(r["label"], r["value"]) for s in v["declared"] for r in s["rows"] if r["role"] != "descriptive"]
                    for v in views
                ]
            ),
            "factors": _side_by_side(
                [[(f"{s['label']} {s['symbol']}", s["value"]) for s in v["steps"] if not s["is_sail"]] for v in views]
            ),
            "owed": _owed(chosen) if rule.is_time_factor else None,
        }
    return render(request, "certificates/compare.html", context)
