"""The council's queue, and its decisions on a declaration."""

from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import UserRequest, council_required
from accounts.calendar import today
from accounts.errors import Refusal
from accounts.models import User
from accounts.pages import ReasonForm, bind, form_page, page_of
from boats.letters.views import telling
from boats.models import Declaration, Status
from certificates import reviewing
from certificates.models import Reason
from certificates.views.council import CorrectionForm, Figures
from certificates.views.declaration import declaration_context
from rules import display
from rules.core.fields import Data
from rules.core.rule import Rule
from rules.forms import input_for


class DecisionForm(ReasonForm):
    def __init__(self, *args: Any, rule: Rule, keys: Iterable[str], values: Data, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        reason = self.fields.pop("reason")
        reason.help_text = _("The owner sees this.")
        self.fields = {
            **{key: input_for(rule.fields[key], values.get(key), guided=False) for key in keys},
            "reason": reason,
        }


def _submitted(pk: UUID) -> Declaration:
    return get_object_or_404(Declaration.objects.exclude(submitted_at=None), pk=pk)


@council_required
def queue_page(request: UserRequest) -> HttpResponse:
    return render(request, "certificates/queue.html", {"page": page_of(request, reviewing.queue())})


@council_required
def review_page(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = _submitted(pk)
    if declaration.status != Status.SUBMITTED:
        return redirect("declaration", pk)
    review = reviewing.review_of(declaration)
    now, rule = review.now, declaration.rule
    attachments = declaration.ownership.attachments.all()
    proposals = rule.propose(declaration.draft, frozenset(file.kind for file in attachments), now.edition)[1]
    now.proposals.extend(proposals)
    context = {
        **declaration_context(declaration, now, review.change, request.user),
        "seen": review.seen,
        "is_own": declaration.is_own_of(request.user),
        "can_issue": not review.obstacle,
        "obstacle": review.obstacle,
        "attachments": attachments,
        "hull_pictures": [file for file in attachments if file.is_image and file.kind in ("plan", "photo")][:4],
        "hull": next(
            (
                {"label": hull.label, "picture": display.picture(rule, "hull_type", hull.value)}
                for hull in rule.hulls
                if hull.value == now.data.get("hull_type")
            ),
            None,
        ),
        "concerns": review.concerns,
    }
    return render(request, "certificates/review.html", context)


@council_required
@require_POST
def validate(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = _submitted(pk)
    try:
        act: Callable[..., Any] = telling(request, declaration.boat_id, reviewing.declaration_validate, quietly=True)
        certificate = act(actor=request.user, declaration=declaration, seen=request.POST.get("seen", ""))
    except Refusal as refusal:
        # A double click lands here, and is shown the certificate that the first click issued.
        certificate = declaration.certificates.order_by("pk").first()
        if certificate is None:
            messages.error(request, str(refusal))
            return redirect("review", pk)
    following = _next_for(request.user, declaration) if "onward" in request.POST else None
    if certificate is None:
        messages.success(request, _("The change is approved. It is issued when the owner confirms the work."))
        return redirect(following or "queue")
    issued = _("Certificate %(number)s is issued.") % {"number": certificate.number}
    link = format_html('<a href="{}">{}</a>', certificate.get_absolute_url(), certificate.boat)
    messages.success(request, format_html("{} {}", issued, link) if following else issued)
    return redirect(following or certificate)


def _next_for(member: User, done: Declaration) -> str | None:
    """The next in the queue that she may decide on, so that she is not sent back to one she has passed over."""
    later = reviewing.queue().filter(submitted_at__gte=done.submitted_at)
    found = next((d for d in chain(later[:50], reviewing.queue()[:50]) if not d.is_own_of(member)), None)
    return reverse("review", args=[found.pk]) if found else None


def _decision(
    request: UserRequest,
    declaration: Declaration,
    service: Callable[..., None],
    title: str,
    keys: Iterable[str] | None = None,
) -> HttpResponse:
    """`keys` are the values that the decision can set."""

    def decide(reason: str, **values: Any) -> str:
        more = {} if keys is None else {"values": values}
        service(actor=request.user, declaration=declaration, seen=request.GET.get("seen", ""), reason=reason, **more)
        return reverse("queue") if keys is None else back

    back = reverse("review", args=[declaration.pk])
    form = bind(request, DecisionForm, rule=declaration.rule, keys=keys or (), values=declaration.submitted or {})
    act = telling(request, declaration.boat_id, decide)
    return form_page(request, form, act, title=title, subject=declaration.boat, back=back)


@council_required
def send_back(request: UserRequest, pk: UUID) -> HttpResponse:
    return _decision(request, _submitted(pk), reviewing.declaration_return, _("Return for changes"))


@council_required
def refuse(request: UserRequest, pk: UUID) -> HttpResponse:
    return _decision(request, _submitted(pk), reviewing.declaration_refuse, _("Refuse"))


@council_required
def adjust(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = _submitted(pk)
    keys = declaration.rule.policy.council_keys
    return _decision(request, declaration, reviewing.declaration_adjust, _("Set the council’s values"), keys)


@council_required
def reclassify(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = _submitted(pk)
    if reviewing.review_of(declaration).change.reason == Reason.MAJOR:
        return _decision(request, declaration, reviewing.change_reclassify, _("Class it as minor"), ())
    keys = declaration.rule.policy.major_change_keys
    return _decision(request, declaration, reviewing.change_reclassify, _("Class it as major"), keys)


@council_required
def mend(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = _submitted(pk)
    seen = request.POST.get("revision", "")
    return form_page(
        request,
        bind(request, CorrectionForm, certificate=Figures(declaration.rule, declaration.submitted or {}, today().year)),
        lambda **values: reviewing.declaration_mend(
            actor=request.user,
            declaration=declaration,
            revision=declaration.revision if seen == str(declaration.revision) else 0,
            **values,
        ),
        template="certificates/correction.html",
        title=_("Amend it, and put it back in the queue"),
        subject=declaration.boat,
        revision=declaration.revision,
        back=reverse("review", args=[pk]),
    )
