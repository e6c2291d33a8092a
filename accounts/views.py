from functools import partial

from django import forms
from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views import i18n

from accounts import people
from accounts.access import UserRequest, council_required
from accounts.audit import audit_search
from accounts.calendar import today
from accounts.invitations.inviting import pending
from accounts.invitations.views import offer
from accounts.mail import council
from accounts.models import Appointment, AuditRecord, User
from accounts.pages import AddressField, DayField, bind, form_page, page_of


class ProfileForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Your name"), max_length=120)
    language = forms.ChoiceField(label=gettext_lazy("Language of your pages and mail"), choices=settings.LANGUAGES)


class PersonForm(forms.Form):
    email = AddressField(label=gettext_lazy("Their email address"))


class AppointmentForm(PersonForm):
    area = forms.CharField(label=gettext_lazy("Area covered"), max_length=120)
    starts_on = DayField(label=gettext_lazy("First day"), initial=today)
    ends_on = DayField(label=gettext_lazy("Last day"))


class AuditForm(forms.Form):
    q = forms.CharField(label=gettext_lazy("Boat, certificate, person or reason"), required=False)


def set_language(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated and (language := request.POST.get("language")) in dict(settings.LANGUAGES):
        User.objects.filter(pk=request.user.pk).update(language=language)
    return i18n.set_language(request)


@login_required
def profile(request: UserRequest) -> HttpResponse:
    def save(name: str, language: str) -> None:
        User.objects.filter(pk=request.user.pk).update(name=" ".join(name.split()), language=language)

    form = bind(request, ProfileForm, initial={"name": request.user.name, "language": request.user.language})
    return form_page(request, form, save, back=reverse("profile"), done=_("Saved."), template="accounts/profile.html")


@council_required
def roles(request: UserRequest) -> HttpResponse:
    appointments = Appointment.objects.filter(ends_on__gte=today(), revoked=False).select_related("user")
    return render(
        request, "accounts/roles.html", {"council": council(), "appointments": appointments, "invitations": pending()}
    )


@council_required
def council_add(request: UserRequest) -> HttpResponse:
    return form_page(
        request,
        bind(request, PersonForm),
        partial(offer, request),
        title=_("Add a council member"),
        intro=_("Someone who has no account yet is invited by email."),
        back=reverse("roles"),
    )


@council_required
def council_remove(request: UserRequest, pk: int) -> HttpResponse:
    member = get_object_or_404(User, pk=pk, is_council=True)
    return form_page(
        request,
        bind(request, forms.Form),
        lambda: people.council_remove(actor=request.user, user=member),
        title=_("Remove from the council"),
        subject=member,
        intro=_("Afterwards, check that they are no longer the public contact, nor on the handover sheet."),
        back=reverse("profile" if member == request.user else "roles"),
        done=_("Saved."),
    )


@council_required
def measurer_add(request: UserRequest) -> HttpResponse:
    return form_page(
        request,
        bind(request, AppointmentForm),
        partial(offer, request),
        title=_("Appoint a measurer"),
        intro=_("A measurer’s name, area and term are public."),
        back=reverse("roles"),
    )


@council_required
def measurer_remove(request: UserRequest, pk: int) -> HttpResponse:
    appointment = get_object_or_404(Appointment, pk=pk)
    return form_page(
        request,
        bind(request, forms.Form),
        lambda: people.measurer_revoke(actor=request.user, appointment=appointment),
        title=_("End the term"),
        subject=appointment.user,
        back=reverse("roles"),
        done=_("Saved."),
    )


def measurer_list(request: HttpRequest) -> HttpResponse:
    appointments = Appointment.current().select_related("user").order_by("area", "user__name")
    return render(request, "accounts/measurers.html", {"appointments": appointments})


@council_required
def audit_trail(request: UserRequest) -> HttpResponse:
    form = AuditForm(request.GET)
    actions = [(action, _(action)) for action in AuditRecord.objects.values_list("action", flat=True).distinct()]
    form.fields["action"] = forms.ChoiceField(
        label=_("Action"), required=False, choices=[("", _("All")), *sorted(actions, key=lambda pair: pair[1])]
    )
    asked = form.cleaned_data if form.is_valid() else {}
    records = audit_search(text=asked.get("q", ""), action=asked.get("action", ""))
    return render(request, "accounts/audit.html", {"form": form, "page": page_of(request, records)})
