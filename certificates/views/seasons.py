"""The council's previews of a season and of an edition."""

from heapq import nlargest
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import UserRequest, council_required
from accounts.calendar import today
from accounts.pages import bind, download, form_page, page_of
from boats.letters.views import tally
from boats.models import Notice
from certificates import charts, previews, seasons
from certificates.models import Certificate, Reason, Season, SeasonNote
from rules import display, office
from rules.core.causes import constants_changed
from rules.core.messages import Message
from rules.core.rule import Rule
from rules.files.writing import csv_bytes
from rules.models import DraftEdition

LARGEST = 15


def _effect(request: UserRequest, rule: Rule, fleet: list[previews.Move]) -> dict[str, Any]:
    def chart(labels: dict[Any, str], key: Any) -> Any:
        return charts.spread_rows(rule, [(_(labels[s.key]), s) for s in previews.spreads(fleet, key)])

    return {
        "rule": rule,
        "count": len(fleet),
        "moved": sum(move.change != 0 for move in fleet),
        "largest": [move for move in nlargest(LARGEST, fleet, key=lambda move: abs(move.change)) if move.change],
        "page": page_of(request, fleet, 100),
        "unrated": [(m, " ".join(display.say(p.message) for p in m.problems)) for m in fleet if m.after is None],
        "charts": [
            (_("By hull type"), chart({hull.value: hull.label for hull in rule.hulls}, lambda move: move.hull)),
            (_("By rig"), chart({rig.value: rig.label for rig in rule.rigs}, lambda move: move.rig)),
        ],
    }


def _in_words(stored: list[dict[str, Any]]) -> str:
    return " ".join(display.say(Message.from_json(message)) for message in stored)


@council_required
def season_page(request: UserRequest) -> HttpResponse:
    year = today().year
    editions = [(rule, office.edition_for(rule, year)) for rule in seasons.renewing_rules()]
    topics = [f"{kind}:{year}" for kind in (Reason.RENEWAL, Reason.REISSUE, "confirm")]
    notes = SeasonNote.objects.filter(season=year).select_related("certificate__boat").order_by("pk")
    return form_page(
        request,
        bind(request, forms.Form),
        lambda: seasons.season_open(actor=request.user, year=year),
        template="certificates/season.html",
        back=reverse("season"),
        year=year,
        season=Season.objects.filter(year=year).first(),
        told=[(topic, tally(Notice.objects.filter(topic=topic))) for topic in topics],
        deadline=seasons.opens_by_itself_on(year),
        renewed=Certificate.objects.filter(season=year, reason=Reason.RENEWAL).count(),
        effects=[
            {
                "edition": edition,
                **_effect(request, rule, list(previews.moves(rule, seasons.renewable(rule, year), edition, year))),
            }
            for rule, edition in editions
        ],
        to_confirm=[entry for rule, _edition in editions for entry in seasons.awaiting_confirmation(rule, year)[:200]],
        notes=[(note, _in_words([*note.problems, *note.doubts])) for note in notes[:500]],
    )


@council_required
def edition_preview(request: UserRequest, pk: int) -> HttpResponse:
    draft = get_object_or_404(DraftEdition, pk=pk)
    rule = office.offered_rule(draft.rule)

    def publish() -> str:
        seen = draft.revision if request.POST.get("revision") == str(draft.revision) else 0
        published = previews.edition_publish(actor=request.user, draft=draft, revision=seen)
        return reverse("edition", args=[rule.key, published.name])

    changed = constants_changed(rule, office.edition_named(rule, draft.based_on), office.as_edition(draft))
    return form_page(
        request,
        bind(request, forms.Form),
        publish,
        template="certificates/edition_preview.html",
        back=reverse("edition_edit", args=[pk]),
        done=_("The edition is published."),
        draft=draft,
        reissues=draft.first_season <= today().year,
        changes=[display.change(rule, change) for change in changed],
        effect=_effect(request, rule, list(previews.edition_moves(draft))),
    )


@council_required
def edition_preview_csv(request: UserRequest, pk: int) -> HttpResponse:
    draft = get_object_or_404(DraftEdition, pk=pk)
    header = ["number", "boat_name", "hull", "rig", "before", "after", "change"]
    rows = ([m.number, m.name, m.hull, m.rig, m.before, m.after, m.change] for m in previews.edition_moves(draft))
    return download(b"".join(csv_bytes(header, rows)), "text/csv; charset=utf-8", f"edition-{draft.name}.csv")
