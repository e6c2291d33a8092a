"""The council's pages for a fleet in and out by spreadsheet."""

from uuid import UUID

from django import forms
from django.conf import settings
from django.contrib import messages
from django.db.models import Count, Max, Q
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from accounts.access import UserRequest, council_required
from accounts.limits import limit_posts
from accounts.pages import bind, form_page, page_of, streamed
from boats.letters.telling import WELCOME
from boats.models import Notice
from boats.uploads import read_upload
from certificates.fleet import exporting, importing, mapping
from certificates.fleet.mapping_views import mends_in
from certificates.fleet.rows import said, shown
from certificates.fleet.whole_columns import shared_faults
from certificates.models import FleetFile
from rules.files.writing import csv_bytes

NOTEWORTHY = (
    Q(errors__isnull=False)
    | Q(twin__isnull=False)
    | Q(agrees=False)
    | Q(doubts__isnull=False)
    | ~Q(notes=[])
    | Q(target__isnull=False, is_known=False)
    | Q(update__differs=True)
)


class UploadForm(forms.Form):
    file = forms.FileField(label=gettext_lazy("File"), help_text=gettext_lazy("CSV, xlsx, xls or ods, up to 20 MB."))
    updates = forms.BooleanField(
        label=gettext_lazy("Update the boats that the office already has"),
        help_text=gettext_lazy("You see the differences first."),
        required=False,
        initial=True,
    )


@council_required
@limit_posts("upload")
def upload(request: UserRequest) -> HttpResponse:
    return form_page(
        request,
        bind(request, UploadForm),
        lambda file, updates: importing.fleet_file_receive(
            actor=request.user, name=file.name, content=read_upload(file), is_guided=True, updates=updates
        ).get_absolute_url(),
        template="certificates/fleet_upload.html",
        title=_("Import and export"),
        button=_("Check the file"),
        files=importing.files().order_by("-created_at")[:20],
        back=reverse("council_home"),
    )


@council_required
def template(request: UserRequest, kind: str) -> HttpResponseBase:
    if kind not in ("csv", "xlsx"):
        raise Http404
    return streamed(exporting.template_file(kind), exporting.CONTENT_TYPES[kind], f"fleet-template.{kind}")


@council_required
def export(request: UserRequest) -> HttpResponseBase:
    return streamed(csv_bytes(*exporting.declarations_table()), exporting.CONTENT_TYPES["csv"], "declarations.csv")


@council_required
def detail(request: UserRequest, pk: UUID) -> HttpResponse:
    file = get_object_or_404(importing.files(), pk=pk)
    if file.stage == FleetFile.Stage.MAPPING and request.htmx:  # type: ignore[attr-defined]
        return HttpResponseClientRedirect(reverse("fleet_map", args=[pk]))
    counts = file.rows.aggregate(
        updated=Count("pk", filter=Q(target__isnull=False, is_known=False, errors__isnull=True)),
        rows=Count("pk"),
        last=Max("number"),
        faulty=Count("pk", filter=Q(errors__isnull=False)),
        twins=Count("pk", filter=Q(twin__isnull=False)),
        known=Count("pk", filter=Q(is_known=True)),
        doubtful=Count("pk", filter=Q(doubts__isnull=False)),
        addresses=Count("pk", filter=Q(is_known=True) & (importing.HAS_CONTACT | importing.HAS_MORE)),
        to_complete=Count("pk", filter=Q(is_to_complete=True)),
        with_a_past=Count("pk", filter=Q(record__has_key="past")),
        differing=Count("pk", filter=Q(update__differs=True)),
        agreeing=Count("pk", filter=Q(agrees=True)),
        disagreeing=Count("pk", filter=Q(agrees=False)),
    )
    rows = file.rows.select_related("declaration", "target__owner").annotate(
        is_noteworthy=Count("pk", filter=NOTEWORTHY)
    )
    page = page_of(request, rows.order_by("-is_noteworthy", "number"), 100)
    context = {
        "file": file,
        "version": mapping.version_of(file),
        "is_busy": file.stage in FleetFile.BUSY,
        "fault": said(file.fault),
        "left_out": [said(note) for note in file.left_out],
        "counts": counts,
        "page": page,
        "rows": [shown(row, file.header) for row in page],
        "may_mend": (may_mend := mapping.mendable().filter(pk=pk).exists()),
        "shared_faults": shared_faults(file) if may_mend and counts["faulty"] else [],
        "remembered": mapping.remembered_in(file.survey) if may_mend else [],
        "has_news": counts["known"] < counts["rows"] or counts["addresses"] or counts["differing"],
        "good": counts["rows"] - counts["faulty"],
        "unreachable": importing.without_an_address(file).count(),
        "shown": importing.editions_shown(),
        "to_validate": importing.awaiting_validation(file).count(),
        "is_any_untried": importing.awaiting_validation(file).exclude(notes__icontains="validated in bulk").exists(),
        "to_invite": importing.awaiting_welcome(file).count(),
        "usual_language": dict(settings.LANGUAGES)[settings.LANGUAGE_CODE],
        "letters": Notice.objects.filter(topic=WELCOME, is_to_print=True).count(),
    }
    return render(request, "certificates/fleet_file.html", context)


@council_required
@require_POST
def confirm(request: UserRequest, pk: UUID) -> HttpResponse:
    file = get_object_or_404(importing.files(), pk=pk)
    mapping.require_version(file, request.POST.get("version"))
    if mends := mapping.unchecked(file, mends_in(request, file)):
        # What is imported is always what a preview has shown.
        mapping.file_mend(actor=request.user, file=file, mends=mends)
        messages.warning(request, _("Nothing is imported yet. See what your changes give, then import."))
    else:
        importing.fleet_import(actor=request.user, file=file, good_rows_only="good_rows_only" in request.POST)
    return redirect("fleet_file", pk)


@council_required
@require_POST
def validate(request: UserRequest, pk: UUID) -> HttpResponse:
    importing.fleet_validate(
        actor=request.user,
        file=get_object_or_404(importing.files(), pk=pk),
        shown=request.POST.get("shown", ""),
        with_twins="with_twins" in request.POST,
        with_disagreements="with_disagreements" in request.POST,
    )
    return redirect("fleet_file", pk)


@council_required
@require_POST
def invite(request: UserRequest, pk: UUID) -> HttpResponse:
    importing.fleet_invite(actor=request.user, file=get_object_or_404(importing.files(), pk=pk))
    return redirect("fleet_file", pk)


@council_required
@require_POST
def retry(request: UserRequest, pk: UUID) -> HttpResponse:
    importing.fleet_retry(actor=request.user, file=get_object_or_404(importing.files(), pk=pk))
    return redirect("fleet_file", pk)
