"""Doubts that nobody has weighed, since her figures date from before Jauge knew to doubt them."""

from collections.abc import Iterable

from accounts.calendar import today
from certificates.models import Certificate, SeasonNote
from rules import display
from rules.core.messages import Message
from rules.core.rating import Finding


def not_issued_with(certificate: Certificate, doubts: Iterable[Finding]) -> list[Finding]:
    had = {(finding["code"], finding["sail"]) for finding in certificate.rating["findings"]}
    return [doubt for doubt in doubts if (doubt.code, doubt.sail) not in had]


def unweighed(certificate: Certificate) -> list[Message]:
    rule, data = certificate.rule, certificate.data
    return [display.finding_message(rule, data, doubt) for doubt in not_issued_with(certificate, rule.doubts(data))]


def unweighed_note(certificate: Certificate) -> None:
    """For one that is being renewed or reissued, which nobody reviews. The season's page lists them."""
    if doubts := [doubt.to_json() for doubt in unweighed(certificate)]:
        SeasonNote.objects.update_or_create(season=today().year, certificate=certificate, defaults={"doubts": doubts})
