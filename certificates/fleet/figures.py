"""What a row changes in the figures of a boat that the office already has.

A file speaks for the day on which it was written. So a value is taken unasked only if it is news: the office has not
changed it since the last file, and neither a file nor a certificate has had it before.
"""

from collections.abc import Collection, Iterable
from operator import itemgetter

from boats.models import Boat, Ownership
from certificates.models import Certificate, Statement
from rules.core.compare import Difference, differences, rated_differences, with_values
from rules.core.fields import Data
from rules.core.rule import Rule
from rules.core.typed import fold
from rules.forms import without_inapplicable


def name_of(difference: Difference) -> str:
    """Unique among the differences from one set of figures, and fit to be an input's name."""
    if difference.field is None:
        return f"sail{difference.old_index}" if difference.before else f"added{difference.new_index}"
    return difference.field.key if difference.sail is None else f"sail{difference.old_index}_{difference.field.key}"


def _place_of(difference: Difference) -> object:
    """The same for two differences from one set of figures that touch the same thing."""
    if difference.field is None and difference.after:
        return difference.after["kind"], difference.after.get("mast")
    return name_of(difference)


def statement_of(
    ownership: Ownership, rule_key: str, figures: Data, owner: Data, year: int | None = None, heard: Iterable[str] = ()
) -> Statement:
    """A row that is not yet saved."""
    keys = {"name_key": fold(figures["name"])[:240], "sail_key": fold(figures.get("sail_number", ""))[:60]}
    said = {"figures": figures, "owner": owner, "attested_year": year, "heard": list(heard)}
    return Statement(ownership=ownership, rule_key=rule_key, **said, **keys)


def _statements_on(boat: Boat, rule: Rule) -> list[Statement]:
    about_her = Statement.objects.filter(ownership__boat__in=Boat.records_of(boat.pk), rule_key=rule.key)
    return list(about_her.order_by("pk"))


class Past:
    """All that files and certificates have said of one boat under one rule."""

    def __init__(self, boat: Boat, rule: Rule, certificate_number: str = "") -> None:
        self.rule, statements = rule, _statements_on(boat, rule)
        issued = list(Certificate.objects.filter(boat__in=Boat.records_of(boat.pk), rule_key=rule.key).order_by("pk"))
        self.versions = [*(statement.figures for statement in statements), *(each.data for each in issued)]
        self.attested_year = max((statement.attested_year or 0 for statement in statements), default=0)
        # A row of our own export names the certificate that it was written from.
        known = [(each.issued_at, each.data) for each in issued if each.number == certificate_number]
        known += [(statement.at, statement.figures) for statement in statements[-1:]]
        self.base: Data | None = None
        if known:
            self.base = sorted(known, key=itemgetter(0))[-1][1]
        elif issued:
            # No file has spoken yet. What the council set at her first review is the office's own doing.
            ruled = issued[0].declaration.council_values
            self.base = {key: value for key, value in issued[0].data.items() if key not in ruled}

    def to_ask(self, held: Data, changes: Iterable[Difference]) -> list[str]:
        """The names of the changes to `held` that are not news."""
        moved = {_place_of(each) for each in differences(self.rule, held, self.base or held)}
        former = [each for version in self.versions for each in differences(self.rule, held, version)]
        had_before = [(_place_of(each), each.after) for each in former]
        return [
            name_of(change)
            for change in changes
            if _place_of(change) in moved or (_place_of(change), change.after) in had_before or _is_lost(change, moved)
        ]

    def after(self, held: Data, proposed: Data, given: Collection[str]) -> Data:
        """What the files have said, once a row has given these keys."""
        return {**(self.base or held), **{key: proposed[key] for key in given if key in proposed}}


def _is_lost(change: Difference, moved: Collection[object]) -> bool:
    """Whether it removes a sail that the office has corrected, or alters one that the office has added."""
    sail = f"sail{change.old_index}"
    if change.field:
        return sail in moved
    return any(str(place).startswith(f"{sail}_") for place in moved)


def may_be_another_boat(rule: Rule, held: Data, figures: Data) -> bool:
    """She has another hull, or both another name and other figures."""
    changes = rated_differences(rule, held, figures)
    is_renamed = fold(figures.get("name", "")) != fold(held.get("name", ""))
    return any(is_renamed or change.role == "hull" for change in changes)


def with_changes(rule: Rule, held: Data, changes: Iterable[Difference]) -> Data:
    figures, added, removed = with_values(held, {}), [], set()
    for change in changes:
        if change.field:
            values = figures if change.old_index is None else figures["sails"][change.old_index]
            values.pop(change.field.key, None)
            if change.after is not None:
                values[change.field.key] = change.after
        elif change.after:
            added.append(change.after)
        else:
            removed.add(change.old_index)
    if rule.sail_kinds:
        figures["sails"] = [sail for place, sail in enumerate(figures["sails"]) if place not in removed] + added
    return without_inapplicable(rule.fields, figures)
