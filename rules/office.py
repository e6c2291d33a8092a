"""The rules that this office offers, and their editions, the council's own included."""

from django.conf import settings
from django.db.models import CharField
from django.http import Http404

from accounts.calendar import today
from accounts.prepared import Prepared
from rules.catalogue import RULES
from rules.core.editions import Edition, in_force
from rules.core.rule import Rule
from rules.models import EditionFields, PublishedEdition

_published = Prepared(CharField(), lambda rule: PublishedEdition.objects.filter(rule=rule).order_by("pk"))


def offered_rules() -> dict[str, Rule]:
    return {key: RULES[key] for key in settings.JAUGE_RULES}


def offered_rule(key: str) -> Rule:
    if key not in settings.JAUGE_RULES:
        raise Http404
    return RULES[key]


def as_edition(stored: EditionFields) -> Edition:
    return Edition(stored.rule, stored.name, stored.first_season, stored.constants)


def editions_of(rule: Rule) -> list[Edition]:
    """In order of publication."""
    return [*rule.editions, *map(as_edition, _published(rule.key))]


def edition_named(rule: Rule, name: str) -> Edition:
    for edition in rule.editions:
        if edition.name == name:
            return edition
    stored = PublishedEdition.objects.filter(rule=rule.key, name=name).first()
    if stored is None:
        raise Http404
    return as_edition(stored)


def edition_for(rule: Rule, season: int | None = None) -> Edition:
    return in_force(editions_of(rule), season or today().year) or rule.editions[0]
