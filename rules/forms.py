"""Django forms built from a rule's fields. They only carry text: the rule itself reads and checks it."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from django import forms
from django.utils.html import escape, format_html
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from accounts.text import labelled
from rules import diagrams, display, feet
from rules.core.compare import path_of
from rules.core.diagrams import Diagram
from rules.core.fields import Choice, Data, Field, Group, Section
from rules.core.looks import USUAL
from rules.core.messages import BadValue, Problem
from rules.core.numbers import plain
from rules.core.rule import MOST_SAILS, Rule
from rules.core.typed import is_in_feet
from rules.interpretations import citing

MOST_RADIO_BUTTONS = 10


class FigureField(forms.CharField):
    """A number outside any declaration. It takes a decimal comma or point, whatever the language."""

    def __init__(self, *, unit: str = "", between: tuple[float, float] = (0, 10_000), **options: Any) -> None:
        super().__init__(widget=forms.TextInput({"inputmode": "decimal", "class": "figure"}), **options)
        self.spec = Field("", "", unit=unit, low=between[0], high=between[1])

    def clean(self, value: Any) -> float | None:
        typed = super().clean(value)
        try:
            return float(self.spec.read(typed)) if typed else None
        except BadValue as error:
            raise forms.ValidationError(display.say(error.message)) from error


def as_typed(spec: Field, value: Any, in_feet: bool = False) -> Any:
    """A stored value as its input shows it, so that saving it again changes nothing."""
    if value is None:
        return ""
    if spec.kind == "yes_no" and isinstance(value, bool):
        return value if spec.is_tick_box else "yes" if value else "no"
    if spec.kind == "number" and isinstance(value, float):
        if in_feet and spec.unit == "m":
            return feet.written(value)
        whole_feet, inches = divmod(value * 12, 12)
        if spec.unit == "ft" and round(value, 4) != value and whole_feet + round(inches, 4) / 12 == value:
            return f"{whole_feet:.0f}' {display.local(plain(round(inches, 4)))}\""
        return display.local(plain(value))
    return str(value)


def _metres_of(spec: Field, typed: Any) -> str:
    """Of a length that was typed in feet."""
    if spec.unit == "m" and isinstance(typed, str) and is_in_feet(typed):
        with suppress(BadValue):
            return display.shown(spec, spec.read(typed))
    return ""


def in_metres(spec: Field, typed: Any) -> str:
    metres = _metres_of(spec, typed)
    return metres and f"{typed.strip()} = {metres}"


def _option(choice: Choice, described: bool, picture: str = "") -> tuple[str, str]:
    if described and (choice.help or picture):
        help_text = _(choice.help) if choice.help else ""
        return str(choice.value), format_html("{}{} <small>{}</small>", picture, _(choice.label), help_text)
    return str(choice.value), _(choice.label)


def is_pictured(rule: Rule | None, spec: Field) -> bool:
    return bool(rule and spec.choices and display.picture(rule, spec.key, str(spec.choices[0].value)))


def input_for(
    spec: Field, value: Any = None, *, guided: bool = True, rule: Rule | None = None, in_feet: bool = False
) -> forms.Field:
    """A guided form offers radio buttons, described and with the rule's pictures; a compact one, drop-down lists."""
    optional = (
        guided
        and not spec.required
        and not (spec.can_wait or spec.may_be_unknown)
        and spec.kind not in ("yes_no", "choice")
    )
    unit = "ft" if in_feet and spec.unit == "m" else spec.unit
    name = display.label(spec) + (f",\u00a0{unit}" if unit else "")
    options: dict[str, Any] = {
        "label": format_html("{} <small>{}</small>", name, _("optional")) if optional else escape(name),
        "help_text": escape(_(spec.help)) if spec.help and guided else "",
        "initial": as_typed(spec, value, in_feet),
        "required": False,
    }
    if spec.is_tick_box:
        return forms.BooleanField(**options)
    widget: forms.Widget
    if spec.kind == "text" and spec.choices:
        kept = [(value, value)] if value and value not in (choice.value for choice in spec.choices) else []
        sets = ((c.value, _("Yes, in set %(letter)s") % {"letter": c.label}) for c in spec.choices)
        widget = forms.Select(choices=[("", _("No")), *sets, *kept])
    elif spec.kind in ("choice", "yes_no"):
        choices = spec.choices + (spec.form_choices if guided else ()) or (Choice("yes", "Yes"), Choice("no", "No"))
        if rule and guided and is_pictured(rule, spec):
            widget = forms.RadioSelect(
                choices=[_option(c, True, display.picture(rule, spec.key, str(c.value))) for c in choices]
            )
        elif guided and (spec.required or spec.default) and len(choices) <= MOST_RADIO_BUTTONS:
            widget = forms.RadioSelect(choices=[_option(choice, True) for choice in choices])
        else:
            widget = forms.Select(choices=[("", _("Choose…")), *(_option(choice, False) for choice in choices)])
    elif spec.kind == "date":
        widget = forms.DateInput({"type": "date"})
    elif spec.kind == "text":
        widget = forms.TextInput({"autocomplete": "off"})
    else:
        # A phone's decimal keypad has no ' or ", which lengths in feet need.
        mode = "text" if unit == "ft" else "decimal" if spec.kind == "number" else "numeric"
        widget = forms.TextInput({"inputmode": mode, "autocomplete": "off", "class": "figure"})
    return forms.CharField(widget=widget, **options)


class RuleForm(forms.Form):
    """Inputs for some of a rule's fields, in groups that templates/rules/groups.html lays out."""

    pictures_from: Rule | None = None
    looks = USUAL

    def __init__(self, *args: Any, in_feet: bool = False, **kwargs: Any) -> None:
        """A bound form is in the unit of the page that sent it."""
        super().__init__(*args, **kwargs)
        self.in_feet = self.data.get(feet.UNIT) == "ft" if self.is_bound else in_feet
        self.lengths: set[str] = set()
        """The names of the inputs that are kept in metres."""
        self.diagrams: dict[int | None, list[Diagram]] = {}
        """By sail, or under None for the section."""
        self._groups: list[tuple[str, int | None, Group, dict[str, Field]]] = []
        self.doubts: dict[str, list[dict[str, Any]]] = {}
        """By the name of their input, or under "" if it is not on the page."""

    def mark_feet(self, specs: Mapping[str, Field]) -> None:
        """Bare numbers are given their unit at once, so that nothing after this can take them for metres."""
        lengths = {name for name, spec in specs.items() if spec.unit == "m"}
        self.lengths |= lengths
        if self.in_feet and self.is_bound:
            self.data = self.data.copy()  # type: ignore[attr-defined]
            for name in lengths & self.data.keys():
                self.data[name] = feet.marked(self.data[name])

    def add_group(
        self, group: Group, values: Data, *, sail: int | None = None, guided: bool = True, title: str = ""
    ) -> None:
        specs = {path_of(spec.key, sail): spec for spec in group.fields}
        self.mark_feet(specs)
        for name, spec in specs.items():
            self.fields[name] = input_for(
                spec, values.get(spec.key, spec.default), guided=guided, rule=self.pictures_from, in_feet=self.in_feet
            )
            if guided and spec.may_be_unknown:
                self.fields[f"{name}_unknown"] = forms.BooleanField(label=_("I do not know"), required=False)
        if specs:
            self._groups.append((title, sail, group, specs))

    def clean(self) -> dict[str, Any] | None:
        for name in [name for name in self.cleaned_data if name.endswith("_unknown")]:
            if self.cleaned_data.pop(name):
                self.cleaned_data[name.removesuffix("_unknown")] = ""
        return self.cleaned_data

    def groups(self) -> list[dict[str, Any]]:
        interpretations = citing.standing()

        def item(name: str, spec: Field) -> dict[str, Any]:
            return {
                "field": self[name],
                "unknown": f"{name}_unknown" in self.fields and self[f"{name}_unknown"],
                "is_pictured": is_pictured(self.pictures_from, spec),
                "is_length": spec.unit == "m",
                "name": display.label(spec),
                "short": spec.symbol or _(spec.label),
                "metres": _metres_of(spec, self[name].value()),
                "doubts": self.doubts.get(name, []),
                "interpretations": citing.on_fields([spec], interpretations),
                "drawing": mark_safe(spec.tape.svg()) if spec.tape else "",
                "when": spec.when and spec.when[0] in self.fields and spec.when[0],
                "among": spec.when and " ".join(sorted(map(str, spec.when[1]))),
            }

        return [
            {
                "title": title,
                "sail": sail,
                "label": _(group.label) if group.label else "",
                "help": _(group.help) if group.help else "",
                "folded": group.folded,
                "open": any(self[name].errors or (group.opens_when_filled and self[name].value()) for name in specs),
                "interpretations": citing.on_fields(specs.values(), interpretations),
                "items": self._on_diagrams(sail, {spec.key: item(name, spec) for name, spec in specs.items()}),
            }
            for title, sail, group, specs in self._groups
        ]

    def _on_diagrams(self, sail: int | None, items: dict[str, dict[str, Any]]) -> list[dict[str, Any]]:
        """The diagrams take the place of the first item that they bear, and the others that they bear go."""
        hers = [diagram for diagram in self.diagrams.get(sail, ()) if diagram.spans.keys() & items.keys()]
        borne = {key for diagram in hers for key in diagram.spans}
        listed = [item for key, item in items.items() if key not in borne]
        if hers:
            first = next(position for position, key in enumerate(items) if key in borne)
            listed.insert(first, {"diagrams": [diagrams.laid_out(diagram, items, self.looks) for diagram in hers]})
        return listed

    def flag_unread(self, problems: Iterable[Problem]) -> None:
        """As she leaves a field, and before she presses anything. A doubt or an error there has said it already."""
        for problem in problems:
            name = path_of(problem.field, problem.sail)
            if name in self.fields and name not in self.doubts and not self.has_error(name):
                self.doubts[name] = [{"text": display.say(problem.message)}]

    def doubts_elsewhere(self) -> list[dict[str, Any]]:
        return self.doubts.get("", [])

    def conversions(self) -> list[str]:
        """Each length that was typed in feet, with its metres. A page in feet has shown them all already."""
        if self.in_feet:
            return []
        specs = (pair for *_group, named in self._groups for pair in named.items())
        found = ((spec, in_metres(spec, self[name].value())) for name, spec in specs)
        return [labelled(display.label(spec), metres) for spec, metres in found if metres]

    def show_problems(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            name = path_of(problem.field, problem.sail)
            self.add_error(name if name in self.fields else None, display.say(problem.message))


class SectionForm(RuleForm):
    """One step of the guided form, or one sail."""

    def __init__(
        self,
        *args: Any,
        section: Section,
        values: Data,
        fixed: Iterable[str] = (),
        rule: Rule | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.pictures_from = rule
        left_out = set(fixed)
        for group in section.groups:
            asked = tuple(
                spec
                for spec in group.fields
                if not spec.proposed
                and spec.key not in left_out
                and (spec.applies(values) or (spec.when and spec.when[0] in section.fields.keys() - left_out))
            )
            self.add_group(Group(group.label, asked, group.help, group.folded), values)


class WholeForm(RuleForm):
    """A whole declaration on one page, its sails named by position: `sails.0.p`."""

    def __init__(self, *args: Any, rule: Rule, values: Data, rated_only: bool = False, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.rule = rule

        def add(section: Section, values: Data, title: str, sail: int | None = None) -> None:
            fields = tuple(f for f in section.fields.values() if not rated_only or f.role != "descriptive")
            self.add_group(Group("", fields), values, sail=sail, guided=False, title=title)

        for section in rule.sections:
            add(section, values, _(section.label))
        for index, sail in enumerate(values.get("sails", [])):
            kind = rule.sail_kinds[sail["kind"]]
            add(kind, sail, display.sail_name(rule, values, index), index)
            self.fields[path_of("kind", index)] = forms.CharField(widget=forms.HiddenInput, initial=kind.key)


def without_inapplicable(fields: Mapping[str, Field], raw: Data) -> Data:
    """Drops what was typed into inputs that another answer has since hidden."""
    as_read: dict[Any, bool] = {"yes": True, "no": False}
    answers = {key: as_read.get(value, value) for key, value in raw.items() if isinstance(value, str | int)}
    return {key: value for key, value in raw.items() if key not in fields or fields[key].applies(answers)}


def nested(rule: Rule, flat: Mapping[str, Any]) -> Data:
    """The declaration that a `WholeForm`'s inputs spell."""
    raw = without_inapplicable(rule.fields, {key: flat[key] for key in rule.fields if flat.get(key) not in (None, "")})
    if rule.sail_kinds:
        raw["sails"] = []
        for index in range(MOST_SAILS + 1):
            if (kind := flat.get(path_of("kind", index), "")) not in rule.sail_kinds:
                break
            typed = {key: flat.get(path_of(key, index)) for key in rule.sail_kinds[kind].fields}
            raw["sails"].append({"kind": kind, **{key: v for key, v in typed.items() if v not in (None, "")}})
    return raw
