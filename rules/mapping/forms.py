from collections import Counter
from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.html import escape
from django.utils.translation import gettext as _

from rules.core.fields import Data

UNITS = ("m", "cm", "mm", "ft", "t", "kg")


class MappingForm(forms.Form):
    """Each of `columns` has a `key`, `samples` and a `meaning`; with a `unit`, that is asked too."""

    def __init__(
        self, *args: Any, columns: Sequence[Data], meanings: Sequence[Any], sheets: Sequence[str] = (), **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.columns = columns
        if len(sheets) > 1:
            self.fields["sheet"] = forms.ChoiceField(label=_("The sheet to read"), choices=[(s, s) for s in sheets])
        listed = {name for _title, group in meanings for name, _label in group}
        for position, column in enumerate(columns):
            own = [(column["meaning"], column["meaning"])] if column["meaning"] not in {"", *listed} else []
            self.fields[f"column_{position}"] = forms.ChoiceField(
                label=escape(column["key"]),
                choices=[("", _("Leave it out")), *own, *meanings],
                initial=column["meaning"],
                required=False,
                help_text=escape(" · ".join(column["samples"])),
            )
            if "unit" in column:
                self.fields[f"unit_{position}"] = forms.ChoiceField(
                    label=_("Unit"),
                    choices=[("", _("The usual one")), *((unit, unit) for unit in UNITS)],
                    initial=column["unit"],
                    required=False,
                )

    def _rows(self, is_new: bool) -> list[list[forms.BoundField]]:
        return [
            [self[name] for name in (f"column_{position}", f"unit_{position}") if name in self.fields]
            for position, column in enumerate(self.columns)
            if column.get("is_new", True) == is_new
        ]

    def new_rows(self) -> list[list[forms.BoundField]]:
        return self._rows(True)

    def known_rows(self) -> list[list[forms.BoundField]]:
        return self._rows(False)

    def answers(self, part: str) -> dict[str, str]:
        """A column's key → its meaning ("column") or its "unit"."""
        return {column["key"]: self.cleaned_data.get(f"{part}_{n}", "") for n, column in enumerate(self.columns)}

    def clean(self) -> dict[str, Any]:
        names = [meaning.partition("@")[0] for meaning in self.answers("column").values()]
        counts = Counter(filter(None, names))
        for position, name in enumerate(names):
            if counts[name] > 1:
                self.add_error(f"column_{position}", _("Another column has this meaning too. Keep one."))
        return self.cleaned_data
