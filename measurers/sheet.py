"""Reading an inspection sheet: each measured value against the declared one."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from accounts.calendar import day_of, today
from certificates.models import Certificate
from measurers.models import Inspection
from measurers.pontoon import sails
from measurers.tolerances import tolerance_for, tolerances_of
from rules import display
from rules.core.compare import Value, values_of, with_values
from rules.core.fields import Data, Field
from rules.core.messages import BadValue, Invalid, Message
from rules.core.numbers import exceeds
from rules.core.plausibility import known
from rules.core.rating import Finding, Rating
from rules.core.typed import is_blank, read_date
from rules.office import edition_named

PASSED, FAILED, NOT_APPLICABLE = "passed", "failed", "not_applicable"


@dataclass
class Sheet:
    """`readings` and `checks` are as a report stores them. `errors` are by input name."""

    readings: list[Data] = field(default_factory=list)
    checks: dict[str, str] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    inspected_on: date | None = None
    rating_after: float | None = None
    faults: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)
    doubts: list[Finding] = field(default_factory=list)
    """Those that the measured figures raise. They are among the remarks too."""

    @property
    def is_empty(self) -> bool:
        return not self.readings and not self.remarks and set(self.checks.values()) <= {NOT_APPLICABLE}

    @property
    def is_compliant(self) -> bool:
        return (
            all(reading["within"] for reading in self.readings)
            and FAILED not in self.checks.values()
            and not self.faults
        )


def inspectable(certificate: Certificate) -> list[Value]:
    """Every measurement, and all else that is rated."""
    return [
        value
        for value in values_of(certificate.rule, certificate.data)
        if value.field.kind == "number"
        or (
            value.field.role != "descriptive" and value.field.kind not in ("text", "date") and value.field.key != "mast"
        )
    ]


def input_names(certificate: Certificate) -> set[str]:
    checks = (f"check.{check.value}" for check in certificate.rule.inspection_checks)
    return {
        "notes",
        "inspected_on",
        *checks,
        *sails.sail_inputs(certificate),
        *(value.path for value in inspectable(certificate)),
    }


def typed_day(inspection: Inspection, typed: Mapping[str, str]) -> str:
    return typed.get("inspected_on") or day_of(inspection.started_at).isoformat()


def agrees(spec: Field, declared: Any, reading: Data) -> bool:
    if spec.kind == "number":
        gap = reading["measured"] - declared
        miss = {"either": abs(gap), "above": gap, "below": -gap, "neither": 0}[reading.get("fails_on", "either")]
        return not exceeds(miss, reading["tolerance"])
    return bool(reading["measured"] == declared)


def rated_with(certificate: Certificate, values: dict[str, Any]) -> Rating | None:
    rule, edition = certificate.rule, edition_named(certificate.rule, certificate.edition)
    try:
        return rule.rate(with_values(certificate.data, values), edition, certificate.season)
    except Invalid:
        return None


def judged_values(readings: list[Data]) -> dict[str, Any]:
    """The measured values that she is rated with, by path."""
    return {reading["path"]: reading["measured"] for reading in readings if not reading.get("is_exempt")}


def _doubts(certificate: Certificate, readings: list[Data]) -> list[Finding]:
    """A measurer's finger slips too, and on the harmless side no tolerance would notice."""
    rule = certificate.rule
    measured = with_values(certificate.data, {reading["path"]: reading["measured"] for reading in readings})
    standing = {doubt.key for doubt in rule.doubts(certificate.data)}
    found = [doubt for doubt in rule.doubts(measured) if doubt.key not in standing]
    return [*found, *known.beside_her_last(rule, measured, certificate.data)]


def read_sheet(inspection: Inspection) -> Sheet:
    certificate, typed, sheet = inspection.certificate, inspection.typed, Sheet()
    rule, tolerances = certificate.rule, tolerances_of(certificate.rule)

    def rated(values: dict[str, Any]) -> float | None:
        rating = rated_with(certificate, values)
        return rating.values[rule.main_value] if rating else None

    # Not the printed figure: an older certificate may rest on a reading that has since been corrected.
    before = rated({}) or certificate.rating["values"][rule.main_value]
    for declared in inspectable(certificate):
        try:
            measured = None if is_blank(typed.get(declared.path)) else declared.field.read(typed[declared.path])
        except BadValue as error:
            sheet.errors[declared.path] = display.say(error.message)
            continue
        if measured is not None:
            tolerance = tolerance_for(rule, tolerances, declared)
            reading = {"measured": measured, "tolerance": tolerance, "fails_on": rule.fails_on(declared.field)}
            is_exempt = declared.path in rule.inspection_exempt
            if is_exempt:
                reading["is_exempt"] = True
            after = before if is_exempt or measured == declared.value else rated({declared.path: measured})
            sheet.readings.append(
                {
                    "path": declared.path,
                    "declared": declared.value,
                    **reading,
                    "within": agrees(declared.field, declared.value, reading),
                    "effect": None if after is None else round(after - before, rule.decimals),
                }
            )
    as_measured = rated_with(certificate, judged_values(sheet.readings))
    sheet.rating_after = as_measured.values[rule.main_value] if as_measured else None
    sheet.faults = rule.inspection_faults(as_measured)
    answers = {str(check.value): typed.get(f"check.{check.value}") for check in rule.inspection_checks}
    sheet.checks = {key: answer for key, answer in answers.items() if answer in (PASSED, FAILED, NOT_APPLICABLE)}
    sheet.doubts = _doubts(certificate, sheet.readings)
    sheet.remarks = sails.missing(certificate, typed)
    sheet.remarks += [display.finding_message(rule, certificate.data, doubt) for doubt in sheet.doubts]
    if found := sails.undeclared(typed):
        sheet.faults, sheet.checks = [*sheet.faults, *found], {**sheet.checks, "undeclared_sail": FAILED}
    try:
        sheet.inspected_on = read_date(typed_day(inspection, typed))
        if not day_of(certificate.valid_from) <= sheet.inspected_on <= today():
            sheet.errors["inspected_on"] = _("Give a day between the certificate’s first day and today.")
    except BadValue as error:
        sheet.errors["inspected_on"] = display.say(error.message)
    return sheet


def readings_in_words(certificate: Certificate, readings: list[Data]) -> list[display.Row]:
    rule, labels = certificate.rule, display.labels_by_path(certificate.rule, certificate.data)
    specs = {value.path: value.field for value in values_of(rule, certificate.data)}

    def row(reading: Data) -> display.Row:
        spec = specs[reading["path"]]
        gap = round(reading["measured"] - reading["declared"], 4) if spec.kind == "number" else None
        sign = {"either": "±", "above": "+", "below": "−", "neither": ""}[reading.get("fails_on", "either")]
        is_beyond = gap is not None and exceeds(abs(gap), reading["tolerance"])
        verdict = _("Not a fault by itself") if is_beyond else _("Within tolerance")
        if reading.get("is_exempt"):
            verdict = _("Exempt: she is rated with the certificate’s figure")
        return {
            **reading,
            "label": labels[reading["path"]],
            "declared": display.shown(spec, reading["declared"]),
            "measured": display.shown(spec, reading["measured"]),
            "tolerance": ""
            if gap is None or not sign
            else f"{sign} {display.shown(spec, round(reading['tolerance'], 3))}",
            "difference": "" if gap is None else ("+" if gap > 0 else "") + display.shown(spec, gap),
            "effect": "—"
            if reading["effect"] is None
            else display.number(reading["effect"], rule.decimals, signed=True),
            "verdict": verdict if reading["within"] else _("Does not match"),
        }

    return [row(reading) for reading in readings]


def answer_labels() -> dict[str, str]:
    return {PASSED: _("Yes"), FAILED: _("No"), NOT_APPLICABLE: _("Does not apply")}
