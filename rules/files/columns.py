"""What a fleet file's column can hold, and which one a heading names."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from rules.catalogue import EDITION, SEASON
from rules.core.fields import Choice, Field, text
from rules.core.messages import _
from rules.core.rule import MOST_SAILS, Rule
from rules.core.typed import fold
from rules.files.everyday_headings import KEY_OF, NEGATIONS, NUMBER_WORDS, gist, telling_words
from rules.files.headings import without_unit
from rules.files.named_sails import sail_column

Spellings = Callable[[str], Iterable[str]]
_LANGUAGES = (Choice("fr", _("French")), Choice("en", _("English")), Choice("es", _("Spanish")))
RECORD = (
    text("certificate", _("Certificate number"), high=40),
    Field("attested_year", _("Year attested"), "year", required=False),
    text("owner_email", _("Owner’s email"), high=254),
    text("owner_name", _("Owner’s name")),
    text("owner_telephone", _("Owner’s telephone"), high=40),
    text("owner_address", _("Owner’s postal address"), high=300),
    Field("owner_language", _("Owner’s language"), "choice", required=False, choices=_LANGUAGES),
    text("boat_id", _("Boat identifier"), high=60),
)
"""What a row says of the boat's record, beside her declaration."""
_ALSO = {"name": (_("Name"), _("Boat")), "owner_email": (_("Email"),), "certificate": (_("Certificate"),)}
BESIDE_THE_RECORD = (
    text("owner_first_name", _("Owner’s first name")),
    text("owner_postcode", _("Owner’s postcode"), high=20),
    text("owner_town", _("Owner’s town")),
    text("owner_country", _("Owner’s country")),
    text("co_owner_name", _("Second owner’s name")),
    text("co_owner_first_name", _("Second owner’s first name")),
    text("co_owner_email", _("Second owner’s email"), high=254),
    text("co_owner_telephone", _("Second owner’s telephone"), high=40),
    text("co_owner_address", _("Second owner’s postal address"), high=300),
    text("co_owner_postcode", _("Second owner’s postcode"), high=20),
    text("co_owner_town", _("Second owner’s town")),
    text("remarks", _("Private note"), high=4000),
    text("sail_area", _("Total sail area")),
)
"""A file may have these. Our own export has no use for them."""
REPEATABLE = ("remarks", "owner_address")
"""Several columns of these are joined."""


@dataclass(frozen=True)
class Column:
    field: Field
    place: str
    """Either declaration, record, past, a kind of sail, or a sail's own name."""
    number: int = 0
    """Among the sails of its kind or name, or among the ratings of its season."""
    is_negated: bool = False
    """Its heading asks the opposite, as "Sans winch" does."""
    season: int = 0

    @property
    def is_of_a_sail(self) -> bool:
        return bool(self.number) and not self.season

    @property
    def name(self) -> str:
        if self.season:
            return name_in_the_past(self.field.key, self.season, self.number)
        return f"{self.place}{self.number}_{self.field.key}" if self.number else self.field.key

    @property
    def answer(self) -> str:
        """What a saved mapping calls it."""
        return f"without_{self.name}" if self.is_negated else self.name


def name_in_the_past(key: str, season: int, number: int) -> str:
    return f"{key}_{season}" if number == 1 else f"{key}_{season}_{number}"


def old_ratings(rule: Rule) -> list[Field]:
    return [Field(str(head.value), head.label, symbol=head.help, high=1000, required=False) for head in rule.headline]


def rule_field(rules: Iterable[Rule]) -> Field:
    return Field("rule", _("Rule"), "choice", choices=tuple(Choice(rule.key, rule.label) for rule in rules))


def columns_of(rule: Rule, sails: Mapping[str, int]) -> list[Column]:
    """`sails` says how many of each kind to make room for."""
    return [
        *(Column(spec, "declaration") for spec in (rule_field([rule]), EDITION, SEASON)),
        *(Column(spec, "record") for spec in (*RECORD, *old_ratings(rule))),
        *(Column(spec, "declaration") for spec in rule.fields.values()),
        *(
            Column(spec, kind.key, number)
            for kind in rule.sail_kinds.values()
            for number in range(1, sails.get(kind.key, 0) + 1)
            for spec in kind.fields.values()
        ),
    ]


@cache
def own_headings(rule: Rule, spellings: Spellings) -> dict[str, Column]:
    """Folded heading → column. A heading that could mean two columns means neither."""

    @cache
    def names(spec: Field) -> set[str]:
        labels = [word for label in (spec.label, *_ALSO.get(spec.key, ())) for word in spellings(label)]
        stems = [spec.key, spec.symbol, *labels, *(label + spec.symbol for label in labels)]
        return {fold(stem + unit) for stem in stems if stem for unit in ("", spec.unit)}

    meanings: dict[str, list[Column]] = defaultdict(list)
    columns = columns_of(rule, dict.fromkeys(rule.sail_kinds, MOST_SAILS))
    for column in columns:
        kinds = (
            {fold(k) for k in (column.place, *spellings(rule.sail_kinds[column.place].label))}
            if column.number
            else set()
        )
        stems = {
            kind + number
            for kind in kinds
            for number in {str(column.number), "" if column.number == 1 else str(column.number)}
        }
        for heading in {stem + name for stem in stems or {""} for name in names(column.field)}:
            meanings[heading].append(column)
    return {heading: found[0] for heading, found in meanings.items() if len(found) == 1} | {
        fold(c.name): c for c in columns
    }


@cache
def plain_columns(rule: Rule) -> dict[str, Column]:
    """By name, all but those of sails and of the past."""
    return {c.name: c for c in (*columns_of(rule, {}), *(Column(spec, "record") for spec in BESIDE_THE_RECORD))}


@cache
def _by_gist(rule: Rule, spellings: Spellings) -> dict[str, Column]:
    columns = plain_columns(rule)
    labelled = {gist(word): c for c in columns.values() for word in (c.name, *spellings(c.field.label))}
    return labelled | {heading: columns[key] for heading, key in KEY_OF.items() if key in columns}


def _plain(rule: Rule, spellings: Spellings, words: list[str]) -> Column | None:
    joined = "".join(word for word in words if word != "m2")
    column = own_headings(rule, spellings).get(joined) or _by_gist(rule, spellings).get(joined)
    return None if column is None or column.number else column


def _of_a_season(rule: Rule, spellings: Spellings, words: list[str]) -> Column | None:
    """ "Ftc 2024", and the number and edition that go with it."""
    match = re.fullmatch(r"(\D*)((?:19|20)\d\d)(\D*)([2-9]?)", "".join(words))
    if not match:
        return None
    what = match[1] + match[3]
    column = plain_columns(rule)["certificate"] if what in NUMBER_WORDS else _plain(rule, spellings, [what])
    if column and column.name in ("certificate", "edition", *(head.value for head in rule.headline)):
        return Column(column.field, "past", int(match[4] or 1), season=int(match[2]))
    return None


@lru_cache(maxsize=20_000)
def everyday_column(rule: Rule, spellings: Spellings, heading: str) -> Column | None:
    """What a heading that is not one of our own must mean, if it can mean one thing only."""
    words = telling_words(heading)
    if column := _plain(rule, spellings, words) or _of_a_season(rule, spellings, words):
        return column
    if len(words) > 1 and words[-1] in ("1", "2") and (column := _plain(rule, spellings, words[:-1])):
        # "Propriétaire 1" and "Courriel 2".
        of_another = plain_columns(rule).get(f"co_{column.name}")
        return of_another and (column if words[-1] == "1" else of_another)
    if of_a_sail := sail_column(rule, heading):
        return Column(*of_a_sail)
    if len(words) > 1 and words[0] in NEGATIONS:
        opposite = _plain(rule, spellings, words[1:])
        return replace(opposite, is_negated=True) if opposite and opposite.field.kind == "yes_no" else None
    return None


def column_called(rule: Rule, spellings: Spellings, heading: str) -> Column | None:
    return own_headings(rule, spellings).get(fold(heading[:200])) or everyday_column(rule, spellings, heading[:200])


def heading_and_unit(rules: Iterable[Rule], spellings: Spellings, heading: str) -> tuple[str, str]:
    """ "LH (ft)" has a unit, and "Mainsail foot" has none."""
    bare, unit = without_unit(heading)
    return (heading, "") if unit and any(column_called(rule, spellings, heading) for rule in rules) else (bare, unit)


def with_everyday_columns(
    rule: Rule, spellings: Spellings, header: list[str], layout: list[Column | None], said: set[int]
) -> list[Column | None]:
    """Fills the gaps that our own headings leave. Two everyday headings for one thing leave it in doubt.

    A person has `said` what some positions hold, and that comes before any everyday heading.
    """
    everyday = {n: everyday_column(rule, spellings, header[n][:200]) for n, own in enumerate(layout) if own is None}
    times = Counter(column.name for column in (*layout, *everyday.values()) if column)
    filled = list(layout)
    for position, column in everyday.items():
        if column and (position in said or times[column.name] == 1 or column.name in REPEATABLE):
            filled[position] = column
    return filled
