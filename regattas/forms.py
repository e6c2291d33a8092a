from datetime import time
from typing import Any

from django import forms
from django.utils.html import escape
from django.utils.translation import gettext_lazy as _

from accounts.pages import DayField, LongTextField
from regattas.course import Course
from regattas.models import Race
from regattas.zones import zone_choices
from rules.core.messages import BadValue
from rules.display import say
from rules.forms import FigureField
from rules.race_times import read_start
from rules.scoring import series


class RegattaForm(forms.Form):
    name = forms.CharField(label=_("Name of the regatta"), max_length=120)
    starts_on = DayField(label=_("First day"))
    ends_on = DayField(label=_("Last day"))
    time_zone = forms.ChoiceField(
        label=_("Time zone of the racing"),
        help_text=_("Starts and finishes are by its clock. For England, choose Europe/London."),
        choices=zone_choices,
        required=False,
    )


class ScoredRegattaForm(RegattaForm):
    discards = forms.IntegerField(
        label=_("How many of her worst scores each boat drops"), min_value=0, max_value=50, required=False
    )
    absent_points = forms.ChoiceField(
        label=_("A boat that does not finish scores"),
        choices=[
            (series.ENTRIES, _("The entries, plus one (A5.2)")),
            (series.CAME_TO_START, _("Those that came to the start, plus one; for DNC, the entries plus one (A5.3)")),
            (series.CAME_TO_START_FOR_ALL, _("Those that came to the start, plus one, even for DNC")),
            (series.STARTERS, _("Those that started, plus one; for DNC, the entries plus one")),
        ],
        widget=forms.RadioSelect,
        required=False,
    )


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
    asks = forms.BooleanField(label=_("Let me say what each column holds"), required=False)

    def clean(self) -> dict[str, Any]:
        if bool(self.cleaned_data.get("pasted", "").strip()) == bool(self.cleaned_data.get("file")) and not self.errors:
            raise forms.ValidationError(_("Paste a list or choose a file: one or the other."))
        return self.cleaned_data


class StartField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, widget=forms.TextInput({"class": "figure"}), **options)

    def clean(self, value: Any) -> time | None:
        typed = super().clean(value)
        try:
            return read_start(typed) if typed else None
        except BadValue as fault:
            raise forms.ValidationError(say(fault.message)) from fault


def _miles(label: Any, **options: Any) -> FigureField:
    return FigureField(label=label, required=False, between=(0.01, 30_000), **options)


def _days_later() -> list[tuple[int | str, Any]]:
    later = [(days, _("%(days)s days after the start") % {"days": days}) for days in range(2, 31)]
    return [("", "—"), (0, _("On the day of the start")), (1, _("On the next day")), *later]


class RaceForm(forms.Form):
    name = forms.CharField(label=_("Name of the race"), max_length=120)
    day = DayField(label=_("Day of the start"))
    start = StartField(
        label=_("Time of the start"),
        help_text=_("Like 14:05:00, if you will type finishing times. Leave it empty to type elapsed times."),
    )
    days_later = forms.TypedChoiceField(
        label=_("When are the boats expected to finish?"),
        help_text=_("A finishing time with no day is read as on that day."),
        choices=_days_later,
        coerce=int,
        required=False,
    )
    method = forms.ChoiceField(label=_("Method"), choices=Race.Method.choices, widget=forms.RadioSelect)
    miles = _miles(
        _("Length of the course, nautical miles"),
        help_text=_("Time on distance needs it. With it, we also question a speed that no such boat makes."),
    )
    weight = FigureField(
        label=_("Its points are multiplied by"),
        help_text=_("Like 1.5. Empty means 1."),
        required=False,
        between=series.WEIGHTS,
    )
    always_counts = forms.BooleanField(label=_("No boat can drop this race"), required=False)
    FOLDED = ("weight", "always_counts")

    def __init__(self, *args: Any, race: Race, **kwargs: Any) -> None:
        kwargs["initial"] = {name: getattr(race, name) for name in (*self.base_fields, "fleet")}
        kwargs["initial"]["weight"] = None if race.weight == 1 else race.weight
        if race.start is None and not race.days_later:
            # Unanswered, since a passage that is taken for a day race can look quite right.
            kwargs["initial"]["days_later"] = None
        super().__init__(*args, **kwargs)
        self.proposed = ("day",) if race._state.adding else ()
        self.fleets, own = race.regatta.fleets(), {start.fleet: start for start in race.starts.all()}
        if self.fleets:
            choices = [("", _("All")), *((fleet, fleet) for fleet in self.fleets)]
            self.fields["fleet"] = forms.ChoiceField(label=_("Fleet"), choices=choices, required=False)
        self.fleets = self.fleets if len(self.fleets) > 1 else []
        for fleet in self.fleets:
            start, miles = (own[fleet].start, own[fleet].miles) if fleet in own else (None, None)
            self.fields[f"start_{fleet}"] = StartField(
                label=escape(_("%(fleet)s: its own start") % {"fleet": fleet}), initial=start
            )
            self.fields[f"miles_{fleet}"] = _miles(
                escape(_("%(fleet)s: its own course, miles") % {"fleet": fleet}), initial=miles
            )

    def clean_days_later(self) -> int:
        return self.cleaned_data["days_later"] or 0

    def clean_weight(self) -> float:
        return self.cleaned_data["weight"] or 1

    def clean_start(self) -> time | None:
        start: time | None = self.cleaned_data["start"]
        return start

    def clean(self) -> dict[str, Any]:
        typed = dict(self.cleaned_data)
        starts = {
            fleet: {part: typed.pop(f"{part}_{fleet}", None) for part in ("start", "miles")} for fleet in self.fleets
        }
        is_by_clock = any(each.get("start") is not None for each in (typed, *starts.values()))
        if is_by_clock and self.data.get("days_later") == "":
            self.add_error("days_later", _("Say on which day the boats are expected."))
        # A program that knows nothing of these leaves them as they are.
        for names in (("days_later",), self.FOLDED):
            if not any(name in self.data for name in names):
                typed = {name: value for name, value in typed.items() if name not in names}
        return {**typed, "starts": {fleet: own for fleet, own in starts.items() if typed.get("fleet") in ("", fleet)}}


class AbandonForm(forms.Form):
    abandoned = forms.MultipleChoiceField(
        label=_("The race is abandoned"), widget=forms.CheckboxSelectMultiple, required=False
    )

    def __init__(self, *args: Any, race: Race, **kwargs: Any) -> None:
        ticked = ["all"] if race.is_abandoned else [f"fleet:{fleet}" for fleet in race.abandoned_fleets]
        kwargs["initial"] = {"abandoned": ticked}
        super().__init__(*args, **kwargs)
        fleets = race.regatta.fleets()
        apart = fleets if len(fleets) > 1 and not race.fleet else race.abandoned_fleets
        self.fields["abandoned"].choices = [  # type: ignore[attr-defined]
            ("all", _("For every boat")),
            *((f"fleet:{fleet}", _("For the fleet “%(fleet)s”") % {"fleet": fleet}) for fleet in apart),
        ]

    def clean(self) -> dict[str, Any]:
        ticked = self.cleaned_data.get("abandoned", [])
        if "all" in ticked:
            return {"is_abandoned": True}
        return {"is_abandoned": False, "fleets": [each.removeprefix("fleet:") for each in ticked]}


class TimesForm(forms.Form):
    seen = ""
    are_days_doubted = False

    def __init__(self, *args: Any, race: Race, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.race, self.course = race, Course(race, list(race.regatta.entrants.all()))
        self.boats = {f"boat_{boat.entrant.pk}": boat for boat in self.course.boats}
        self.elapsed: dict[str, int | None] = {}  # Released.
        self.doubted: dict[str, str] = {}
        for name, boat in self.boats.items():
            self.fields[name] = forms.CharField(
                label=escape(f"{boat.name} {boat.sail_number}".strip()),
                initial=self.course.typed_for(boat.entrant) or None,
                required=False,
                max_length=60,
                widget=forms.TextInput({"autocomplete": "off"}),
            )

    def clean(self) -> dict[str, Any]:
        for name, text in list(self.cleaned_data.items()):
            try:
                if text:
                    self.elapsed[name] = self.course.elapsed_of(self.boats[name].entrant, text)
            except BadValue as fault:
                self.add_error(name, say(fault.message))
        return {"typed": {int(name.removeprefix("boat_")): text for name, text in self.cleaned_data.items()}}
