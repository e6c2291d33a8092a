import re
from dataclasses import asdict
from functools import partial
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core import signing
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop
from django.views.decorators.http import require_POST

from accounts.access import UserRequest
from accounts.errors import Refusal
from accounts.limits import limit_posts
from accounts.pages import AMEND, Unconfirmed, bind, form_page
from boats.uploads import read_upload
from regattas import entry_lists
from regattas.access import own_entrant, own_regatta
from regattas.changes.views import one_press, shown_first
from regattas.entries import services
from regattas.entries.headings import COLUMNS
from regattas.entry_lists import Sheet
from regattas.forms import EntryListForm
from regattas.models import Regatta
from rules.core.messages import BadValue
from rules.display import say
from rules.forms import FigureField
from rules.mapping.forms import MappingForm


class EntrantForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Boat’s name"), max_length=120, required=False)
    sail_number = forms.CharField(label=gettext_lazy("Sail number"), max_length=120, required=False)
    certificate_number = forms.CharField(label=gettext_lazy("Certificate number"), max_length=120, required=False)
    boat_class = forms.CharField(label=gettext_lazy("Series or class"), max_length=120, required=False)
    club = forms.CharField(label=gettext_lazy("Club"), max_length=120, required=False)
    fleet = forms.CharField(
        label=gettext_lazy("Fleet"), max_length=120, required=False, widget=forms.TextInput({"list": "fleets"})
    )
    provisional_rating = FigureField(
        label=gettext_lazy("Provisional rating"),
        help_text=gettext_lazy(
            "Your own, for a boat with no certificate. It is marked as provisional wherever it shows."
        ),
        required=False,
        between=(0.3, 2),
    )


class FleetsForm(forms.Form):
    by = forms.ChoiceField(
        label=gettext_lazy("Make the fleets"),
        choices=[
            ("class", gettext_lazy("From the entry list’s class column")),
            ("bands", gettext_lazy("From bands of rating")),
        ],
        widget=forms.RadioSelect,
    )
    limits = forms.CharField(
        label=gettext_lazy("Where the bands divide"),
        help_text=gettext_lazy("Like 0.75 0.85"),
        required=False,
        max_length=200,
    )

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("by") != "bands":
            return {"limits": []}
        typed = re.split(r"[;\s]+|,(?=\s|\d[.,])", self.cleaned_data.get("limits", ""))
        return {
            "limits": [FigureField(between=(0.3, 2)).clean(limit) for limit in [each for each in typed if each] or [""]]
        }


def _mapping_form(sheets: list[Sheet], data: Any = None) -> MappingForm:
    columns: dict[str, dict[str, Any]] = {}
    for sheet in sheets:
        for place, (key, guess) in enumerate(zip(entry_lists.keys_of(sheet), entry_lists.guessed(sheet), strict=False)):
            samples = dict.fromkeys(
                str(row[place])[:40] for _number, row in sheet.rows if row[place : place + 1] not in ([], [""], [None])
            )
            if samples and (sheet.header or sheet is sheets[0]):
                columns.setdefault(key, {"key": key, "samples": list(samples)[:3], "meaning": guess})
    meanings = [(_("Entries"), [(key, _(label)) for key, label in COLUMNS.items()])]
    names = [_("All"), *(sheet.name for sheet in sheets)] if len(sheets) > 1 else []
    return MappingForm(data, columns=list(columns.values()), meanings=meanings, sheets=names)


def _add(request: UserRequest, regatta: Regatta, sheets: list[Sheet], said: dict[str, str]) -> HttpResponse:
    """A second fleet can give a boat another start. The list has its own way to be taken out."""
    add = shown_first(request, regatta, services.entries_add)
    added = add(actor=request.user, regatta=regatta, read=entry_lists.read_sheets(sheets, said))
    messages.success(request, _("Entries added: %(count)s.") % {"count": added})
    return redirect(regatta)


def _mapping_page(
    request: UserRequest, regatta: Regatta, sheets: list[Sheet], form: MappingForm, why: str = ""
) -> HttpResponse:
    """The list travels in the page, so that what is left out of it is never stored."""
    context = {
        "form": form,
        "title": _("What does each column hold?"),
        "subject": regatta,
        "warning": why,
        "button": _("Add entries"),
        "carried": signing.dumps([asdict(sheet) for sheet in sheets], compress=True),
        "back": regatta.get_absolute_url(),
    }
    return render(request, "rules/mapping.html", context)


def _mapped(request: UserRequest, regatta: Regatta) -> HttpResponse:
    try:
        sheets = [Sheet(**sheet) for sheet in signing.loads(request.POST["carried"])]
    except signing.BadSignature as error:
        raise Refusal(_("This file is no longer kept. Send it again.")) from error
    form = _mapping_form(sheets, request.POST)
    if form.is_valid() and AMEND not in request.POST:
        chosen = [sheet for sheet in sheets if sheet.name == form.cleaned_data.get("sheet")] or sheets
        try:
            return _add(request, regatta, chosen, form.answers("column"))
        except Unconfirmed as asked:
            return render(request, "confirmation.html", {"title": _("Add entries"), "confirmation": asked})
        except BadValue as fault:
            form.add_error(None, say(fault.message))
    return _mapping_page(request, regatta, sheets, form)


@login_required
@limit_posts("upload")
def entrants_add(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = own_regatta(request, pk)
    if "carried" in request.POST:
        return _mapped(request, regatta)
    form = bind(request, EntryListForm, initial={"asks": "columns" in request.GET})
    if form.is_valid():
        typed, sheets = form.cleaned_data, []
        try:
            sheets = entry_lists.sheets_of(read_upload(typed["file"]) if typed["file"] else typed["pasted"].encode())
            if typed["asks"] or entry_lists.drops_sail_numbers(sheets[0]):
                return _mapping_page(request, regatta, sheets, _mapping_form(sheets))
            return _add(request, regatta, sheets, {})
        except Unconfirmed as asked:
            # A file cannot travel in a confirmation, so it is asked from the page that carries the list.
            return _mapping_page(request, regatta, sheets, _mapping_form(sheets), asked.lines[0])
        except BadValue as fault:
            if sheets and sheets[0].rows:
                return _mapping_page(request, regatta, sheets, _mapping_form(sheets), say(fault.message))
            form.add_error(None, say(fault.message))
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    context = {"form": form, "title": _("Add entries"), "subject": regatta, "back": regatta.get_absolute_url()}
    return render(request, "form.html", context)


@login_required
@require_POST
def list_undo(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = own_regatta(request, pk)

    def take_out() -> str:
        services.last_list_undo(actor=request.user, regatta=regatta)
        return reverse("entrants_add", args=[pk]) + "?columns"

    return one_press(
        request,
        shown_first(request, regatta, take_out, gettext_noop("Last list taken out"), regatta),
        _("Take these out, and read the list another way"),
        back=regatta.get_absolute_url(),
    )


@login_required
def entrant_edit(request: UserRequest, pk: int) -> HttpResponse:
    entrant = own_entrant(request, pk)
    edit = partial(services.entrant_edit, actor=request.user, entrant=entrant)
    return form_page(
        request,
        bind(request, EntrantForm, initial=vars(entrant)),
        shown_first(request, entrant.regatta, edit, gettext_noop("Entry changed"), entrant),
        template="regattas/entrant.html",
        title=_("Edit the entry"),
        subject=entrant.regatta,
        entrant=entrant,
        button=_("Save"),
        back=entrant.regatta.get_absolute_url(),
    )


@login_required
def fleets_make(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = own_regatta(request, pk)

    def make(limits: list[float]) -> None:
        divide = shown_first(request, regatta, services.fleets_make, gettext_noop("Fleets made"), regatta)
        if left := divide(actor=request.user, regatta=regatta, limits=limits):
            messages.warning(
                request,
                _("Left where they were, for want of a class or a rating: %(boats)s.")
                % {"boats": ", ".join(map(str, left))},
            )

    return form_page(
        request,
        bind(request, FleetsForm),
        make,
        title=_("Make the fleets"),
        subject=regatta,
        back=regatta.get_absolute_url(),
    )
