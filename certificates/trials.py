"""A trial in the simulator. All of it is in its address, so nothing is stored and any trial can be shared."""

import base64
import json
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import Any
from urllib.parse import urlencode

from accounts.calendar import today
from certificates.changes import version_of
from certificates.models import Entry
from certificates.register import certificate_numbered, entry_numbered
from rules import catalogue, office
from rules.core.causes import Version
from rules.core.compare import pair_sails, path_of
from rules.core.editions import Edition
from rules.core.fields import Data
from rules.core.messages import BadValue, Invalid, Message, Problem
from rules.core.rating import Rating
from rules.core.rule import Rule
from rules.files.json_text import read_value
from rules.forms import nested, without_inapplicable

_KEPT_IN_THE_LINK = ("rule", "from", "base", "edition", "season", "steps")


@dataclass(frozen=True)
class Trial:
    rule: Rule
    raw: Data
    editions: list[Edition]
    start: Version | None
    version: Version
    rating: Rating | None
    problems: list[Problem]
    settings: dict[str, str]
    entry: Entry | None = None
    """The certificate that it started from."""

    @property
    def query(self) -> str:
        typed = {key: value for key, value in self.raw.items() if key != "sails"}
        for index, sail in enumerate(self.raw.get("sails", [])):
            typed |= {path_of(key, index): value for key, value in sail.items()}
        return urlencode({**self.settings, "trial": 1, **{key: _typed(value) for key, value in typed.items()}})

    def packed(self) -> str:
        """This trial, as a `base` for later ones to be compared with."""
        whole = {
            "rule": self.rule.key,
            "edition": self.version.edition.name,
            "season": self.version.season,
            **self.version.data,
        }
        return base64.urlsafe_b64encode(zlib.compress(json.dumps(whole, separators=(",", ":")).encode())).decode()


def _typed(value: Any) -> Any:
    return ("yes" if value else "no") if isinstance(value, bool) else value


@lru_cache(maxsize=500)
def _certified(number: str, seal: str) -> Version:
    return version_of(certificate_numbered(number))


def _unpacked(rule: Rule, packed: str) -> Version | None:
    try:
        raw = read_value(zlib.decompressobj().decompress(base64.urlsafe_b64decode(packed), 20_000).decode())
        _rule, edition, season = catalogue.read_envelope(raw, today().year, office.editions_of, {rule.key: rule})
        data = rule.read(raw, season)
        rule.compute(data, edition, season)
    except (ValueError, zlib.error, BadValue):
        return None
    return Version(data, edition, season)


def rated_part(rule: Rule, data: Data) -> Data:
    def rated(fields: Mapping[str, Any], values: Data) -> Data:
        return {
            key: v
            for key, v in values.items()
            if key in fields and fields[key].role != "descriptive" and (v or not fields[key].is_tick_box)
        }

    sails = [
        {"kind": sail["kind"], **rated(rule.sail_kinds[sail["kind"]].fields, sail)} for sail in data.get("sails", [])
    ]
    return {**rated(rule.fields, data), **({"sails": sails} if rule.sail_kinds else {})}


def read_trial(asked: Mapping[str, str]) -> Trial:
    rules, start, entry = office.offered_rules(), None, None
    if number := asked.get("from"):
        entry = entry_numbered(number)
        start, rule = _certified(entry.number, entry.seal), entry.rule
    else:
        rule = office.offered_rule(asked.get("rule") or next(iter(rules)))
    raw = rated_part(rule, start.data if start and "trial" not in asked else nested(rule, asked))
    start = _unpacked(rule, asked["base"]) if asked.get("base") else start
    editions, year = office.editions_of(rule), today().year
    envelope = {key: asked.get(key) for key in ("edition", "season")}
    if start and "trial" not in asked:
        envelope = {"edition": start.edition.name, "season": str(start.season)}
    data: Data = {}
    edition, season, rating = editions[-1], year, None
    try:
        _rule, edition, season = catalogue.read_envelope(envelope, year, lambda _rule: editions, {rule.key: rule})
        data, problems = rule.read_partly(raw, season)
        rating = None if problems else rule.compute(data, edition, season)
    except Invalid as invalid:
        problems = list(invalid.problems)
    settings = {key: asked[key] for key in _KEPT_IN_THE_LINK if asked.get(key)}
    settings |= {"rule": rule.key, "edition": edition.name, "season": str(season)}
    version = Version(data, edition, season, rating.values[rule.main_value] if rating else None)
    return Trial(rule, raw, editions, start, version, rating, problems, settings, entry)


def one_tap_trials(trial: Trial) -> Iterator[tuple[Message, Trial, Decimal]]:
    """Each of the rule's ideas that gives a rating, and the seconds an hour that it would add to this trial's."""
    rule, version = trial.rule, trial.version
    # A trial that began with no boat is then compared with the figures that were typed.
    settings = trial.settings if trial.start else {**trial.settings, "base": trial.packed()}
    for idea in rule.ideas(version.data):
        with suppress(Invalid):
            rating = rule.figures(rule.read(idea.data, version.season), version.edition, version.season)
            effect = Decimal(repr(rating.values[rule.main_value])) - Decimal(repr(version.printed))
            yield idea.label, replace(trial, raw=rated_part(rule, idea.data), settings=settings), effect * 3600


def as_draft(trial: Trial, last: Data) -> Data:
    """The trial's figures, with the boat's own names and notes. What the rule proposes cannot be chosen in a trial."""
    rule, figures = trial.rule, trial.version.data
    draft = {key: value for key, value in figures.items() if key == "sails" or rule.fields[key].role != "descriptive"}
    draft = {k: v for k, v in draft.items() if k == "sails" or not rule.fields[k].proposed or last.get(k) == v}
    draft |= {key: value for key, value in last.items() if key != "sails" and rule.fields[key].role == "descriptive"}
    for new, old in pair_sails(last.get("sails", []), draft.get("sails", [])).items():
        fields = rule.sail_kinds[draft["sails"][new]["kind"]].fields
        draft["sails"][new] |= {
            k: v for k, v in last["sails"][old].items() if k in fields and fields[k].role == "descriptive"
        }
    return without_inapplicable(rule.fields, draft)
