import os
from typing import Any

from django import forms
from django.conf import settings
from django.db import connection
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import UserRequest, council_required
from accounts.mail import council
from accounts.models import User
from accounts.outbox.server import councils_server, sender_for, server_name
from accounts.pages import LongTextField, bind, form_page
from jauge.handover.keeping import keepers, keepers_save
from jauge.models import Keeper
from jauge.upkeep.views import backups_context

_PARTS = ("member", "other", "notes")


class KeepersForm(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for keeper in keepers():
            # One who has left stays in the menu until someone takes her place.
            members = User.objects.filter(Q(is_council=True) | Q(pk=keeper.member_id or 0)).order_by("name")
            self.fields[f"{keeper.thing}_member"] = forms.ModelChoiceField(
                members, label=_("The member who holds it"), required=False, initial=keeper.member_id
            )
            self.fields[f"{keeper.thing}_other"] = forms.CharField(
                label=_("Anyone else who does, with a telephone number"),
                max_length=200,
                required=False,
                initial=keeper.other,
            )
            self.fields[f"{keeper.thing}_notes"] = LongTextField(
                label=_("The provider, when it must be paid, and where the password is kept"),
                required=False,
                initial=keeper.notes,
            )

    def sections(self) -> list[tuple[object, list[forms.BoundField]]]:
        return [(thing.label, [self[f"{thing}_{part}"] for part in _PARTS]) for thing in Keeper.Thing]

    def keepers(self) -> list[Keeper]:
        typed = self.cleaned_data
        return [Keeper(thing=thing, **{part: typed[f"{thing}_{part}"] for part in _PARTS}) for thing in Keeper.Thing]


def _settings_to_give_again() -> dict[str, str]:
    """A backup has none of the environment. Those that may hold a secret are only named."""
    told = {
        "JAUGE_BASE_URL": settings.JAUGE_BASE_URL,
        "JAUGE_AUTHORITY": settings.JAUGE_AUTHORITY,
        "JAUGE_TIME_ZONE": settings.TIME_ZONE,
        "JAUGE_LANGUAGE": settings.LANGUAGE_CODE,
        "JAUGE_RULES": ",".join(settings.JAUGE_RULES),
    }
    others = (name for name in sorted(os.environ) if name.startswith(("JAUGE_", "EMAIL_URL", "DATABASE_URL", "AWS_")))
    return told | {name: "…" for name in others if name not in told}


@council_required
def sheet(request: UserRequest) -> HttpResponse:
    context = {
        "keepers": keepers(),
        "council": council(),
        "address": settings.JAUGE_BASE_URL,
        "settings": _settings_to_give_again(),
        "database": connection.display_name,
        "data_folder": settings.JAUGE_DATA_DIR,
        "server": server_name(),
        "sender": sender_for(councils_server()),
        **backups_context(),
    }
    return render(request, "upkeep/handover.html", context)


@council_required
def edit(request: UserRequest) -> HttpResponse:
    form = bind(request, KeepersForm)
    return form_page(
        request,
        form,
        lambda **_typed: keepers_save(actor=request.user, changed=form.keepers()),
        template="upkeep/handover_edit.html",
        title=_("Who holds what"),
        intro=_("Only the council sees this. Write no password here: say where each is kept."),
        button=_("Save"),
        back=reverse("handover"),
        done=_("Saved."),
    )
