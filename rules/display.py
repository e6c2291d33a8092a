"""The rules' values, steps and messages, as words and numbers in the reader's language."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache
from html import escape
from typing import Any

from django.conf import settings
from django.utils import formats, translation
from django.utils.safestring import SafeString, mark_safe

from accounts.text import labelled
from rules.core.causes import Cause, Change, ConstantChanged, YearPassed
from rules.core.compare import Difference, values_of
from rules.core.editions import Edition, Parameter
from rules.core.fields import Data, Field
from rules.core.looks import USUAL, Looks
from rules.core.messages import Message, Problem
from rules.core.numbers import fixed, plain
from rules.core.rating import Finding
from rules.core.rule import Rule
from rules.core.sketch import THUMBNAIL, Shape, profile_svg

Row = dict[str, Any]
_language: ContextVar[str | None] = ContextVar("language", default=None)


@lru_cache(maxsize=10_000)
def _in_language(language: str, text: str) -> str:
    return translation.gettext(text)


@cache
def _decimal_mark(language: str) -> str:
    return str(formats.get_format("DECIMAL_SEPARATOR", language))


@contextmanager
def _in_one_language() -> Iterator[None]:
    """Asking Django for the language is slow, and one certificate would ask 130 times."""
    token = _language.set(translation.get_language())
    try:
        yield
    finally:
        _language.reset(token)


def _(text: str) -> str:
    return _in_language(_language.get() or translation.get_language(), text)


def local(number: str) -> str:
    return number.replace(".", _decimal_mark(_language.get() or translation.get_language()))


def number(value: float | Decimal, decimals: int, signed: bool = False) -> str:
    text = fixed(float(value), decimals)
    return local(("+" if signed and float(text) > 0 else "") + text).replace("-", "−")


def say(message: Message) -> str:
    return message.render(_, local("."))


@cache
def spellings(text: str) -> tuple[str, ...]:
    """A label in each of our languages, for reading files."""
    found = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            found.append(_(text))
    return tuple(found)


def with_symbol(name: str, symbol: str) -> str:
    return f"{name} ({symbol})" if symbol else name


def label(spec: Field) -> str:
    return with_symbol(_(spec.label), spec.symbol)


def parameter_label(parameter: Parameter) -> str:
    return with_symbol(_(parameter.label), parameter.symbol)


def shown(spec: Field, value: Any) -> str:
    if value is None:
        return "—"
    match spec.kind:
        case "number":
            decimals = len(plain(round(value, 4)).partition(".")[2])
            least = spec.decimals if spec.unit in ("m", "ft", "m²", "ft²", "t") else 0
            return f"{number(value, max(least, decimals))}\u00a0{spec.unit}".strip()
        case "yes_no":
            return _("Yes") if value else _("No")
        case "choice":
            return _(spec.choice_label(value))
        case "date":
            return formats.date_format(date.fromisoformat(value))
    return str(value)


def sail_label(rule: Rule, sail: Data) -> str:
    """The name that her owner knows it by, if it has one."""
    name = sail.get("label", "")
    return _(name) if name in rule.sail_names else str(name)


def sail_short_name(rule: Rule, sail: Data) -> str:
    """Her own name for it, or else the one that any sailor would give it, if there is one."""
    usual = rule.usual_name(sail)
    return sail_label(rule, sail) or (usual and _(usual))


def _kind_and_mast(rule: Rule, sail: Data, with_mast: bool) -> str:
    kind, usual = rule.sail_kinds[sail["kind"]], rule.usual_name(sail)
    goes_by_its_mast = usual and sail.get("label", usual) == usual
    if with_mast and "mast" in kind.fields and "mast" in sail and not goes_by_its_mast:
        return f"{_(kind.label)}, {shown(kind.fields['mast'], sail['mast']).lower()}"
    return _(kind.label)


def sail_title(rule: Rule, sail: Data, with_mast: bool = True) -> str:
    """Its name, with whatever that leaves unsaid of its kind and its mast."""
    name, kind = sail_short_name(rule, sail), _kind_and_mast(rule, sail, with_mast)
    is_usual = "label" not in sail or sail["label"] in rule.sail_names
    if not name or (is_usual and name.lower() in kind.lower()):
        return kind  # "Spinnaker" adds nothing to "Symmetric spinnaker".
    if is_usual and (kind.lower() in name.lower() or sail["kind"] == "headsail"):
        return name  # Nor does its kind add anything to "Mizzen topsail", or to "Jib".
    return f"{name} ({kind[0].lower()}{kind[1:]})"


def sail_name(rule: Rule, data: Data, index: int | None) -> str:
    sails = data.get("sails", [])
    if index is None or index >= len(sails) or sails[index].get("kind") not in rule.sail_kinds:
        return ""
    return f"{index + 1}. {sail_title(rule, sails[index])}"


def labels_by_path(rule: Rule, data: Data) -> dict[str, str]:
    return {
        value.path: " · ".join(filter(None, [sail_name(rule, data, value.sail), label(value.field)]))
        for value in values_of(rule, data)
    }


def _is_said(spec: Field, values: Data) -> bool:
    """An optional box left unticked says nothing."""
    return spec.may_be_unknown or (spec.key in values and not (spec.is_tick_box and not values[spec.key]))


def _said(spec: Field, values: Data) -> str:
    return shown(spec, values[spec.key]) if spec.key in values else _("Not known")


def _worded(spec: Field, value: str, short: str) -> Row:
    """For paper, it also has a `short` name to go before its value or, in place of both, something `stated`."""
    row = {"label": label(spec), "value": value, "short": short, "stated": ""}
    wording = _(spec.on_paper) if spec.on_paper else short
    if "%(value)s" in spec.on_paper:
        return row | {"stated": wording % {"value": value}}
    return row | {"stated" if spec.is_tick_box else "short": wording}


def declared(rule: Rule, data: Data) -> list[Row]:
    """Each section's title and rows."""
    estimates = rule.estimates(data)

    def row(spec: Field) -> Row:
        if spec.key in estimates:
            text = _("%(value)s (estimated)") % {"value": shown(spec, estimates[spec.key])}
        else:
            text = _said(spec, data)
        return {"key": spec.key, "kind": spec.kind, "role": spec.role, **_worded(spec, text, label(spec))}

    return [
        {
            "key": section.key,
            "title": _(section.label),
            "rows": [row(spec) for spec in section.fields.values() if _is_said(spec, data) or spec.key in estimates],
        }
        for section in rule.sections
    ]


def sails(rule: Rule, data: Data, rating: Row | None = None) -> list[Row]:
    areas = {step["sail"]: step for step in rating["steps"] if step["sail"] is not None} if rating else {}
    uses = rule.sail_uses(data["sails"], [step["value"] for step in areas.values()]) if areas else []
    return [
        {
            "index": index,
            "title": sail_name(rule, data, index),
            "values": [
                _worded(spec, _said(spec, sail), spec.symbol or _(spec.label))
                for spec in rule.sail_kinds[sail["kind"]].fields.values()
                if _is_said(spec, sail) and spec.key not in ("mast", "label")
            ],
            "area": _step_value(areas[index]) if index in areas else "",
            "counts": uses[index].counts if uses else None,
            "use": say(uses[index].why) if uses else "",
        }
        for index, sail in enumerate(data.get("sails", []))
    ]


def sail_verdicts(rule: Rule, sails: list[Data], edition: Edition) -> list[Row]:
    """Each sail's area and whether it counts, before the rest of the boat is known."""
    areas = rule.sail_areas(sails, edition)
    return [
        {"area": f"{number(area, 2)}\u00a0m²", "counts": use.counts, "use": say(use.why)}
        for area, use in zip(areas, rule.sail_uses(sails, areas), strict=True)
    ]


def _step_value(step: Row) -> str:
    return f"{number(step['value'], step['decimals'])}\u00a0{step['unit']}".strip()


@lru_cache(maxsize=2000)
def _formula(formula: str, mark: str) -> str:
    """The point in a constant follows the language. The one in a symbol, such as C3.2, does not."""
    return re.sub(r"(?<![\w.])(\d+)\.(\d+)", rf"\1{mark}\2", formula)


def steps(rule: Rule, data: Data, rating: Row) -> list[Row]:
    mark = local(".")

    def short(value: float) -> str:
        return f"{value:.4f}".rstrip("0").rstrip(".").replace(".", mark)

    return [
        {
            "label": sail_name(rule, data, step["sail"]) or _(step["label"]),
            "symbol": step["symbol"],
            "value": _step_value(step),
            # A form with no numbered clauses is cited by its line, which may be the symbol or the label again.
            "clause": "" if step["clause"] in (step["symbol"], step["label"]) else step["clause"],
            "cites": (rule.key, step["clause"]),
            "formula": _formula(step["formula"], mark),
            "inputs": " · ".join(f"{name}\u00a0{short(value)}" for name, value in step["inputs"].items()),
            "is_zero": step["value"] == 0,
            "is_sail": step["sail"] is not None,
            "is_result": step["key"] in rating["values"],
        }
        for step in rating["steps"]
    ]


def finding_text(rule: Rule, data: Data, finding: Finding) -> str:
    sail, said = sail_name(rule, data, finding.sail), say(finding.message)
    return f"{sail}. {said}" if sail else said


def finding_message(rule: Rule, data: Data, finding: Finding) -> Message:
    """To be stored, and read in any language."""
    if finding.sail is None:
        return finding.message
    kind = Message(rule.sail_kinds[data["sails"][finding.sail]["kind"]].label)
    return Message("%(n)s. %(kind)s. %(said)s", n=finding.sail + 1, kind=kind, said=finding.message)


def findings(rule: Rule, data: Data, rating: Row) -> list[Row]:
    return [
        {
            **finding,
            "where": sail_name(rule, data, finding["sail"]),
            "text": say(Message.from_json(finding["text"])),
            "reason": say(Message.from_json(finding.get("reason") or finding["text"])),
        }
        for finding in rating["findings"]
    ]


def limits(rating: Row) -> list[Row]:
    """What stands in the way of a certificate comes first."""
    states = {
        "failed": _("Fails"),
        "unmeasured": _("Not yet measured"),
        "penalised": _("Penalty"),
        "exempt": _("Exempt"),
        "passed": _("Passes"),
    }

    def row(limit: Row) -> Row:
        def figure(key: str, signed: bool = False) -> str:
            if limit[key] is None:
                return ""
            decimals = 3 if limit["unit"] in ("m", "m²", "t") else len(plain(round(limit[key], 3)).partition(".")[2])
            return number(limit[key], decimals, signed)

        bound = figure("bound")
        return {
            **limit,
            "label": _(limit["label"]),
            "value": figure("value"),
            "bound": bound and f"{'≤' if limit['is_most'] else '≥'}\u00a0{bound}",
            "margin": figure("margin", signed=True),
            "verdict": states[limit["state"]],
        }

    return sorted(map(row, rating["limits"]), key=lambda limit: {"failed": 0, "unmeasured": 1}.get(limit["state"], 2))


def headline(rule: Rule, values: dict[str, float]) -> list[Row]:
    return [
        {"label": _(head.label), "symbol": head.help, "value": number(values[str(head.value)], rule.decimals)}
        for head in rule.headline + rule.also_shown
        if head.value in values
    ]


def problem_text(rule: Rule, data: Data, problem: Problem) -> str:
    spec = rule.fields.get(problem.field) if problem.sail is None else None
    where, text = _(spec.label) if spec else sail_name(rule, data, problem.sail), say(problem.message)
    return f"{where} — {text}" if where not in text else text


def problems_text(rule: Rule, data: Data, problems: Iterable[Problem]) -> str:
    return " ".join(problem_text(rule, data, problem) for problem in problems)


def profile(rule: Rule, boats: Sequence[Data], looks: Looks = USUAL) -> SafeString:
    """One boat in her colours, or several as outlines."""
    return drawing([rule.portrait(data, looks) for data in boats], looks)


def portrait(rule: Rule, data: Data, looks: Looks = USUAL) -> SafeString:
    """For a gallery: small, with no note, and hidden from screen readers."""
    return mark_safe(profile_svg([rule.portrait(data, looks)], "", THUMBNAIL, looks))


def drawing(sketches: Sequence[Sequence[Shape]], looks: Looks = USUAL) -> SafeString:
    if not all(any(shape.points for shape in sketch) for sketch in sketches):
        return SafeString()
    svg = profile_svg(sketches, _("Schematic profile of hull and sails"), looks=looks)
    if any(shape.part == "left_out" for sketch in sketches for shape in sketch):
        note = _("A sail is not drawn: its figures give a shape that could not be set.")
        svg += f'<p class="note">{escape(note)}</p>'
    return mark_safe(svg)


@cache
def picture(rule: Rule, key: str, value: str) -> SafeString:
    shapes = rule.picture(key, value)
    return mark_safe(profile_svg([shapes], "", THUMBNAIL) if shapes else "")


@_in_one_language()
def explained(rule: Rule, data: Data, rating: Row | None, looks: Looks = USUAL) -> Row:
    """All that the shared templates need to show a declaration and its rating."""
    view = {"declared": declared(rule, data), "sails": sails(rule, data, rating)}
    if rating is None:
        return view
    # A value that only serves a limit stands once, in the compliance table.
    recorded = {key for key, spec in rule.fields.items() if spec.kind in ("text", "date", "choice")}
    in_table = {limit["key"] for limit in rating["limits"]} - recorded
    for section in view["declared"]:
        section["rows"] = [row for row in section["rows"] if row["key"] not in in_table or row["role"] != "descriptive"]
    return {
        **view,
        "limits": limits(rating),
        "is_held_back": any(limit["state"] in ("failed", "unmeasured") for limit in rating["limits"]),
        "headline": headline(rule, rating["values"]),
        "steps": steps(rule, data, rating),
        "has_triangles": any("Δ" in step["formula"] for step in rating["steps"]),
        "findings": findings(rule, data, rating),
        "profile": profile(rule, [data], looks),
    }


def change(rule: Rule, changed: Change) -> Row:
    if isinstance(changed, YearPassed):
        return {"label": _("The passing year"), "before": str(changed.before), "after": str(changed.after)}
    if isinstance(changed, ConstantChanged):
        name = f"{_('Edition')} · {_(changed.parameter.table)} · {parameter_label(changed.parameter)}"
        return {"label": name, "before": local(plain(changed.before)), "after": local(plain(changed.after))}
    return _difference(rule, changed)


def _difference(rule: Rule, changed: Difference) -> Row:
    sail = sail_title(rule, changed.sail) if changed.sail else ""
    if changed.field is None:
        return {"label": sail, "before": "—", "after": _("Added") if changed.after else _("Removed")}
    return {
        "label": " · ".join(filter(None, [sail, label(changed.field)])),
        "before": shown(changed.field, changed.before),
        "after": shown(changed.field, changed.after),
    }


def why(rule: Rule, causes: Sequence[Cause]) -> Row:
    def effect(cause: Cause) -> Row:
        seconds = number(cause.seconds_per_hour, 2, signed=True) if rule.is_time_factor else ""
        return {"effect": number(cause.effect, rule.decimals, signed=True), "seconds": seconds}

    return {
        "symbol": rule.headline[0].help,
        "in_seconds": rule.is_time_factor,
        "rows": [{"changes": [change(rule, c) for c in cause.changes], **effect(cause)} for cause in causes],
        "total": effect(Cause((), sum((cause.effect for cause in causes), Decimal(0)))),
    }


def why_in_words(rule: Rule, causes: Sequence[Cause]) -> str:
    """For mail."""
    table, lines = why(rule, causes), []
    for row in table["rows"]:
        names = "; ".join(f"{c['label']} ({c['before']} → {c['after']})" for c in row["changes"]) or _("Other")
        lines.append((names, row))
    return "\n".join(
        "- " + labelled(name, row["effect"]) + (f" ({row['seconds']} s/h)" if row["seconds"] else "")
        for name, row in [*lines, (_("Total"), table["total"])]
    )
