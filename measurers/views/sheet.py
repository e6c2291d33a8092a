"""The inspection sheet. static/js/sheet.js keeps it working on a poor connection."""

from itertools import groupby
from typing import Any
from uuid import UUID

from django import forms
from django.contrib.auth.decorators import login_required
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import UserRequest, measurer_required, require
from accounts.calendar import as_number
from accounts.errors import Refusal
from accounts.limits import limit_posts
from accounts.offline.views import service_worker as service_worker
from accounts.pages import bind, form_page
from accounts.text import labelled
from boats.uploads import file_response
from boats.views.files import FileForm
from certificates.models import Certificate, Entry
from certificates.recovering.lost_spans import lost_spans
from measurers import inspections
from measurers.batches import BatchForm as BatchForm
from measurers.batches import kept_in, seen_in, since_in
from measurers.entries import MOST_SAIL_WORDS, entries_of
from measurers.models import Inspection, Photo
from measurers.pontoon.sails import MOST_UNDECLARED
from measurers.sheet import answer_labels, inspectable, read_sheet, readings_in_words, typed_day
from measurers.templatetags.measuring import attached_worksheets
from rules import display
from rules.core.compare import Value
from rules.core.paths import path_of


def _sections(certificate: Certificate, typed: dict[str, str], said: dict[str, Any]) -> list[dict[str, Any]]:
    rule = certificate.rule

    def title(value: Value) -> str:
        section = (_(s.label) for s in rule.sections if value.field.key in s.fields)
        return display.sail_name(rule, certificate.data, value.sail) or next(section)

    def row(value: Value) -> dict[str, Any]:
        spec = value.field
        yes_no = [("yes", _("Yes")), ("no", _("No"))] if spec.kind == "yes_no" else []
        return {
            "name": value.path,
            "label": display.label(spec),
            "unit": spec.unit,
            "help": _(spec.help) if spec.help and spec.kind == "number" else "",
            "declared": display.shown(spec, value.value),
            "number": repr(value.value) if spec.kind == "number" else "",
            "typed": typed.get(value.path, ""),
            "choices": yes_no or [(str(choice.value), _(choice.label)) for choice in spec.choices],
            "said": said.get(value.path),
        }

    sections = [(name, list(map(row, values))) for name, values in groupby(inspectable(certificate), title)]
    # The tape comes first; what can only be looked up, such as her years, comes last.
    sections.sort(key=lambda section: not any(row["number"] for row in section[1]))
    notes = {_(section.label): _(section.help) for section in rule.sections if section.help}
    return [{"title": name, "rows": rows, "help": notes.get(name, "")} for name, rows in sections]


def _feedback(inspection: Inspection) -> dict[str, Any]:
    """What the sheet says beside each input, and at its foot."""
    sheet, rule = read_sheet(inspection), inspection.certificate.rule
    before = display.headline(rule, inspection.certificate.rating["values"])[0]
    said = {name: {"text": error, "state": "failed"} for name, error in sheet.errors.items()}
    for row in readings_in_words(inspection.certificate, sheet.readings):
        parts = (row["difference"], f"{before['symbol']} {row['effect']}", row["verdict"])
        said[row["path"]] = {"text": " · ".join(filter(None, parts)), "state": "passed" if row["within"] else "failed"}
    elsewhere = []
    for doubt in sheet.doubts:
        if beside := said.get(path_of(doubt.field, doubt.sail)):
            beside |= {"text": f"{beside['text']} · {display.say(doubt.message)}", "state": "failed"}
        else:
            elsewhere.append(display.finding_text(rule, inspection.certificate.data, doubt))
    after = "—" if sheet.rating_after is None else display.number(sheet.rating_after, rule.decimals)
    verdict = "" if sheet.is_empty else _("Compliant") if sheet.is_compliant else _("Not compliant")
    summary = [f"{before['symbol']} {before['value']} → {after}", verdict, *map(display.say, sheet.faults)]
    return {"said": said, "summary": " · ".join(filter(None, summary + elsewhere))}


def _held(pk: UUID) -> dict[str, Any]:
    """The office's copy of a sheet. It is dated, since pages and answers reach a phone in any order."""
    at = timezone.now().timestamp()
    inspection = get_object_or_404(Inspection, pk=pk)
    return {
        **_feedback(inspection),
        "at": at,
        "startedAt": as_number(inspection.started_at),
        "typed": inspection.typed,
        "entries": entries_of(inspection),
        "lostSpans": lost_spans(after=inspection.started_at),
        "signed": inspection.is_signed,
        "photos": render_to_string("measurers/_photo_rows.html", {"inspection": inspection}),
        "worksheets": render_to_string(
            "measurers/_attached_worksheets.html", attached_worksheets(inspection, editable=True)
        ),
    }


def sheet_page(request: UserRequest, inspection: Inspection, refusal: str = "") -> HttpResponse:
    certificate, held = inspection.certificate, _held(inspection.pk)
    typed = held["typed"]
    context = {
        "inspection": inspection,
        "certificate": certificate,
        "refusal": refusal,
        "is_valid": Entry.objects.get(pk=certificate.pk).is_valid,
        "was_restored": bool(held["lostSpans"]),
        "most_sail_words": MOST_SAIL_WORDS,
        "sections": _sections(certificate, typed, held["said"]),
        "checks": [(check, typed.get(f"check.{check.value}", "")) for check in certificate.rule.inspection_checks],
        "answers": answer_labels().items(),
        "declared_sails": [
            (
                name := f"missing.{index}",
                display.sail_name(certificate.rule, certificate.data, index),
                typed.get(name),
            )
            for index in range(len(certificate.data.get("sails", [])))
        ],
        "undeclared_sails": [(name := f"undeclared.{n}", typed.get(name, "")) for n in range(MOST_UNDECLARED)],
        "inspected_on": typed_day(inspection, typed),
        "held": held,
        "zone": timezone.get_default_timezone_name(),
        **held,
    }
    return render(request, "measurers/sheet.html", context)


@measurer_required
@require_POST
def start(request: UserRequest, number: str) -> HttpResponse:
    return redirect(
        inspections.inspection_start(actor=request.user, certificate=get_object_or_404(Certificate, number=number))
    )


@measurer_required
def blank_sheet(request: UserRequest, number: str) -> HttpResponse:
    certificate = get_object_or_404(Certificate, number=number)
    return render(
        request, "measurers/blank_sheet.html", {"certificate": certificate, "sections": _sections(certificate, {}, {})}
    )


def _tell_of_an_ended_appointment(request: UserRequest, inspection: Inspection) -> None:
    """The page's script would take a bare 403 for a login that has run out."""
    if "device" in request.POST and inspection.measurer == request.user and not request.user.is_measurer:
        raise Refusal(_("You are no longer a measurer, so the office cannot take this. Ask the council."))


@login_required
@require_POST
def save(request: UserRequest, pk: UUID) -> HttpResponse:
    """Answers the script in JSON, and a browser with no script with a page."""
    inspection, form, refusal = get_object_or_404(Inspection, pk=pk), BatchForm(request.POST), ""
    device, batch = (form.cleaned_data["device"], form.cleaned_data["batch"] or 0) if form.is_valid() else ("", 0)
    typed = {name: request.POST.get(name, "") for name in request.POST}
    try:
        _tell_of_an_ended_appointment(request, inspection)
        inspections.sheet_save(
            actor=request.user,
            inspection=inspection,
            typed=typed,
            device=device,
            batch=batch,
            since=since_in(request.POST),
            kept=kept_in(request.POST),
        )
        if "sign" in typed:
            if not typed.get("attest"):
                raise Refusal(_("Tick the statement to sign off."))
            inspections.inspection_sign(actor=request.user, inspection=inspection, seen=seen_in(request.POST))
    except Refusal as refused:
        refusal = str(refused)
    inspection = get_object_or_404(Inspection, pk=pk)
    if device:
        return JsonResponse({**_held(pk), "refusal": refusal, "stored": inspection.has_received(device, batch)})
    return sheet_page(request, inspection, refusal) if refusal and not inspection.is_signed else redirect(inspection)


def _own(request: UserRequest, pk: UUID) -> Inspection:
    inspection = get_object_or_404(Inspection, pk=pk)
    require(inspection.measurer == request.user)
    return inspection


@login_required
def discard(request: UserRequest, pk: UUID) -> HttpResponse:
    inspection = _own(request, pk)

    def act() -> str:
        inspections.inspection_discard(actor=request.user, inspection=inspection)
        # So that the device drops its copy.
        return f"{reverse('measurer_home')}#discarded-{pk}"

    subject, back = inspection.ownership.boat, inspection.get_absolute_url()
    return form_page(request, bind(request, forms.Form), act, title=_("Discard this sheet"), subject=subject, back=back)


@login_required
@limit_posts("upload")
def photo_add(request: UserRequest, pk: UUID) -> HttpResponse:
    inspection = _own(request, pk)
    if "device" in request.POST and isinstance(file := request.FILES.get("file"), UploadedFile):
        try:
            _tell_of_an_ended_appointment(request, inspection)
            photo = inspections.photo_add(actor=request.user, inspection=inspection, file=file)
            return JsonResponse({**_held(pk), "name": photo.name, "link": reverse("photo", args=[photo.pk])})
        except Refusal as refusal:
            return JsonResponse({"refusal": labelled(file.name, refusal)})
    return form_page(
        request,
        bind(request, FileForm),
        lambda file: inspections.photo_add(actor=request.user, inspection=inspection, file=file),
        title=_("Add a photo"),
        subject=inspection.ownership.boat,
        back=f"{inspection.get_absolute_url()}#photos",
    )


@login_required
def photo_file(request: UserRequest, pk: UUID) -> HttpResponse:
    photo = get_object_or_404(Photo, pk=pk)
    require(photo.inspection.is_visible_to(request.user))
    return file_response(photo)


@login_required
@require_POST
def photo_remove(request: UserRequest, pk: UUID) -> HttpResponse:
    photo = get_object_or_404(Photo, pk=pk)
    inspections.photo_remove(actor=request.user, photo=photo)
    return JsonResponse(_held(photo.inspection_id)) if "device" in request.POST else redirect(photo.inspection)
