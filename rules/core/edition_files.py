"""Checking an edition's constants, and the file that carries an edition from one office to another."""

from collections.abc import Mapping
from typing import Any

from rules.core.editions import Edition
from rules.core.fields import Field, read_fields, unknown_keys
from rules.core.messages import Invalid, Message, Problem, _
from rules.core.rule import Rule

FORMAT = "jauge-edition/1"
NAME = Field("name", _("Name of the edition"), "text", high=30)
FIRST_SEASON = Field("first_season", _("First season"), "year")


def read_constants(rule: Rule, raw: Mapping[str, Any]) -> dict[str, float]:
    fields = [Field(p.key, p.label, low=p.low, high=p.high) for p in rule.parameters]
    constants, problems = read_fields(fields, raw)
    problems += unknown_keys(raw, [p.key for p in rule.parameters])
    if problems := problems or list(rule.check_constants(constants)):
        raise Invalid(*problems)
    return constants


def edition_to_json(rule: Rule, edition: Edition) -> dict[str, Any]:
    constants = {p.key: {"value": edition.constants[p.key], "clause": p.clause} for p in rule.parameters}
    head = {"format": FORMAT, "rule": rule.key, "name": edition.name, "first_season": edition.first_season}
    return {**head, "constants": constants}


def edition_from_json(rules: Mapping[str, Rule], stored: object) -> Edition:
    if (
        not isinstance(stored, dict)
        or stored.get("format") != FORMAT
        or stored.get("rule") not in list(rules)
        or not isinstance(stored.get("constants"), dict)
    ):
        hint = Message(_("This is not an edition file. Download one from the edition’s page."))
        raise Invalid(Problem("format", hint))
    head, problems = read_fields([NAME, FIRST_SEASON], stored)
    if problems:
        raise Invalid(*problems)
    values = {
        key: entry.get("value") if isinstance(entry, dict) else entry for key, entry in stored["constants"].items()
    }
    return Edition(stored["rule"], head["name"], head["first_season"], read_constants(rules[stored["rule"]], values))
