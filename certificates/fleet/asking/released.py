"""A released form, for programs that use it. The pages use `QuestionsForm`."""

import re
from typing import Any

from django import forms
from django.utils.html import escape
from django.utils.translation import gettext as _

from accounts.text import labelled
from certificates.fleet.asking.meanings import column_options
from rules.catalogue import RULES
from rules.core.fields import Choice, Data
from rules.core.typed import fold
from rules.files.fleet import RECORD
from rules.mapping.forms import MappingForm


class FleetMappingForm(MappingForm):
    def __init__(self, *args: Any, survey: Data, **kwargs: Any) -> None:
        def has_figures(column: Data) -> bool:
            return any(
                re.fullmatch(r"[\d.,]+", sample) and not re.fullmatch(r"(18|19|20)\d\d", sample)
                for sample in column["samples"]
            )

        columns = [c if has_figures(c) else {k: v for k, v in c.items() if k != "unit"} for c in survey["columns"]]
        kwargs["initial"] = {"sheet": survey["sheet"]}
        super().__init__(*args, columns=columns, meanings=column_options(), sheets=survey["sheets"], **kwargs)
        self.survey = survey
        for position, word in enumerate(survey["words"]):
            spec = {**RULES[word["rule"]].fields, **{spec.key: spec for spec in RECORD}}[word["key"]]
            choices = spec.choices or (Choice("yes", "Yes"), Choice("no", "No"))
            self.fields[f"word_{position}"] = forms.ChoiceField(
                label=escape(labelled(_(spec.label), word["word"])),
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
