"""The rules that Jauge knows, and the one way to rate a declaration in the public format."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from rules.core.editions import Edition, in_force
from rules.core.fields import Choice, Field, read_fields
from rules.core.messages import Invalid, Message, Problem, _, excerpt
from rules.core.rating import Rating
from rules.core.rule import Rule
from rules.jch import Jch
from rules.off_soundings import OffSoundings
from rules.sns15 import Sns15

RULES: dict[str, Rule] = {rule.key: rule for rule in (Jch(), Sns15(), OffSoundings())}
DEFAULT_RULE = Jch.key

EditionSource = Callable[[Rule], Sequence[Edition]]
SEASON = Field("season", _("Season"), "year", required=False)
EDITION = Field("edition", _("Edition"), "text", required=False, high=30)


def built_in_editions(rule: Rule) -> Sequence[Edition]:
    return rule.editions


def read_envelope(
    raw: object, this_year: int, editions: EditionSource = built_in_editions, rules: Mapping[str, Rule] = RULES
) -> tuple[Rule, Edition, int]:
    """The rule, edition and season that a declaration asks for."""
    if not isinstance(raw, dict):
        raise Invalid(Problem("declaration", Message(_("A declaration must be a JSON object."))))
    offered = tuple(Choice(rule.key, rule.label) for rule in rules.values())
    rule_field = Field("rule", _("Rule"), "choice", choices=offered, default=next(iter(rules)))
    asked, problems = read_fields([rule_field, SEASON, EDITION], raw)
    if problems:
        raise Invalid(*problems)
    rule, season = rules[asked["rule"]], asked.get("season", this_year)
    known = editions(rule)
    names = ", ".join(edition.name for edition in known)
    if "edition" in asked:
        name = re.sub(r"^(\d+)[.,]0+$", r"\1", asked["edition"])  # as spreadsheets write a whole number
        edition = next((e for e in reversed(known) if e.name == name), None)
        hint = Message(_("“%(typed)s” is not known. Choose one of: %(known)s."), typed=asked["edition"], known=names)
    else:
        edition = in_force(known, season)
        hint = Message(_("No edition covers %(season)s. Name one of: %(known)s."), season=season, known=names)
    if edition is None:
        raise Invalid(Problem("edition" if "edition" in asked else "season", hint))
    return rule, edition, season


def rate(
    raw: Any, this_year: int, editions: EditionSource = built_in_editions, rules: Mapping[str, Rule] = RULES
) -> Rating:
    rule, edition, season = read_envelope(raw, this_year, editions, rules)
    return rule.rate(raw, edition, season)


def report(
    raw: Any, this_year: int, editions: EditionSource = built_in_editions, rules: Mapping[str, Rule] = RULES
) -> dict[str, Any]:
    """What `jauge rate --json` prints for one declaration."""
    name = raw.get("name") if isinstance(raw, dict) else None
    if name is not None:
        name = name.encode(errors="replace").decode()[:200] if isinstance(name, str) else excerpt(name)
    try:
        return {"name": name, **rate(raw, this_year, editions, rules).to_json()}
    except Invalid as invalid:
        return {"name": name, "errors": [problem.to_json() for problem in invalid.problems]}
