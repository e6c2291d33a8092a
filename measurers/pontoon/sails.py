"""A sail that is on board and not declared fails her. One that is declared and not on board is only recorded."""

from collections.abc import Mapping

from django.utils.translation import gettext_noop

from certificates.models import Certificate
from rules.core.messages import Message

MOST_UNDECLARED = 3


def sail_inputs(certificate: Certificate) -> set[str]:
    missing = {f"missing.{index}" for index in range(len(certificate.data.get("sails", [])))}
    return missing | {f"undeclared.{number}" for number in range(MOST_UNDECLARED)}


def undeclared(typed: Mapping[str, str]) -> list[Message]:
    described = (typed.get(f"undeclared.{number}", "").strip() for number in range(MOST_UNDECLARED))
    return [Message(gettext_noop("On board, and not declared: %(sail)s"), sail=sail) for sail in described if sail]


def missing(certificate: Certificate, typed: Mapping[str, str]) -> list[Message]:
    hint, kinds = gettext_noop("Declared, and not on board: %(number)s. %(sail)s"), certificate.rule.sail_kinds
    return [
        Message(hint, number=str(index + 1), sail=Message(kinds[sail["kind"]].label))
        for index, sail in enumerate(certificate.data.get("sails", []))
        if typed.get(f"missing.{index}")
    ]
