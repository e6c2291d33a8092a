"""Sail-area worksheets: their parts, and attaching one."""

from typing import Any
from uuid import uuid4

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.access import require
from accounts.errors import Refusal
from accounts.models import User
from boats.declarations import declaration_for_writing, section_save
from boats.models import Declaration
from measurers.inspections import open_sheet
from measurers.models import Inspection, Worksheet
from rules import display, sail_area
from rules.core.fields import Data, Field
from rules.core.sketch import outline_svg


def total_of(worksheet: Worksheet) -> sail_area.Total:
    if not worksheet.parts:
        return sail_area.Total(worksheet.unit, [])
    return sail_area.running_total(
        {"unit": worksheet.unit, "parts": worksheet.parts}, by_thread=worksheet.is_bridged_by_thread
    )


def in_words(worksheet: Worksheet) -> dict[str, Any]:
    total = total_of(worksheet)
    fault = total.fault if total.parts else None

    def inputs(part: sail_area.Part) -> str:
        shown = []
        for spec in sail_area.fields_of(part.kind, worksheet.unit):
            if spec.symbol and spec.key in part.values:
                values = part.values[spec.key] if spec.key in part.kind.lists else [part.values[spec.key]]
                shown.append(f"{spec.symbol}\u00a0=\u00a0{'; '.join(display.shown(spec, value) for value in values)}")
        return " · ".join(shown)

    return {
        "worksheet": worksheet,
        "area": "—" if fault else f"{display.number(total.area, 3)} {worksheet.unit}²",
        "fault": display.say(fault) if fault else "",
        "parts": [
            {
                "name": part.values.get("label", ""),
                "kind": part.kind,
                "formula": part.kind.formula.replace("1.16", display.local("1.16")),
                "inputs": inputs(part),
                "note": display.say(part.note) if part.note else "",
                "area": display.number(part.area, 3),
                "drawing": outline_svg(part.outline, part.area > 0),
            }
            for part in total.parts
        ],
    }


def _for_writing(actor: User, worksheet: Worksheet) -> Worksheet:
    require(worksheet.author_id == actor.pk and worksheet.attached_to is None)
    worksheet = Worksheet.objects.select_for_update().get(pk=worksheet.pk)
    worksheet.revision += 1
    return worksheet


def worksheet_create(*, actor: User, name: str, method: str, unit: str) -> Worksheet:
    return Worksheet.objects.create(author=actor, name=name, method=method, unit=unit)


@transaction.atomic
def worksheet_describe(*, actor: User, worksheet: Worksheet, name: str, method: str) -> None:
    worksheet = _for_writing(actor, worksheet)
    worksheet.name, worksheet.method = name, method
    worksheet.save()


@transaction.atomic
def part_save(*, actor: User, worksheet: Worksheet, index: int | None, part: Data) -> None:
    worksheet = _for_writing(actor, worksheet)
    position = len(worksheet.parts) if index is None else index
    if position >= sail_area.MOST_PARTS:
        raise Refusal(_("This worksheet is full. Start another."))
    worksheet.parts[position : position + 1] = [sail_area.read_part(part, worksheet.unit)]
    worksheet.save()


@transaction.atomic
def part_remove(*, actor: User, worksheet: Worksheet, index: int, revision: int) -> None:
    worksheet = _for_writing(actor, worksheet)
    if worksheet.revision == revision + 1:
        del worksheet.parts[index : index + 1]
        worksheet.save()


def area_fields(declaration: Declaration) -> list[Field]:
    return [
        spec for spec in declaration.rule.fields.values() if spec.from_worksheet and spec.applies(declaration.draft)
    ]


def _require_open(actor: User, target: Declaration | Inspection) -> None:
    if isinstance(target, Inspection):
        open_sheet(actor, target)
    else:
        declaration_for_writing(actor, target)


@transaction.atomic
def worksheet_attach(
    *, actor: User, worksheet: Worksheet, target: Declaration | Inspection, fills: str = ""
) -> Worksheet:
    """`fills` names the declaration's field, if any, that takes the worksheet's area."""
    _require_open(actor, target)
    copy = _for_writing(actor, worksheet)
    total = total_of(copy)
    if not total.parts:
        raise Refusal(_("This worksheet has no area yet. Add its parts first."))
    if total.fault:
        raise Refusal(display.say(total.fault))
    copy.pk, copy._state.adding = uuid4(), True
    if isinstance(target, Inspection):
        copy.inspection = target
    else:
        copy.declaration = target
        for spec in (spec for spec in area_fields(target) if spec.key == fills):
            scale = sail_area.METRES_PER[copy.unit] / sail_area.METRES_PER[spec.unit.removesuffix("²")]
            section = next(section for section in target.rule.sections if fills in section.fields)
            if problems := section_save(
                actor=actor, declaration=target, section=section, typed={fills: round(total.area * scale**2, 2)}
            ):
                raise Refusal(display.problems_text(target.rule, target.draft, problems))
    copy.save()
    return copy


@transaction.atomic
def worksheet_delete(*, actor: User, worksheet: Worksheet) -> None:
    if worksheet.attached_to:
        _require_open(actor, worksheet.attached_to)
    else:
        require(worksheet.author_id == actor.pk)
    worksheet.delete()
