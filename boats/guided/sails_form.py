"""The inputs of all her sails. The whole list is sent each time, so sending it twice adds nothing."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.typing.tabs import SEEN
from rules import display
from rules.core.compare import path_of
from rules.core.fields import Data, Field, Group, Section
from rules.core.messages import Problem
from rules.core.rule import Rule
from rules.core.typed import is_blank
from rules.forms import RuleForm, as_typed

Row = dict[str, Any]
_MOST_ROWS, _LONGEST_SLIP = 99, 60
_SELDOM_CHANGED = ("label", "mast")


def as_posted(rule: Rule, index: int, sail: Data, in_feet: bool) -> dict[str, str]:
    fields = rule.sail_kinds[sail["kind"]].fields
    typed = {key: as_typed(spec, sail.get(key, spec.default), in_feet) for key, spec in fields.items()}
    typed |= {"kind": sail["kind"], "label": display.sail_label(rule, sail), "removed": sail.get("removed")}
    return {path_of(key, index): "on" if value is True else value for key, value in typed.items() if value}


class SailsForm(RuleForm):
    """Always bound, even to what is stored, so that adding or removing a sail is a change to its data alone."""

    def __init__(
        self, data: QueryDict, *, rule: Rule, has_several_masts: bool, masts: Collection[str] | None = None
    ) -> None:
        """`masts` are those that her rig has."""
        super().__init__(data)
        self.rule, self.has_several_masts, self.masts = rule, has_several_masts, masts
        self.seen: str = data.get(SEEN, "")
        self.warned_of: int | None = None
        self.rows: list[Row] = []
        for index in range(_MOST_ROWS):
            if (kind := data.get(path_of("kind", index), "")) not in rule.sail_kinds:
                break
            self.rows.append(self._add_row(index, rule.sail_kinds[kind]))
        titles = [row["title"] for row in self.rows]
        for row in self.rows:
            if titles.count(row["title"]) > 1:
                row["title"] += f" {titles[: row['index'] + 1].count(row['title'])}"
        self.part_of = {path_of(key, row["index"]): row["title"] for row in self.rows for key in row["typed"]}

    def _add_row(self, index: int, kind: Section) -> Row:
        self.mark_feet({path_of(key, index): spec for key, spec in kind.fields.items()})
        typed = {"kind": kind.key, **{key: self.data.get(path_of(key, index), "") for key in kind.fields}}
        is_removed = bool(self.data.get(path_of("removed", index)))
        hidden = {"kind", "removed", *(kind.fields if is_removed else ())}
        if not self.has_several_masts and typed.get("mast", "") in ("", "main"):
            hidden.add("mast")
        for key in hidden:
            self.fields[path_of(key, index)] = forms.CharField(required=False, widget=forms.HiddenInput)
        for group in self._groups_of(kind, hidden, typed):
            self.add_group(group, typed, sail=index)
        said = {key: value for key, value in typed.items() if value}
        title = display.sail_short_name(self.rule, said) or display.sail_title(self.rule, said, self.has_several_masts)
        return {
            "index": index,
            "typed": typed | ({"label": self._stored_label(typed["label"])} if "label" in typed else {}),
            "title": title,
            "help": _(kind.help) if kind.help and not typed.get("label") else "",
            "hidden": sorted(hidden),
            "is_removed": is_removed,
            "is_empty": all(is_blank(typed[key]) for key, spec in kind.fields.items() if spec.kind == "number"),
        }

    def _groups_of(self, kind: Section, hidden: set[str], typed: Data) -> list[Group]:
        apart = hidden.union(_SELDOM_CHANGED)
        groups = [replace(group, fields=tuple(f for f in group.fields if f.key not in apart)) for group in kind.groups]
        seldom = [kind.fields[key] for key in _SELDOM_CHANGED if key in kind.fields.keys() - hidden]
        label = gettext_noop("Its name and mast") if len(seldom) > 1 else gettext_noop("Its name")
        fields = tuple(self._on_her_masts(spec, typed) for spec in seldom)
        return [*groups, Group(label, fields, folded=True, opens_when_filled=False)]

    def _on_her_masts(self, spec: Field, typed: Data) -> Field:
        """A sail that is left from another rig keeps its own mast among the choices."""
        if spec.key != "mast" or self.masts is None:
            return spec
        return replace(spec, choices=tuple(c for c in spec.choices if c.value in (*self.masts, typed["mast"])))

    def _stored_label(self, typed: str) -> str:
        return next((name for name in self.rule.sail_names if typed.strip() in display.spellings(name)), typed)

    def _read(self, row: Row) -> tuple[Data, list[Problem]]:
        return self.rule.read_sail(row["typed"], row["index"])

    def kept(self) -> list[Row]:
        return [row for row in self.rows if not row["is_removed"] and not row["is_empty"]]

    def read(self) -> tuple[list[Data], list[Problem]]:
        read = [self._read(row) for row in self.kept()]
        return [sail for sail, _problems in read], [problem for _sail, problems in read for problem in problems]

    def slips(self) -> list[Problem]:
        """What is wrong with something that she typed, as against something that she has yet to."""
        return [p for p in self.read()[1] if not is_blank(self.data.get(path_of(p.field, p.sail)))]

    def whole_sails(self) -> dict[int, Data]:
        read = {row["index"]: self._read(row) for row in self.kept()}
        return {index: sail for index, (sail, problems) in read.items() if not problems}

    def layout(self) -> list[Data]:
        """Every row, even one that is empty or removed. A figure that cannot be read stays as she typed it."""
        rows = []
        for row in self.rows:
            sail, problems = self._read(row)
            typed = {p.field: row["typed"].get(p.field, "") for p in problems if p.field not in sail}
            unread = {key: text[:_LONGEST_SLIP] for key, text in typed.items() if text and text.isprintable()}
            rows.append(sail | unread | {"removed": row["is_removed"]})
        return rows

    def laid_out(self) -> list[Row]:
        self.diagrams = {row["index"]: self.rule.sail_diagrams(self._read(row)[0]) for row in self.rows}
        groups, whole = self.groups(), self.whole_sails()
        return [
            row
            | {
                "groups": [group for group in groups if group["sail"] == row["index"]],
                "hidden": [self[path_of(key, row["index"])] for key in row["hidden"]],
                "is_unfinished": not row["is_removed"] and row["index"] not in whole,
                "next": next((later for later in self.rows[row["index"] + 1 :] if not later["is_removed"]), None),
            }
            for row in self.rows
        ]
