"""Doubts while she types: each beside its figure, and a warning for any that she saved without seeing."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext as _

from accounts.calendar import today
from boats.models import Declaration
from rules import display
from rules.core.fields import Data, Field
from rules.core.messages import BadValue
from rules.core.numbers import plain
from rules.core.paths import path_of
from rules.core.plausibility import known
from rules.core.rating import Finding
from rules.forms import RuleForm, without_inapplicable

SEEN = "_doubt_seen"


def _out_of_range(fields: Mapping[str, Field], raw: Data, read: Data) -> Data:
    """Saving refuses these. But a forgotten comma is the commonest slip of all, and has the plainest answer."""
    found = {}
    for key, spec in fields.items():
        if spec.kind == "number" and key not in read and raw.get(key):
            with suppress(BadValue):
                found[key] = replace(spec, low=max(spec.low / 100, 0.001), high=spec.high * 1000).read(raw[key])
    return found


def _read(declaration: Declaration, raw: Data) -> Data:
    rule = declaration.rule
    raw = without_inapplicable(rule.fields, raw)
    data = rule.read_partly(raw, today().year)[0]
    for typed, sail in zip(raw.get("sails") or [], data.get("sails", []), strict=False):
        if sail:
            sail |= _out_of_range(rule.sail_kinds[sail["kind"]].fields, typed, sail)
    return data | _out_of_range(rule.fields, raw, data)


def _doubts(declaration: Declaration, data: Data) -> list[Finding]:
    """One with no place is about something that she has not given, which may be on its way."""
    rule, base = declaration.rule, declaration.base
    found = [*rule.doubts(data), *(known.beside_her_last(rule, data, base.data) if base else ())]
    return [doubt for doubt in found if doubt.field or doubt.sail is not None]


def _mark(doubt: Finding) -> str:
    """The same wherever its sail stands in the list."""
    return replace(doubt, sail=None, former_key="").key


def _as_typed(form: RuleForm, name: str, value: float) -> str:
    """Doubts speak in metres, so on a page in feet the figure that mends one must say so."""
    return display.local(plain(value)) + (" m" if form.in_feet and name in form.lengths else "")


class PageDoubts:
    """Those at a figure on this page, and those elsewhere that this page's figures raise."""

    def __init__(self, declaration: Declaration, typed: Data, rows: Sequence[int] | None = None) -> None:
        """`typed` is all that the page holds. On the page of sails, `rows` has the row of each."""
        others = {key: value for key, value in declaration.draft.items() if key not in typed}
        self.rule, self.rows = declaration.rule, rows
        self.data = _read(declaration, others | typed)
        standing = {_mark(doubt) for doubt in _doubts(declaration, _read(declaration, others))}
        self.found = [doubt for doubt in _doubts(declaration, self.data) if _mark(doubt) not in standing]

    def _input_name(self, path: str) -> str:
        *where, key = path.split(".")
        return path_of(key, self.rows[int(where[1])]) if where and self.rows is not None else path

    def _text(self, doubt: Finding) -> str:
        sail = "" if doubt.sail is None else display.sail_title(self.rule, self.data["sails"][doubt.sail])
        return f"{sail}. {display.say(doubt.message)}" if sail else display.say(doubt.message)

    def show_on(self, form: RuleForm) -> None:
        for doubt in self.found:
            name = self._input_name(path_of(doubt.field, doubt.sail))
            is_here = name in form.fields and not form[name].is_hidden
            likely = {self._input_name(path): value for path, value in doubt.likely}
            mends = {key: _as_typed(form, key, value) for key, value in likely.items() if key in form.fields}
            row: dict[str, Any] = {
                "mark": _mark(doubt),
                "text": display.say(doubt.message) if is_here else self._text(doubt),
                "mends": json.dumps(mends) if mends else "",
                "likely": mends.get(name) if len(mends) == 1 else "",
            }
            form.doubts.setdefault(name if is_here else "", []).append(row)

    def warn_of_unseen(self, request: HttpRequest) -> None:
        """With no script, or from the last field, she saves before the page can say anything."""
        for doubt in self.found:
            if _mark(doubt) not in request.POST.getlist(SEEN):
                messages.warning(request, _("Saved, with something to check. %(doubt)s") % {"doubt": self._text(doubt)})
