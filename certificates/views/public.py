"""A certificate, a boat's history, and checking a PDF. No login, and nothing about any owner."""

from typing import Any
from uuid import UUID

from django import forms
from django.conf import settings
from django.core.cache import caches
from django.core.cache.utils import make_template_fragment_key
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.safestring import mark_safe
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from accounts.calendar import end_of
from accounts.limits import count_request, limit_posts
from accounts.pages import DayField, bind, download
from boats.attachments import public_photos_of
from boats.models import Boat
from certificates import register, standing
from certificates.changes import causes_since, version_of
from certificates.documents import pdfs
from certificates.documents.keys import KeyProblem
from certificates.extensions import result_finders
from certificates.makeup import main_steps, makeup_of
from certificates.models import Certificate, Entry, SignedPdf, SigningCertificate
from certificates.past import ratings as past
from certificates.recovering.lost import may_be_lost
from rules import display


class DayForm(forms.Form):
    on = DayField(label=gettext_lazy("What was her certificate on this date?"))


class VerifyForm(forms.Form):
    file = forms.FileField(label=gettext_lazy("The PDF to check"), widget=forms.FileInput({"accept": ".pdf"}))


def public_entries() -> QuerySet[Entry]:
    return Entry.objects.filter(rule_key__in=settings.JAUGE_RULES)


def _frozen_parts(entry: Any) -> dict[str, str]:
    """What a certificate says never changes, so it is drawn again only for new looks or a new interpretation."""
    drawn, number = caches["template_fragments"], entry.number
    key = make_template_fragment_key(entry.seal, [get_language(), entry.last_interpretation, entry.looks])
    if (parts := drawn.get(key)) is None:
        certificate = register.certificate_numbered(number)
        view = display.explained(certificate.rule, certificate.data, certificate.rating, certificate.boat.drawn_as)
        context = {
            "certificate": certificate,
            "makeup": makeup_of(certificate),
            "main_steps": main_steps(view["steps"]),
            "factor": certificate.rating["values"][certificate.rule.main_value],
            "pdf_url": (url := reverse("certificate_pdf", args=[number])),
            "copies": mark_safe(
                " · ".join(
                    f'<a href="{url}?language={code}" lang="{code}" rel="nofollow">{name}</a>'
                    for code, name in settings.LANGUAGES
                )
            ),
            **view,
        }
        parts = {part: render_to_string(f"certificates/_{part}.html", context) for part in ("face", "working")}
        drawn.set(key, parts, None)
    return dict(parts)


def certificate_page(request: HttpRequest, number: str) -> HttpResponse:
    try:
        entry = register.entry_numbered(number.upper())
    except Http404:
        formerly = Boat.objects.filter(pk__in=past.once_numbered(number), is_public=True, is_removed=False)
        if len(formerly) == 1:
            return redirect("boat", formerly[0].pk)
        if not may_be_lost(number.upper()):
            raise
        text = _(
            "The office was restored from a backup that year, and may have lost it. If you have its PDF, send it to "
            "the council, who can bring it back."
        )
        title = _("This certificate is not in the register")
        return render(request, "notice.html", {"title": title, "text": text}, status=404)
    context = {
        "entry": entry,
        "parts": _frozen_parts(entry),
        "fate": standing.fate_of(entry),
        "withdrawn": standing.withdrawn_endings(entry),
        "marks": standing.marks_of(entry),
        "photos": public_photos_of(entry.boat_id),
    }
    return render(request, "certificates/certificate.html", context)


def pdf_not_ready(request: HttpRequest) -> HttpResponse:
    text = _("The office cannot sign just now. The PDF will be here as soon as it can; the page is the reference.")
    response = render(request, "notice.html", {"title": _("The PDF is not ready"), "text": text}, status=503)
    response["Retry-After"] = "600"
    return response


def _copy(request: HttpRequest, number: str, language: str) -> HttpResponse:
    certificate = get_object_or_404(public_entries(), number=number).certificate
    if not certificate.copies.filter(language=language).exists():
        count_request(request, "copy")
    try:
        content = pdfs.certificate_copy(certificate, language).content
    except KeyProblem:
        return pdf_not_ready(request)
    return download(bytes(content), "application/pdf", f"{number}-{language}.pdf")


def certificate_pdf(request: HttpRequest, number: str) -> HttpResponse:
    if (language := request.GET.get("language", "")) in dict(settings.LANGUAGES):
        return _copy(request, number, language)
    stored = SignedPdf.objects.filter(certificate__number=number, certificate__rule_key__in=settings.JAUGE_RULES)
    content = next(iter(stored.values_list("content", flat=True)), None)
    if content is None:
        try:
            content = pdfs.certificate_pdf(get_object_or_404(public_entries(), number=number).certificate).content
        except KeyProblem:
            return pdf_not_ready(request)
    return download(bytes(content), "application/pdf", f"{number}.pdf")


def boat_page(request: HttpRequest, boat_id: UUID) -> HttpResponse:
    boat = get_object_or_404(Boat, pk=boat_id, is_public=True)
    if boat.merged_into_id:
        return redirect(f"{reverse('boat', args=[boat.merged_into_id])}?{request.GET.urlencode()}".rstrip("?"))
    entries, earlier = list(standing.history_of(boat.pk)), list(past.earlier_ratings_of(boat.pk))
    if not (entries or earlier):
        raise Http404
    form = DayForm(request.GET if "on" in request.GET else None)
    context: dict[str, Any] = {
        "boat": boat,
        "form": form,
        "versions": [(entry, standing.fate_of(entry), standing.withdrawn_endings(entry)) for entry in entries],
        "earlier_ratings": earlier,
        "portrait": entries and display.portrait(entries[0].rule, entries[0].certificate.data, boat.drawn_as),
        "photos": public_photos_of(boat.pk),
        "results": [result for finder in result_finders for result in finder(boat.pk)],
    }
    if form.is_valid():
        day = form.cleaned_data["on"]
        moment = end_of(day)
        context |= {"day": day, "held": [e for e in entries if e.starts_at <= moment < e.ends_at]}
        if all(moment < entry.starts_at for entry in entries):
            context["rated_then"] = past.rated_on(boat.pk, day)
            came_in = [rating.recorded_at for rating in earlier]
            came_in += [entry.starts_at for entry in entries if entry.certificate.old_number]
            context["is_before_the_register"] = bool(came_in) and moment < min(came_in)
    return render(request, "certificates/boat.html", context)


def why_page(request: HttpRequest, number: str) -> HttpResponse:
    later = get_object_or_404(public_entries(), number=number).certificate
    others = (
        Certificate.objects.filter(boat=later.boat_id, rule_key=later.rule_key).exclude(pk=later.pk).order_by("-pk")
    )
    asked = request.GET.get("since")
    earlier = (
        next((other for other in others if other.number == asked), None) if asked else later.previous or others.first()
    )
    if earlier is None:
        raise Http404
    first, second = sorted((earlier, later), key=lambda certificate: certificate.pk)
    context = {
        "certificate": later,
        "earlier": earlier,
        "others": others,
        "ends": [(c, display.headline(c.rule, c.rating["values"])[0]) for c in (first, second)],
        "why": display.why(later.rule, causes_since(first, version_of(second))),
    }
    return render(request, "certificates/why.html", context)


@limit_posts("verify")
def verify_page(request: HttpRequest) -> HttpResponse:
    form = bind(request, VerifyForm)
    context: dict[str, Any] = {"form": form, "keys": SigningCertificate.objects.order_by("-pk")}
    if form.is_valid():
        verdict = context["verdict"] = pdfs.pdf_verify(form.cleaned_data["file"].read(pdfs.MOST_BYTES + 1))
        if verdict.certificate:
            entry = verdict.certificate.entry
            context |= {"entry": entry, "fate": standing.fate_of(entry)}
    return render(request, "certificates/verify.html", context)


def office_certificates(request: HttpRequest) -> HttpResponse:
    pems = SigningCertificate.objects.order_by("-pk").values_list("pem", flat=True)
    return download("".join(pems), "application/x-pem-file", "office.pem")
