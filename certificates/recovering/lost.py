"""A lost certificate, as its PDF tells of it."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any, NamedTuple
from uuid import uuid4

from django.conf import settings
from django.db.models import Q
from django.http import Http404
from django.utils.translation import gettext as _

from accounts.calendar import day_of, start_of
from accounts.errors import Refusal
from boats.models import Boat
from boats.ownership import lookalikes
from certificates.documents.enclosures import DECLARATION, RECORD, RECORDED, standing_sales
from certificates.documents.pdfs import pdf_verify
from certificates.issuing import compact_json
from certificates.models import Cause, Certificate, Entry, Fall, Reason, Restoration
from rules.catalogue import RULES
from rules.core.compare import rated_differences
from rules.core.editions import Edition
from rules.core.fields import Data
from rules.core.messages import Invalid
from rules.core.rule import Rule
from rules.display import problems_text
from rules.office import edition_named, offered_rules

if TYPE_CHECKING:
    from certificates.documents.signing import Contents

NEW_RECORD = "new"
SAME_SALE_WITHIN = timedelta(days=14)


class LostFall(NamedTuple):
    cause: Cause
    effective_at: datetime
    recorded_at: datetime


@dataclass(frozen=True)
class Lost:
    certificate: Certificate
    """Not saved. Its boat and its declaration may have been lost too."""
    seal: str
    language: str
    """Of this file, which may be a copy."""
    sold_at: datetime | None
    """Her last sale that the office knew of when it issued this."""
    lost_falls: Sequence[LostFall] = ()
    """The alterations and invalidations that it came after, and that the office no longer has."""
    may_answer_any_fall: bool = False
    """For a file that does not tell of them."""
    is_reckoned: bool = False
    """The file held only her figures, so the rest is worked out again."""


def may_be_lost(number: str) -> bool:
    parts = re.fullmatch(r"([A-Z]+)-(\d{4})-(?:[A-Z]{4}-)?\d+", number)
    if not parts or parts[1] not in {rule.prefix for rule in offered_rules().values()}:
        return False
    for restoration in Restoration.objects.all():
        if day_of(restoration.backup_made_at or restoration.at).year <= int(parts[2]) <= day_of(restoration.at).year:
            return True
    return False


def _edition(rule_key: str, name: str) -> Edition:
    try:
        return edition_named(RULES[rule_key], name)
    except Http404 as error:
        text = _("It was rated under edition %(edition)s, which was lost too. Publish that edition again first.")
        raise Refusal(text % {"edition": name}, "file") from error


def _as_recorded_again(sold_at: datetime, certificate: Certificate) -> datetime:
    """People give the day of a lost sale from memory."""
    boat = Boat.objects.filter(pk=certificate.boat_id).first()
    known = [sale.effective_at for sale in standing_sales(boat)] if boat else []
    near = [at for at in known if abs(at - sold_at) <= SAME_SALE_WITHIN and at <= certificate.issued_at]
    return min(near, key=lambda at: abs(at - sold_at), default=sold_at)


def _recorded(found: "Contents") -> Lost:
    record = json.loads(found.enclosures[RECORD])
    fields: dict[str, Any] = {field.attname: field for field in Certificate._meta.concrete_fields}
    certificate = Certificate(**{name: fields[name].to_python(record[name]) for name in RECORDED})
    _edition(certificate.rule_key, certificate.edition)
    sold_at = _as_recorded_again(datetime.fromisoformat(record["sold_at"]), certificate) if record["sold_at"] else None
    falls = [
        LostFall(Cause(fall["cause"]), *(datetime.fromisoformat(fall[key]) for key in ("effective_at", "recorded_at")))
        for fall in record["falls_before"]
    ]
    held = set(Fall.objects.filter(boat=certificate.boat_id).values_list("recorded_at", flat=True))
    lost_falls = [fall for fall in falls if fall.cause != Cause.SALE and fall.recorded_at not in held]
    return Lost(certificate, found.seal, found.language, sold_at, lost_falls)


def _declared(found: "Contents") -> tuple[Rule, str, int, Data]:
    data = json.loads(found.enclosures[DECLARATION])
    rule, edition, season = RULES[data.pop("rule")], data.pop("edition"), data.pop("season")
    return rule, edition, season, data


def boats_it_may_be_of(found: "Contents") -> list[Boat]:
    """For a file that does not give her id. Names clash and change, so a member chooses."""
    if RECORD in found.enclosures:
        return []
    rule, _edition_name, _season, data = _declared(found)
    by_name = Q(pk__in=lookalikes(data["name"], data.get("sail_number", "")))
    by_length = Q(pk__in=Entry.objects.filter(rule_key=rule.key, length=rule.facets(data).length).values("boat"))
    return list(Boat.objects.filter(by_name | by_length, is_removed=False).order_by("name_key", "pk"))


def _chosen(found: "Contents", choice: str) -> Boat | None:
    boats = {str(boat.pk): boat for boat in boats_it_may_be_of(found)}
    if boats and choice not in (*boats, NEW_RECORD):
        raise Refusal(_("This older PDF does not say which record is hers. Choose it."), "boat")
    return boats.get(choice)


def _likely_reason(last: Certificate | None, data: Data, edition: str, season: int) -> Reason:
    """The same figures are taken for the office's own work, so that they win her no season that she did not attest."""
    if last is None or last.data != data:
        return Reason.RECOVERED
    if last.season < season <= last.attested_year + last.rule.policy.renewals:
        return Reason.RENEWAL
    return Reason.REISSUE if last.season == season and last.edition != edition else Reason.RECOVERED


def _reckoned(found: "Contents", boat: Boat | None) -> Lost:
    """Release 0.1.0 enclosed only the declaration."""
    rule, edition, season, data = _declared(found)
    try:
        rating = rule.compute(data, _edition(rule.key, edition), season)
    except Invalid as invalid:
        raise Refusal(problems_text(rule, data, invalid.problems), "file") from invalid
    earlier = Certificate.objects.filter(boat=boat, rule_key=rule.key, issued_at__lt=found.made_at)
    last = earlier.order_by("issued_at").last()
    reason = _likely_reason(last, data, edition, season)
    carried = None if reason == Reason.RECOVERED else last
    first_day = None if carried else rule.first_day(data)
    starts = start_of(first_day) if first_day else found.made_at
    certificate = Certificate(
        number=found.number,
        boat_id=boat.pk if boat else uuid4(),
        declaration_id=carried.declaration_id if carried else uuid4(),
        rule_key=rule.key,
        edition=edition,
        season=season,
        reason=reason,
        attested_year=carried.attested_year if carried else season,
        issued_at=found.made_at,
        valid_from=max(starts, last.valid_from) if last else starts,
        valid_until=rule.last_day(data, season),
        authority=settings.JAUGE_AUTHORITY,
        language=found.language,
        is_demo=settings.JAUGE_DEMO,
        old_number=last.old_number if last else "",
        data_json=compact_json(data),
        rating_json=compact_json(rating.to_json()),
    )
    sales = [sale.effective_at for sale in standing_sales(boat) if sale.effective_at <= found.made_at] if boat else []
    has_new_figures = bool(last and rated_differences(rule, last.data, data))
    sold_at = max(sales, default=None)
    return Lost(certificate, found.seal, found.language, sold_at, may_answer_any_fall=has_new_figures, is_reckoned=True)


def contents_if_lost(content: bytes) -> "Contents":
    from certificates.documents.signing import contents_of

    verdict = pdf_verify(content)
    if verdict.is_genuine:
        raise Refusal(_("The office still holds this one, so there is nothing to bring back."), "file")
    if not verdict.lost:
        raise Refusal(verdict.text, "file")
    found = contents_of(content)
    if not found.seal:
        raise Refusal(_("This is an inspection report. Ask its measurer to enter it again."), "file")
    return found


def lost_in(content: bytes, boat: str = "") -> Lost:
    """`boat` is her id or `NEW_RECORD`, and is needed only for a file that has no record."""
    found = contents_if_lost(content)
    return _recorded(found) if RECORD in found.enclosures else _reckoned(found, _chosen(found, boat))
