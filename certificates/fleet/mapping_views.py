"""Mending rows on the page, the rows that are left over, and the mapping as a file."""

import json
import re
from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import UserRequest, council_required
from accounts.pages import download, streamed
from accounts.text import labelled
from certificates.fleet import importing, mapping
from certificates.fleet.asking.released import FleetMappingForm as FleetMappingForm
from certificates.fleet.asking.views import map_file as map_file
from certificates.fleet.exporting import CONTENT_TYPES
from certificates.fleet.whole_columns import with_whole_columns
from certificates.models import FleetFile
from rules import display
from rules.core.messages import Message
from rules.files.writing import xlsx_bytes


def mends_in(request: UserRequest, file: FleetFile | None = None) -> dict[str, dict[str, str]]:
    """By row: a cell's place and its new text, or a question's name and its answer. With `file`, whole columns too."""
    typed = {name: str(value).replace("\0", "").strip()[:400] for name, value in request.POST.items()}
    mends: dict[str, dict[str, str]] = {}
    for name, value in typed.items():
        if match := re.fullmatch(r"mend\.(\d{1,7})\.(\w{1,60})", name):
            mends.setdefault(match[1], {})[match[2]] = value
    return with_whole_columns(file, typed, mends) if file else mends


@council_required
@require_POST
def mend(request: UserRequest, pk: UUID) -> HttpResponse:
    file = get_object_or_404(importing.files(), pk=pk)
    mapping.file_mend(actor=request.user, file=file, mends=mends_in(request, file))
    return redirect("fleet_file", pk)


@council_required
def rejects(request: UserRequest, pk: UUID) -> HttpResponseBase:
    """In the file's own columns, so that it can be mended and sent again."""
    file = get_object_or_404(importing.files(), pk=pk)
    rows: list[list[Any]] = [[*file.header, _("Row"), _("Reason")]]
    for row in file.rows.filter(errors__isnull=False).order_by("number").iterator():
        errors = [(column, display.say(Message.from_json(message))) for column, message in row.errors or []]
        said = (labelled(column, error) if column else error for column, error in errors)
        cells = row.cells or []
        rows.append([*cells, *[""] * (len(file.header) - len(cells)), row.number, " ".join(said)])
    return streamed(xlsx_bytes({_("Boats"): rows}), CONTENT_TYPES["xlsx"], "rows-to-mend.xlsx")


@council_required
def saved(request: UserRequest) -> HttpResponse:
    return download(
        json.dumps(mapping.saved_reading(), ensure_ascii=False, indent=1), "application/json", "mapping.json"
    )
