"""The demo's boats under the rules where a measurer measures.

In measured.json, the SNS boat has the figures of the certificate annexed to her class rules. All else is made up.
"""

import json
from pathlib import Path

from accounts.calendar import today
from accounts.models import User
from boats.declarations import section_save
from boats.models import Declaration
from boats.ownership import invitation_accept
from certificates import register
from certificates.reviewing import declaration_adjust, review_of
from jauge.demo.cast import Cast, submit, validate
from measurers.visits import measurement_start, new_boat_measure, visit_ask
from rules.catalogue import DEFAULT_RULE
from rules.core.fields import Data
from rules.office import offered_rules


def boats() -> list[Data]:
    return list(json.loads((Path(__file__).parent / "measured.json").read_text("utf-8")))


def fill_in_and_sign(measurer: User, declaration: Declaration, data: Data) -> Declaration:
    rule = declaration.rule
    dated = {**{key: today().isoformat() for key, spec in rule.fields.items() if spec.kind == "date"}, **data}
    for section in rule.sections:
        typed = {key: dated[key] for key, spec in section.fields.items() if key in dated and not spec.proposed}
        section_save(actor=measurer, declaration=declaration, section=section, typed=typed)
    declaration.refresh_from_db()
    return submit(measurer, declaration)


def record_the_councils_values(member: User, declaration: Declaration, data: Data) -> Declaration:
    if values := {key: data[key] for key in declaration.rule.policy.council_keys if key in data}:
        declaration_adjust(
            actor=member, declaration=declaration, seen=review_of(declaration).seen, values=values, reason="Demo"
        )
        declaration.refresh_from_db()
    return declaration


def build(cast: Cast) -> None:
    for data in boats():
        if (rule := offered_rules().get(data["rule"])) is None:
            continue
        if known := register.search(q=data["name"], rule=DEFAULT_RULE).first():
            visit = visit_ask(actor=cast.council, ownership=known.boat.current_ownership(), rule=rule, message="Demo")
            declaration = measurement_start(actor=cast.measurer, visit=visit)
        else:
            declaration = new_boat_measure(
                actor=cast.measurer, rule=rule, name=data["name"], sail_number="", email=cast.owner.email
            )
            invitation_accept(actor=cast.owner, ownership=declaration.ownership)
        declaration = record_the_councils_values(cast.council, fill_in_and_sign(cast.measurer, declaration, data), data)
        if (rating := review_of(declaration).now.rating) and rating.certifiable:
            validate(cast.council, declaration)
