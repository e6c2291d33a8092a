"""The list of boats, a boat's file, and writing to owners."""

import hashlib
from collections import Counter
from contextlib import suppress
from itertools import chain
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.conf import settings
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import UserRequest, council_required
from accounts.calendar import today
from accounts.mail import worded
from accounts.pages import bind, form_page, require_confirmed, streamed
from boats.letters.readers import readers_of, stand_in
from boats.letters.views import tally
from boats.models import OPEN, Boat, CoOwner, Notice, Ownership, Scan
from boats.uploads import file_response
from certificates.desk import listing, story, writing
from certificates.desk.forms import FilterForm, NoteForm, WritingForm
from certificates.falls.outstanding import falls_of
from certificates.fleet.exporting import CONTENT_TYPES
from certificates.past.completing import to_complete
from certificates.past.ratings import earlier_ratings_of, old_numbers_of
from certificates.standing import history_of
from rules.files.writing import csv_bytes, xlsx_bytes
from rules.office import offered_rules

PAGE = 40


def _filtered(request: UserRequest) -> tuple[FilterForm, QuerySet[Ownership]]:
    form = FilterForm(request.GET)
    return form, listing.owned_boats(**form.cleaned_data) if form.is_valid() else listing.owned_boats().none()


@council_required
def boat_list(request: UserRequest) -> HttpResponse:
    form, found = _filtered(request)
    # Counting a large fleet would take longer than the rest of the page.
    asked = request.GET.get("page", "")[:6]
    number = max(1, int(asked)) if asked.isdecimal() else 1
    shown = listing.between(found, (number - 1) * PAGE, number * PAGE + 1)
    context: dict[str, Any] = {"form": form, "lines": listing.lines(shown[:PAGE]), "number": number}
    context["has_more"] = len(shown) > PAGE
    if topic := request.GET.get("told", "").replace("\0", ""):
        context |= {"topic": topic, "told": tally(Notice.objects.filter(topic=topic))}
    return render(request, "certificates/desk/list.html", context)


@council_required
def export(request: UserRequest, kind: str) -> HttpResponseBase:
    if kind not in ("csv", "xlsx"):
        raise Http404
    header, rows = [str(title) for title in listing.HEADER], listing.exported(_filtered(request)[1])
    content = csv_bytes(header, rows) if kind == "csv" else xlsx_bytes({_("Boats"): chain([header], rows)})
    return streamed(content, CONTENT_TYPES[kind], f"owners-{today()}.{kind}")


@council_required
def boat_file(request: UserRequest, boat_id: UUID) -> HttpResponse:
    boat = get_object_or_404(Boat, pk=boat_id)
    if boat.merged_into_id and request.method != "POST":
        return redirect("desk_boat", boat.merged_into_id)
    held = boat.current_ownership()
    return form_page(
        request,
        bind(request, NoteForm),
        lambda text: story.note_write(actor=request.user, boat=boat, text=text),
        template="certificates/desk/boat.html",
        back=request.path,
        boat=boat,
        line=listing.lines([held])[0],
        entries=history_of(boat.pk).filter(is_current=True),
        earlier_ratings=earlier_ratings_of(boat.pk),
        old_numbers=old_numbers_of(boat.pk),
        is_to_complete=any(to_complete(boat.pk, rule) for rule in offered_rules().values()),
        has_been_certified=history_of(boat.pk).exists(),
        declarations=boat.declarations.filter(status__in=OPEN),
        rules=[rule for rule in offered_rules().values() if rule.policy.declared_by == "owner" and not held.retired_on],
        falls=falls_of(boat.pk),
        events=story.story(boat),
    )


@council_required
def scan(request: UserRequest, pk: UUID) -> HttpResponse:
    return file_response(get_object_or_404(Scan, pk=pk))


def _preview(made: list[writing.Copy]) -> list[str]:
    counts, names = Counter(copy.language for copy in made), dict(settings.LANGUAGES)
    readers = [(copy.ownership.boat.name, readers_of(copy.ownership)) for copy in made]
    unmailed = [boat for boat, hers in readers for reader in hers if not reader.is_mailed]
    mailed = sum(any(reader.is_mailed for reader in hers) for _boat, hers in readers)
    lines = [
        _("By email: %(mailed)s. By a letter for you to print: %(unmailed)s.")
        % {"mailed": mailed, "unmailed": len(unmailed)}
        + (f" ({', '.join(unmailed[:30])}{'…' * (len(unmailed) > 30)})" if unmailed else "")
    ]
    for copy in {copy.language: copy for copy in reversed(made)}.values():
        params = {"title": copy.subject, "words": copy.text}
        subject, body = worded(stand_in(copy.ownership), "%(title)s", "%(words)s", "", params)
        lines.append(f"{names[copy.language]} × {counts[copy.language]}\n{subject}\n\n{body}")
    return lines


@council_required
def write(request: UserRequest) -> HttpResponse:
    found = _filtered(request)[1].filter(retired_on=None)
    with suppress(ValueError):
        found = found.filter(boat=UUID(request.GET.get("boat", "")))
    spoken = found.order_by().values_list("owner__language", "contact_language").distinct()
    languages = [own or given or settings.LANGUAGE_CODE for own, given in spoken]
    languages += CoOwner.objects.filter(ownership__in=found).values_list("language", flat=True).distinct()

    def send(texts: writing.Texts) -> str:
        ownerships = list(found.prefetch_related("co_owners"))
        require_confirmed(request, _preview(writing.copies(ownerships, texts)))
        topic = "words:" + hashlib.sha256(repr((today(), texts)).encode()).hexdigest()[:24]
        writing.owners_write(actor=request.user, ownerships=ownerships, texts=texts, topic=topic)
        return f"{reverse('desk')}?{urlencode({'told': topic})}"

    return form_page(
        request,
        bind(request, WritingForm, languages=languages),
        send,
        title=_("Write to the owners"),
        subject=_("Boats: %(count)s") % {"count": found.count()},
        intro=_("Each owner gets it in her language, if you write in it. {boat} stands for the name of her boat."),
        button=_("See the preview"),
        back=f"{reverse('desk')}?{request.GET.urlencode()}",
    )
