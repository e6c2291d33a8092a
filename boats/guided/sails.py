"""All her sails on one page. The whole list is sent each time, so sending it twice adds nothing."""

import json
from dataclasses import replace
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from accounts.access import UserRequest
from accounts.calendar import today
from accounts.errors import Refusal
from accounts.typing import unsent
from boats import declarations
from boats.guided.doubting import PageDoubts
from boats.guided.steps import being_written, is_live, onward, wizard_context
from boats.models import Declaration
from rules import display
from rules.core.compare import path_of
from rules.core.fields import Data
from rules.core.messages import Problem
from rules.core.rule import MOST_SAILS, Rule
from rules.core.typed import is_blank
from rules.forms import RuleForm, as_typed
from rules.office import edition_for


def _as_posted(rule: Rule, index: int, sail: Data) -> dict[str, str]:
    fields = rule.sail_kinds[sail["kind"]].fields
    typed = {key: as_typed(spec, sail.get(key, spec.default)) for key, spec in fields.items()}
    typed |= {"kind": sail["kind"], "label": display.sail_label(rule, sail)}
    return {path_of(key, index): "on" if value is True else value for key, value in typed.items() if value}


class SailsForm(RuleForm):
    """Always bound, even to what is stored, so that adding or removing a sail is a change to its data alone."""

    def __init__(self, data: QueryDict, *, rule: Rule, has_several_masts: bool) -> None:
        super().__init__(data)
        self.rule, self.rows = rule, list[dict[str, Any]]()
        while (kind := data.get(path_of("kind", index := len(self.rows)), "")) in rule.sail_kinds and index < 99:
            section = rule.sail_kinds[kind]
            typed = {"kind": kind, **{key: data.get(path_of(key, index), "") for key in section.fields}}
            is_removed = bool(data.get(path_of("removed", index)))
            hidden = {"kind", "removed", *(section.fields if is_removed else ())}
            hidden |= set() if has_several_masts or typed.get("mast", "") not in ("", "main") else {"mast"}
            for key in hidden:
                self.fields[path_of(key, index)] = forms.CharField(required=False, widget=forms.HiddenInput)
            for group in section.groups:
                shown = tuple(spec for spec in group.fields if spec.key not in hidden)
                self.add_group(replace(group, fields=shown), typed, sail=index)
            figures = (typed[key] for key, spec in section.fields.items() if spec.kind == "number")
            self.rows.append(
                {
                    "index": index,
                    "typed": typed | ({"label": self._stored_label(typed["label"])} if "label" in typed else {}),
                    "title": typed.get("label") or display.sail_title(rule, self._masted(typed), has_several_masts),
                    "help": _(section.help) if section.help and not typed.get("label") else "",
                    "hidden": sorted(hidden),
                    "is_removed": is_removed,
                    "is_empty": all(map(is_blank, figures)),
                }
            )

    def _masted(self, typed: Data) -> Data:
        return {key: value for key, value in typed.items() if value}

    def _stored_label(self, typed: str) -> str:
        return next((name for name in self.rule.sail_names if typed.strip() in display.spellings(name)), typed)

    def kept(self) -> list[dict[str, Any]]:
        return [row for row in self.rows if not row["is_removed"] and not row["is_empty"]]

    def read(self) -> tuple[list[Data], list[Problem]]:
        read = [self.rule.read_sail(row["typed"], row["index"]) for row in self.kept()]
        return [sail for sail, _problems in read], [problem for _sail, problems in read for problem in problems]

    def whole_sails(self) -> dict[int, Data]:
        read = {row["index"]: self.rule.read_sail(row["typed"], row["index"]) for row in self.kept()}
        return {index: sail for index, (sail, problems) in read.items() if not problems}

    def laid_out(self) -> list[dict[str, Any]]:
        groups = self.groups()
        return [
            row
            | {
                "groups": [group for group in groups if group["sail"] == row["index"]],
                "hidden": [self[path_of(key, row["index"])] for key in row["hidden"]],
            }
            for row in self.rows
        ]


def _edited(request: UserRequest, declaration: Declaration, offered: list[Data]) -> QueryDict:
    """What was typed, or else what is stored, with the sail that she has just added, removed or brought back."""
    rule, stored = declaration.rule, declaration.draft.get("sails", [])
    data = (request.POST if request.method == "POST" else unsent.take(request) or QueryDict()).copy()
    if not data:
        data["_seen"] = json.dumps(stored)
        for index, sail in enumerate(stored or rule.usual_sails(declaration.draft)):
            data.update(_as_posted(rule, index, sail))
    elif request.method != "POST":
        messages.warning(
            request, _("Your login had run out, so nothing was saved. What you typed is here: send it again.")
        )
    count = next(index for index in range(len(data) + 1) if path_of("kind", index) not in data)
    added = dict(zip(map(str, range(len(offered))), offered, strict=True)).get(request.POST.get("add", ""))
    if added:
        data.update(_as_posted(rule, count, added))
    for button, value in (("remove", "on"), ("undo", "")):
        if button in request.POST:
            data[f"sails.{request.POST[button]}.removed"] = value
    return data


def _seen(rule: Rule, text: str) -> list[Data] | None:
    try:
        sails = [rule.read_sail(sail, 0)[0] for sail in json.loads(text)]
    except (ValueError, TypeError, AttributeError):
        return None
    return sails if all(sails) else None


def _save(request: UserRequest, declaration: Declaration, form: SailsForm) -> HttpResponse | None:
    sails, problems = form.read()
    seen = _seen(declaration.rule, form.data.get("_seen", ""))
    try:
        saved = declarations.sails_save(actor=request.user, declaration=declaration, sails=sails, seen=seen)
    except Refusal as refusal:
        form.add_error(None, str(refusal))
        return None
    finally:
        declaration.refresh_from_db()
    if saved != sails and not problems:
        messages.warning(
            request, _("Her sails were also changed from another page. Both changes are kept: check them.")
        )
        return redirect(request.get_full_path())
    if request.POST.keys() & {"add", "remove", "undo"}:
        return None
    if "go" in request.POST:
        problems = [p for p in problems if not is_blank(form.data.get(path_of(p.field, p.sail)))]
    elif not problems:
        problems = [
            Problem("", p.message) for p in declarations.provisional(declaration).blockers if p.field == "sails"
        ]
    form.show_problems(problems)
    if problems:
        return None
    if empty := [row["title"] for row in form.rows if row["is_empty"] and not row["is_removed"]]:
        messages.info(request, _("Left out, since no figure was given: %(sails)s.") % {"sails": ", ".join(empty)})
    PageDoubts(declaration, {"sails": saved}).warn_of_unseen(request)
    return onward(request, declaration, "sails", form)


@login_required
def sails_step(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = being_written(request, pk)
    rule = declaration.rule
    if not rule.sail_kinds:
        raise Http404
    offered = rule.named_sails_for(declaration.draft)
    has_several_masts = len({sail["mast"] for sail in offered if "mast" in sail}) > 1
    form = SailsForm(_edited(request, declaration, offered), rule=rule, has_several_masts=has_several_masts)
    seen = form.data.get("_seen", "")
    if request.method == "POST" and not is_live(request):
        if response := _save(request, declaration, form):
            return response
        seen = json.dumps(declaration.draft.get("sails", []))
    listed = {row["index"]: row["typed"] for row in form.rows if not row["is_removed"]}
    PageDoubts(declaration, {"sails": list(listed.values())}, list(listed)).show_on(form)
    whole = form.whole_sails()
    data = rule.read_partly({**declaration.draft, "sails": list(whole.values())[:MOST_SAILS]}, today().year)[0]
    said = dict(zip(whole, display.sail_verdicts(rule, data["sails"], edition_for(rule)), strict=False))
    context = {
        "form": form,
        "seen": seen,
        "rows": [row | {"verdict": said.get(row["index"])} for row in form.laid_out()],
        "offered": [display.sail_label(rule, s) or display.sail_title(rule, s, has_several_masts) for s in offered],
        "plan": display.drawing([rule.draft_picture(data)]),
        "has_lengths": True,
    }
    return render(request, "boats/sails.html", wizard_context(declaration, "sails") | context)
