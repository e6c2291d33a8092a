"""An inspection report, in words and as a signed PDF."""

import base64
import json
from typing import Any

from django.conf import settings
from django.db import transaction
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.errors import Refusal
from boats.ownership import boat_lock
from certificates.documents import pdfs
from certificates.models import SignedPdf
from measurers import worksheets
from measurers.models import Inspection, Photo
from measurers.sheet import answer_labels, readings_in_words
from rules import display
from rules.core.messages import Message


def report_context(inspection: Inspection) -> dict[str, Any]:
    report, certificate = inspection.report, inspection.certificate
    rule = certificate.rule
    return {
        "inspection": inspection,
        "report": report,
        "certificate": certificate,
        "before": display.headline(rule, certificate.rating["values"])[0],
        "after": "—" if report.rating_after is None else display.number(report.rating_after, rule.decimals),
        "faults": [display.say(Message.from_json(fault)) for fault in (*report.faults, *report.remarks)],
        "readings": readings_in_words(certificate, report.readings),
        "checks": [
            (check, answer, answer_labels()[answer])
            for check in rule.inspection_checks
            if (answer := report.checks.get(check.value))
        ],
    }


def _thumbnail(photo: Photo) -> str:
    from boats.pictures.decoding import DecoderStopped, on_white

    if not photo.is_image:
        return ""
    with photo.file.open("rb") as file:
        content = file.read()
    try:
        small = on_white(content, 500, "JPEG")
    except DecoderStopped as error:
        raise Refusal(_("A photo in this report could not be drawn just now. Try again later.")) from error
    return f"data:image/jpeg;base64,{base64.b64encode(small).decode()}"


def report_pdf(inspection: Inspection) -> SignedPdf:
    """The stored PDF, made now if it is still owed."""
    if inspection.pdf:
        return inspection.pdf
    report = inspection.report
    with translation.override((inspection.ownership.owner or inspection.measurer).language):
        context = {
            **report_context(inspection),
            **pdfs.letterhead(settings.JAUGE_BASE_URL + inspection.get_absolute_url()),
            "authority": settings.JAUGE_AUTHORITY,
            "is_demo": settings.JAUGE_DEMO,
            "photos": [(photo, _thumbnail(photo)) for photo in inspection.photos.all()],
            "worksheets": [worksheets.in_words(worksheet) for worksheet in inspection.worksheets.all()],
        }
        html = render_to_string("pdf/report.html", context)
    attached = {"inspection.json": json.dumps({"readings": report.readings, "checks": report.checks}, indent=1)}
    pdf = pdfs.signed_pdf(report.number, html, attached, report.signed_at)
    with transaction.atomic():
        boat_lock(inspection.certificate.boat_id)
        if made_meanwhile := Inspection.objects.get(pk=inspection.pk).pdf:
            return made_meanwhile
        pdf.save()
        Inspection.objects.filter(pk=inspection.pk).update(pdf=pdf)
    return pdf


def report_pdfs_make_owed(most: int) -> int:
    owed = Inspection.objects.filter(is_signed=True, pdf=None)
    return pdfs.make_each(
        list(owed.values_list("pk", flat=True)), lambda pk: report_pdf(Inspection.objects.get(pk=pk)), most
    )
