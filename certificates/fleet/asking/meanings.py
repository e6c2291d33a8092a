"""What a column or a word can mean, in the reader's language."""

from django.utils.translation import gettext as _

from rules import display
from rules.core.fields import Choice, Field
from rules.core.rule import Rule
from rules.files.columns import Column, column_called, plain_columns
from rules.files.named_sails import SAILS, label_of, offered_measures
from rules.office import offered_rules

Options = list[tuple[str, str]]
NOTHING = "-"
"""The answer that leaves a column out, or a word unread. It is stored as an empty text."""
LENGTH_UNITS = ("m", "cm", "mm", "ft")
_SECOND_SAILS = ("genoa", "jib", "spinnaker")


def _rule_and_column(answer: str) -> tuple[Rule, Column] | None:
    name = answer.partition("@")[0]
    found = ((rule, column_called(rule, display.spellings, name)) for rule in offered_rules().values())
    return next(((rule, column) for rule, column in found if column), None)


def column_of(answer: str) -> Column | None:
    return found[1] if (found := _rule_and_column(answer)) else None


def meaning_of(answer: str) -> str:
    if not (found := _rule_and_column(answer)):
        return _("Leave it out")
    rule, column = found
    label = display.label(column.field)
    if column.is_of_a_sail:
        number = f" {column.number}" if 1 < column.number < 10 else ""
        return f"{_(label_of(rule, column.place))}{number} · {label}"
    if column.is_negated:
        return _("The opposite of “%(label)s”") % {"label": label}
    return f"{label} · {column.season}" if column.season else label


def column_options() -> list[tuple[str, Options]]:
    groups: dict[str, dict[str, str]] = {}
    seen = set()
    for rule in offered_rules().values():
        title = {key: f"{_(section.label)} ({rule.prefix})" for section in rule.sections for key in section.fields}
        for name, column in plain_columns(rule).items():
            if name not in seen:
                seen.add(name)
                group = groups.setdefault(title.get(name, _("Owner and certificate")), {})
                group[name] = display.label(column.field)
                if column.field.kind == "yes_no" and column.field.required:
                    group[f"without_{name}"] = meaning_of(f"without_{name}")
        for place, sail in SAILS.items():
            for number in (1, 2) if place in _SECOND_SAILS else (1,):
                names = (f"{place}{number}_{spec.key}" for spec in offered_measures(rule, place))
                groups.setdefault(_(sail.label), {}).update({name: meaning_of(name) for name in names})
    return [(title, list(names.items())) for title, names in groups.items() if names]


def with_the_likeliest(likeliest: str, is_certain: bool) -> list[tuple[str, str | Options]]:
    """A column's menu. Unless its meaning is certain, nothing is chosen when it opens."""
    first: list[tuple[str, str | Options]] = [] if is_certain else [("", _("Choose…"))]
    if column_of(likeliest):
        first.append((_("As it is read now") if is_certain else _("Most likely"), [(likeliest, meaning_of(likeliest))]))
    others = [(title, [each for each in options if each[0] != likeliest]) for title, options in column_options()]
    return [*first, (NOTHING, _("Leave it out")), *others]


def field_of(key: str) -> Field | None:
    """The one whose cells hold a word that is remembered under this key."""
    return column.field if (column := column_of(key)) else None


def answers_to(spec: Field) -> Options:
    choices = spec.choices or (Choice("yes", "Yes"), Choice("no", "No"))
    return [(str(choice.value), _(choice.label)) for choice in choices]


def word_options(spec: Field) -> Options:
    return [*answers_to(spec), (NOTHING, _("It depends: I will mend each row"))]


def word_meaning(spec: Field, answer: str) -> str:
    return dict(word_options(spec)).get(answer or NOTHING, answer)
