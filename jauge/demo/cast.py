"""The demo's made-up people, and the moves that they make."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from accounts.calendar import today
from accounts.models import User
from accounts.people import measurer_appoint, user_create
from boats.declarations import declaration_start, provisional
from boats.models import Declaration, Ownership
from boats.ownership import boat_create
from certificates.models import Certificate
from certificates.reviewing import declaration_validate, review_of
from certificates.submitting import declaration_submit
from rules.catalogue import DEFAULT_RULE, RULES
from rules.core.fields import Data

PASSWORD = "fair-winds-demo"
LOGINS = {
    "owner": "owner@demo.example",
    "council": "council@demo.example",
    "measurer": "measurer@demo.example",
    "race committee": "committee@demo.example",
}


def submit(actor: User, declaration: Declaration, **answers: Any) -> Declaration:
    now = provisional(declaration)
    attested = ["whole", *declaration.rule.attestations(now.data, now.edition)]
    return declaration_submit(
        actor=actor, declaration=declaration, revision=declaration.revision, attested=attested, **answers
    )


def declare(owner: User, data: Data, ownership: Ownership | None = None, **answers: Any) -> Declaration:
    ownership = ownership or boat_create(
        actor=owner, owner=owner, name=data["name"], sail_number=data.get("sail_number", "")
    )
    return submit(
        owner, declaration_start(actor=owner, ownership=ownership, rule=RULES[DEFAULT_RULE], draft=data), **answers
    )


def validate(member: User, declaration: Declaration) -> Certificate:
    declaration.refresh_from_db()
    certificate = declaration_validate(actor=member, declaration=declaration, seen=review_of(declaration).seen)
    assert certificate
    return certificate


@dataclass(frozen=True)
class Cast:
    owner: User
    council: User
    measurer: User
    committee: User
    others: User

    @classmethod
    def create(cls) -> "Cast":
        def person(role: str) -> User:
            return user_create(email=LOGINS[role], name=f"Demo {role}", password=PASSWORD, is_council=role == "council")

        others = user_create(email="fleet@demo.example", name="Demo fleet owner", password=None, language="fr")
        cast = cls(person("owner"), person("council"), person("measurer"), person("race committee"), others)
        term = {"starts_on": date(today().year - 1, 1, 1), "ends_on": date(today().year + 3, 12, 31)}
        measurer_appoint(actor=cast.council, user=cast.measurer, area="Demo coast", **term)
        return cast
