"""The mapping step, mending rows on the page, and the rows that are left over."""

import json
import re
from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.html import escape
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import UserRequest, council_required
from accounts.pages import bind, download, form_page, streamed
from certificates.fleet import importing, mapping
from certificates.fleet.exporting import CONTENT_TYPES
from rules import display
from rules.catalogue import RULES
from rules.core.fields import Choice, Data
from rules.core.messages import Message
from rules.core.typed import fold
from rules.files.fleet import RECORD, columns_of
from rules.files.survey import sail_columns
from rules.files.writing import xlsx_bytes
from rules.mapping.forms import MappingForm
from rules.office import offered_rules


def _meanings() -> list[tuple[str, list[tuple[str, str]]]]:
    groups: dict[str, dict[str, str]] = {}
    seen = set()
    for rule in offered_rules().values():
        title = {key: f"{_(section.label)} ({rule.prefix})" for section in rule.sections for key in section.fields}
        for column in columns_of(rule, {}):
            if column.name not in seen:
                seen.add(column.name)
                groups.setdefault(title.get(column.name, _("Owner and certificate")), {})[column.name] = display.label(
                    column.field
                )
        for sail, spec, name in sail_columns(rule):
            called = display.sail_label(rule, sail) or display.sail_title(rule, sail)
            groups.setdefault(called, {})[name] = f"{called}: {display.label(spec)}"
    return [(title, list(names.items())) for title, names in groups.items()]


class FleetMappingForm(MappingForm):
    def __init__(self, *args: Any, survey: Data, **kwargs: Any) -> None:
        def has_figures(column: Data) -> bool:
            return any(
                re.fullmatch(r"[\d.,]+", sample) and not re.fullmatch(r"(18|19|20)\d\d", sample)
                for sample in column["samples"]
            )

        columns = [c if has_figures(c) else {k: v for k, v in c.items() if k != "unit"} for c in survey["columns"]]
        kwargs["initial"] = {"sheet": survey["sheet"]}
        super().__init__(*args, columns=columns, meanings=_meanings(), sheets=survey["sheets"], **kwargs)
        self.survey = survey
        for position, word in enumerate(survey["words"]):
            spec = {**RULES[word["rule"]].fields, **{spec.key: spec for spec in RECORD}}[word["key"]]
            choices = spec.choices or (Choice("yes", "Yes"), Choice("no", "No"))
            self.fields[f"word_{position}"] = forms.ChoiceField(
                label=escape(f"{_(spec.label)}: {word['word']}"),
                choices=[("", _("It depends: I will mend each row")), *((c.value, _(c.label)) for c in choices)],
                initial=word["meaning"],
                required=False,
            )

    def word_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith("word_")]

    def reading(self) -> Data:
        sheet = self.cleaned_data.get("sheet", self.survey["sheet"])
        if sheet != self.survey["sheet"]:
            return {"sheet": sheet}
        words: dict[str, dict[str, str]] = {}
        for position, word in enumerate(self.survey["words"]):
            words.setdefault(word["key"], {})[fold(word["word"])] = self.cleaned_data[f"word_{position}"]
        asked = {column["key"]: column for column in self.survey["columns"]}
        return {
            "sheet": sheet,
            "columns": {
                k: name
                for k, name in self.answers("column").items()
                if asked[k]["is_new"] or name != asked[k]["meaning"]
            },
            "units": {key: unit for key, unit in self.answers("unit").items() if unit != asked[key]["unit"]},
            "words": words,
        }


@council_required
def map_file(request: UserRequest, pk: UUID) -> HttpResponse:
    file = get_object_or_404(importing.files(), pk=pk)
    if not (file.survey and mapping.mendable().filter(pk=pk).exists()):
        return redirect(file)
    form = bind(request, FleetMappingForm, survey=file.survey)
    return form_page(
        request,
        form,
        lambda **_answers: mapping.file_map(actor=request.user, file=file, reading=form.reading()),
        template="rules/mapping.html",
        title=_("What does each column hold?"),
        subject=file.name,
        intro=_(
            "Here are our guesses, with a few values of each column. Correct them: we remember for your next file."
        ),
        button=_("Check the file"),
        back=file.get_absolute_url(),
    )


def mends_in(request: UserRequest) -> dict[str, dict[str, str]]:
    """By row: a cell's place and its new text, or a question's name and its answer."""
    mends: dict[str, dict[str, str]] = {}
    for name, typed in request.POST.items():
        if match := re.fullmatch(r"mend\.(\d{1,7})\.(\w{1,60})", name):
            mends.setdefault(match[1], {})[match[2]] = str(typed).replace("\0", "").strip()[:400]
    return mends


@council_required
@require_POST
def mend(request: UserRequest, pk: UUID) -> HttpResponse:
    mapping.file_mend(actor=request.user, file=get_object_or_404(importing.files(), pk=pk), mends=mends_in(request))
    return redirect("fleet_file", pk)


@council_required
def rejects(request: UserRequest, pk: UUID) -> HttpResponseBase:
    """In the file's own columns, so that it can be mended and sent again."""
    file = get_object_or_404(importing.files(), pk=pk)
    rows: list[list[Any]] = [[*file.header, _("Row"), _("Reason")]]
    for row in file.rows.filter(errors__isnull=False).order_by("number").iterator():
        said = (
            f"{column}: {display.say(Message.from_json(message))}".lstrip(": ") for column, message in row.errors or []
        )
        cells = row.cells or []
        rows.append([*cells, *[""] * (len(file.header) - len(cells)), row.number, " ".join(said)])
    return streamed(xlsx_bytes({_("Boats"): rows}), CONTENT_TYPES["xlsx"], "rows-to-mend.xlsx")


@council_required
def saved(request: UserRequest) -> HttpResponse:
    return download(
        json.dumps(mapping.saved_reading(), ensure_ascii=False, indent=1), "application/json", "mapping.json"
    )
