"""The questions on one file. Only what is not certain is asked, and no guess is preselected."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.html import escape
from django.utils.translation import gettext as _

from certificates.fleet.asking import meanings
from certificates.fleet.asking.meanings import NOTHING
from rules.catalogue import RULES
from rules.core.fields import Data, Field
from rules.core.typed import fold
from rules.files.columns import REPEATABLE, plain_columns
from rules.files.survey import is_a_length


def _field_of(word: Data) -> Field:
    return plain_columns(RULES[word["rule"]])[word["key"]].field


def _units(unsaid: str) -> meanings.Options:
    return [("", unsaid), *((unit, unit) for unit in meanings.LENGTH_UNITS)]


class QuestionsForm(forms.Form):
    """What is known is only listed. Its "change" button brings it back as a question, with its answer chosen."""

    def __init__(self, *args: Any, survey: Data, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.survey = survey
        if len(survey["sheets"]) > 1:
            sheets = [(sheet, sheet) for sheet in survey["sheets"]]
            self.fields["sheet"] = forms.ChoiceField(
                label=_("The sheet to read"), choices=sheets, initial=survey["sheet"]
            )
        for name, column in self._each("column"):
            self._reopen_if_asked(name, column)
            if column["is_new"] or column.get("lacks_unit") or name in self.data:
                self._ask_column(name, column)
        for name, word in self._each("word"):
            self._reopen_if_asked(name, word)
            if word["is_new"] or name in self.data:
                self._ask_word(name, word)
        if any(name.endswith("_unit") for name in self.fields) and self._other_lengths():
            self.fields["other_lengths"] = forms.ChoiceField(
                label=_("The unit of her other lengths"), choices=_units(_("The usual one")), required=False
            )
        if any(column["is_new"] and not column["meaning"] for column in survey["columns"]):
            label = _("Leave out the columns that I have not answered")
            self.fields["leaves_the_rest"] = forms.BooleanField(label=label, required=False)

    def _each(self, part: str) -> Iterator[tuple[str, Data]]:
        return ((f"{part}_{position}", each) for position, each in enumerate(self.survey[f"{part}s"]))

    def _other_lengths(self) -> list[str]:
        """The known columns whose headings give no unit."""
        known = (column for name, column in self._each("column") if name not in self.fields and not column["unit"])
        return [column["key"] for column in known if is_a_length(meanings.column_of(column["meaning"]))]

    def _reopen_if_asked(self, name: str, known: Data) -> None:
        if self.data.get("change") == name:
            self._start_with(name, known["meaning"] or NOTHING)

    def _start_with(self, name: str, answer: str) -> None:
        """For a question that was not on the page that she sent."""
        if self.is_bound and name not in self.data:
            self.data = {**dict(self.data.items()), name: answer}

    def _ask_column(self, name: str, column: Data) -> None:
        self.fields[name] = forms.ChoiceField(
            label=escape(column["key"]),
            choices=meanings.with_the_likeliest(column["meaning"], not column["is_new"]),
            initial="" if column["is_new"] else column["meaning"] or NOTHING,
            required=False,
            help_text=escape(" · ".join(column["samples"])),
        )
        if is_a_length(meanings.column_of(self.data.get(name) or column["meaning"])):
            unsaid = _("Choose…") if column.get("lacks_unit") else _("The usual one")
            self.fields[f"{name}_unit"] = forms.ChoiceField(
                label=_("Unit"),
                choices=_units(unsaid),
                initial=column["unit"],
                required=False,
            )
            self._start_with(f"{name}_unit", column["unit"])

    def _ask_word(self, name: str, word: Data) -> None:
        spec = _field_of(word)
        self.fields[name] = forms.ChoiceField(
            label=escape(_("“%(word)s”, under %(label)s") % {"word": word["word"], "label": _(spec.label)}),
            choices=[("", _("Choose…")), *meanings.word_options(spec)],
            required=False,
        )

    def column_questions(self) -> list[list[forms.BoundField]]:
        asked = (name for name, _column in self._each("column") if name in self.fields)
        return [[self[each] for each in (name, f"{name}_unit") if each in self.fields] for name in asked]

    def word_questions(self) -> list[forms.BoundField]:
        return [self[name] for name, _word in self._each("word") if name in self.fields]

    def known(self) -> list[Data]:
        """Remembered answers first, since a person gave them and may have slipped."""
        words = [
            {
                "name": name,
                "what": word["word"],
                "meaning": meanings.word_meaning(_field_of(word), word["meaning"]),
                "is_remembered": True,
            }
            for name, word in self._each("word")
        ]
        columns = [
            {**column, "name": name, "what": column["key"], "meaning": meanings.meaning_of(column["meaning"])}
            for name, column in self._each("column")
        ]
        listed = [each for each in (*words, *columns) if each["name"] not in self.fields]
        return sorted(listed, key=lambda each: not each.get("is_remembered"))

    def _answer(self, name: str) -> str | None:
        """None while there is none."""
        answer = getattr(self, "cleaned_data", {}).get(name)
        return "" if answer == NOTHING else answer or None

    def _meaning(self, name: str, column: Data) -> str | None:
        if name not in self.fields:
            return str(column["meaning"])
        is_left = self._answer("leaves_the_rest") and not column["meaning"]
        return "" if is_left and self._answer(name) is None else self._answer(name)

    def _is_another_sheet(self) -> bool:
        return self._answer("sheet") not in (None, self.survey["sheet"])

    def is_only_looking(self) -> bool:
        return "look" in self.data or "change" in self.data

    def clean(self) -> dict[str, Any]:
        if not (self._is_another_sheet() or self.is_only_looking()):
            self._require_answers()
        return self.cleaned_data

    def _require_answers(self) -> None:
        said = {name: self._meaning(name, column) for name, column in self._each("column")}
        held = {name: meant.name for name, answer in said.items() if (meant := meanings.column_of(answer or ""))}
        times = Counter(held.values())
        for name, column in self._each("column"):
            if name not in self.fields or name in self.errors:
                continue
            if said[name] is None:
                self.add_error(name, _("Say what this column holds, or leave it out."))
            elif times[held.get(name, "")] > 1 and held[name] not in REPEATABLE:
                self.add_error(name, _("Another column has this meaning too. Keep one."))
            elif column.get("lacks_unit") and is_a_length(meanings.column_of(said[name] or "")):
                self._require(f"{name}_unit", _("These figures are too large. Choose their unit."))
        for name, word in self._each("word"):
            if name in self.fields and times[word["key"]]:
                self._require(name, _("Say what this word means."))

    def _require(self, name: str, hint: str) -> None:
        if self._answer(name) is None and name not in self.errors:
            self.add_error(name, hint)

    def reading(self) -> Data:
        """What she has answered so far."""
        if self._is_another_sheet():
            return {"sheet": self._answer("sheet")}
        reading: Data = {"sheet": self.survey["sheet"], "columns": {}, "units": {}, "words": {}}
        for name, column in self._each("column"):
            meaning, unit = self._meaning(name, column), self._answer(f"{name}_unit") or ""
            if meaning is not None and (column["is_new"] or meaning != column["meaning"]):
                # An empty answer to a heading that we know is from before we knew it, and is asked again.
                is_declined = not meaning and meanings.column_of(column["key"])
                reading["columns"][column["key"]] = NOTHING if is_declined else meaning
            if self.is_bound and f"{name}_unit" in self.fields and unit != column["unit"]:
                reading["units"][column["key"]] = unit
        if shared_unit := self._answer("other_lengths"):
            reading["units"] |= dict.fromkeys(self._other_lengths(), shared_unit)
        for name, word in self._each("word"):
            if (meaning := self._answer(name)) is not None:
                reading["words"].setdefault(word["key"], {})[fold(word["word"])] = meaning
        return reading
