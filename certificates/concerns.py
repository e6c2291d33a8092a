"""All that a person should weigh before a certificate is issued, whoever typed the figures and however they came."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from django.db.models import Q
from django.urls import reverse
from django.utils import formats
from django.utils.translation import gettext as _

from accounts.calendar import day_of
from boats.models import Boat, Declaration, Series, Status
from boats.ownership import lookalikes
from certificates.falls.outstanding import outstanding
from certificates.fleet.figures import may_be_another_boat
from certificates.models import Certificate, Entry, Fall, FleetRow
from certificates.past.completing import to_complete
from certificates.past.ratings import once_numbered
from certificates.unusual import sisters_of, unusual_values
from rules import display
from rules.core.compare import rated_differences
from rules.core.fields import Data
from rules.core.messages import Message
from rules.core.plausibility import known
from rules.core.rating import Finding, Rating
from rules.core.typed import fold

Kind = Literal["fall", "clash", "finding", "series", "unusual", "twin", "fallen_twin", "old_rating", "file"]
MOST_TWINS = 10


@dataclass(frozen=True)
class Concern:
    kind: Kind
    subject: str
    """Tells it from the others of its kind, in any language."""
    text: str
    clause: str = ""
    quoted: str = ""
    """What someone wrote about it."""
    is_answered: bool | None = None
    """For a doubt, whether the declarer stood by her figure."""
    url: str = ""

    @property
    def key(self) -> str:
        return f"{self.kind}:{self.subject}"


def concerns_of(declaration: Declaration, data: Data, rating: Rating | None, falls: Iterable[Fall]) -> list[Concern]:
    return [
        *map(_fall, falls),
        *_clashes(declaration),
        *in_the_figures(declaration, data, rating),
        *(_since_her_last(declaration, data) if rating else ()),
        *(_from_a_file(declaration, data) if declaration.submitted_by_id is None else ()),
    ]


def in_the_figures(declaration: Declaration, data: Data, rating: Rating | None) -> list[Concern]:
    """Those that a correction can raise too."""
    rated = [*_findings(declaration, data, rating), *_unusual(declaration, data, rating)] if rating else []
    return [*rated, *_series(declaration, data), *_twins(declaration, data)]


def _fall(fall: Fall) -> Concern:
    days = {
        "effective": formats.date_format(day_of(fall.effective_at)),
        "recorded": formats.date_format(day_of(fall.recorded_at)),
    }
    dates = _("In effect from %(effective)s, recorded on %(recorded)s.") % days
    text = f"{fall.get_cause_display()} {dates}"
    return Concern("fall", str(fall.pk), text, quoted=fall.reason, url=fall.get_absolute_url())


def _clashes(declaration: Declaration) -> Iterator[Concern]:
    if declaration.clashes:
        fields = declaration.rule.fields
        labels = (display.label(fields[key]) if key in fields else _("Sails") for key in declaration.clashes)
        text = _(
            "While this was open, the council or a measurer set a value that it also changes: %(values)s. "
            "The declaration keeps its own. Check which is right."
        )
        yield Concern("clash", ",".join(declaration.clashes), text % {"values": "; ".join(labels)})


def _findings(declaration: Declaration, data: Data, rating: Rating) -> Iterator[Concern]:
    for finding in rating.findings:
        answer = finding.answer_in(declaration.answers)
        was_seen_formerly = f"finding:{finding.former_key}" in (declaration.concerns_seen or ())
        yield Concern(
            "finding",
            finding.former_key if was_seen_formerly else finding.key,
            display.finding_text(declaration.rule, data, finding),
            clause=finding.clause,
            quoted=answer or "",
            is_answered=answer is not None if finding.is_doubt else None,
        )


def _known(declaration: Declaration, data: Data, findings: Iterable[Finding]) -> list[Concern]:
    return [Concern("unusual", found.key, display.finding_text(declaration.rule, data, found)) for found in findings]


def _since_her_last(declaration: Declaration, data: Data) -> list[Concern]:
    if declaration.base is None:
        return []
    return _known(declaration, data, known.since_her_last(declaration.rule, data, declaration.base.data))


def _unusual(declaration: Declaration, data: Data, rating: Rating) -> Iterator[Concern]:
    yield from _known(declaration, data, known.among_her_sisters(declaration.rule, data, sisters_of(declaration, data)))
    for row in unusual_values(declaration, data, rating.to_json()).rows:
        text = _("%(label)s is %(value)s, where boats of her length usually have %(usual)s.")
        yield Concern("unusual", row["key"], text % row)


def _series(declaration: Declaration, data: Data) -> Iterator[Concern]:
    """JCH D.1.4: the council fixes the hull figures of a series."""
    rule, named = declaration.rule, fold(data.get("series", ""))
    if not named:
        return
    hers = [series for series in Series.objects.filter(rule=rule.key) if fold(series.name) == named]
    text = _("%(label)s is %(value)s. The council’s list of series gives %(fixed)s for a %(series)s.")
    for series in hers:
        departures = {key: fixed for key, fixed in series.values.items() if data.get(key) != fixed}
        for key, fixed in departures.items():
            spec = rule.fields[key]
            said = {
                "label": display.label(spec),
                "value": display.shown(spec, data.get(key)),
                "fixed": display.shown(spec, fixed),
                "series": series.name,
            }
            yield Concern("series", f"{key}={fixed}", text % said, url=reverse("series_list"))


def _twins(declaration: Declaration, data: Data) -> Iterator[Concern]:
    alike = Q(pk__in=lookalikes(data.get("name", ""), data.get("sail_number", "")))
    if any(map(str.isdigit, declaration.old_number)):
        alike |= Q(pk__in=once_numbered(declaration.old_number))
        alike |= Q(pk__in=Entry.objects.filter(number=declaration.old_number).values("boat"))
    twins = Boat.objects.filter(alike, is_removed=False).exclude(pk=declaration.boat_id).order_by("pk")
    validated = Declaration.objects.filter(boat=declaration.boat_id, status=Status.VALIDATED).exclude(pk=declaration.pk)
    told_apart = {key for seen in validated.values_list("concerns_seen", flat=True) for key in seen or ()}
    for twin in twins[:MOST_TWINS]:
        said, url = {"boat": f"{twin} {twin.sail_number}".strip()}, reverse("desk_boat", args=[twin.pk])
        if outstanding(twin.pk, declaration.rule):
            text = _("The office already has %(boat)s, with this name or number, and her certificate is invalidated.")
            yield Concern("fallen_twin", str(twin.pk), text % said, url=url)
        elif f"twin:{twin.pk}" not in told_apart:
            yield Concern(
                "twin", str(twin.pk), _("The office already has %(boat)s, with this name or number.") % said, url=url
            )


def _from_a_file(declaration: Declaration, data: Data) -> Iterator[Concern]:
    # A later file that gives no old rating does not settle that of the import which it replaces.
    imports = Declaration.objects.filter(boat=declaration.boat_id, rule_key=declaration.rule_key, base=declaration.base)
    compared = FleetRow.objects.filter(declaration__in=imports, agrees__isnull=False).order_by("pk").last()
    if compared and not compared.agrees:
        yield Concern("old_rating", str(compared.pk), display.say(Message.from_json(compared.comparison or {})))
    base, rule = declaration.base, declaration.rule
    # A row's record is emptied when it is imported.
    since = Q(file__created_at__gt=base.issued_at) if base else Q()
    updates = FleetRow.objects.filter(Q(declaration__in=imports) | Q(since, target=declaration.ownership_id, record={}))
    if updates.filter(update__names_another=True).exists():
        yield Concern("file", "owner", _("The file gives her another owner. Was she sold, or is this another boat?"))
    if base and rated_differences(rule, base.data, data):
        held = Certificate.objects.filter(boat__in=Boat.records_of(base.boat_id), rule_key=rule.key)
        if held.exclude(declaration__submitted_by=None).exists():
            yield Concern("file", "attested", _("The file changes figures that a person has attested to this office."))
    known_as = base.data if base else imports.order_by("created_at").values_list("submitted", flat=True).first()
    if not base and (kept := to_complete(declaration.boat_id, rule)):
        # A figure that she lacked is no change.
        known_as = {**data, **kept.draft}
    if known_as and may_be_another_boat(rule, known_as, data):
        text = _("The file changes her hull, or both her name and her figures. Is she the same boat?")
        yield Concern("file", "identity", text)
    if base and (declaration.attested_year or 0) > base.attested_year:
        text = _("The file says that her owner attested her figures in %(year)s. That restarts her renewals.")
        yield Concern("file", "year", text % {"year": declaration.attested_year})
