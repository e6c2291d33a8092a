from datetime import time
from typing import Any

from django import forms
from django.utils.html import escape
from django.utils.translation import gettext_lazy as _

from accounts.pages import DayField, LongTextField
from regattas.models import Race
from regattas.results import rating_list
from regattas.services import read_finish
from rules.core.messages import BadValue
from rules.display import say
from rules.forms import FigureField
from rules.race_times import read_time_of_day


class RegattaForm(forms.Form):
    name = forms.CharField(label=_("Name of the regatta"), max_length=120)
    starts_on = DayField(label=_("First day"))
    ends_on = DayField(label=_("Last day"))


class EntryListForm(forms.Form):
    pasted = LongTextField(
        label=_("Paste the entry list"),
        max_length=500_000,
        required=False,
        strip=False,
        help_text=_(
            "One boat on each line. With a first row of headings: Boat, Sail number, Certificate, Class, Club, Fleet."
        ),
    )
    file = forms.FileField(
        label=_("Or send a file"), required=False, help_text=_("CSV, xlsx, xls or ods, up to 20 MB.")
    )

    def clean(self) -> dict[str, Any]:
        if bool(self.cleaned_data.get("pasted", "").strip()) == bool(self.cleaned_data.get("file")) and not self.errors:
            raise forms.ValidationError(_("Paste a list or choose a file: one or the other."))
        return self.cleaned_data


class RaceForm(forms.Form):
    name = forms.CharField(label=_("Name of the race"), max_length=120)
    day = DayField(label=_("Day of the start"))
    start = forms.CharField(
        label=_("Time of the start"),
        required=False,
        help_text=_("Like 14:05:00, if you will type finishing times. Leave it empty to type elapsed times."),
        widget=forms.TextInput({"class": "figure"}),
    )
    method = forms.ChoiceField(label=_("Method"), choices=Race.Method.choices, widget=forms.RadioSelect)
    miles = FigureField(label=_("Length of the course, nautical miles"), required=False, between=(0.01, 30_000))

    def __init__(self, *args: Any, race: Race, **kwargs: Any) -> None:
        kwargs["initial"] = {name: getattr(race, name) for name in ("name", "day", "start", "method", "miles", "fleet")}
        super().__init__(*args, **kwargs)
        if fleets := sorted(set(race.regatta.entrants.exclude(fleet="").values_list("fleet", flat=True))):
            choices = [("", _("All")), *((fleet, fleet) for fleet in fleets)]
            self.fields["fleet"] = forms.ChoiceField(label=_("Fleet"), choices=choices, required=False)

    def clean_start(self) -> time | None:
        typed = self.cleaned_data["start"]
        try:
            # A start is on the minute as a rule, and here "14:05" can mean nothing else.
            return read_time_of_day(f"{typed}:00" if len(typed) <= 5 else typed) if typed else None
        except BadValue as fault:
            raise forms.ValidationError(say(fault.message)) from fault


class TimesForm(forms.Form):
    def __init__(self, *args: Any, race: Race, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.race = race
        typed = dict(race.finishes.values_list("entrant", "typed"))
        for boat in sorted(rating_list(race.regatta, race.fleet), key=lambda boat: boat.entry.sort_key):
            self.fields[f"boat_{boat.entrant.pk}"] = forms.CharField(
                label=escape(f"{boat.entry.name} {boat.sail_number}".strip()),
                initial=typed.get(boat.entrant.pk),
                required=False,
                max_length=60,
                widget=forms.TextInput({"autocomplete": "off"}),
            )

    def clean(self) -> dict[str, Any]:
        for name, text in list(self.cleaned_data.items()):
            try:
                if text:
                    read_finish(self.race, text)
            except BadValue as fault:
                self.add_error(name, say(fault.message))
        return {"typed": {int(name.removeprefix("boat_")): text for name, text in self.cleaned_data.items()}}
