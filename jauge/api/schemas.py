"""The shapes of the API's replies. They document it; tests hold the replies to them."""

from datetime import date, datetime
from typing import Any, Literal
from uuid import UUID

from django.utils.translation import gettext_noop
from pydantic import BaseModel, Field


class Item(BaseModel):
    number: str
    rule: str
    edition: str
    season: int
    status: Literal["valid", "expired", "superseded", "invalidated"] = Field(
        description=gettext_noop("Today, or on the day asked.")
    )
    boat_id: UUID
    boat_name: str
    sail_number: str
    designer: str
    series: str
    values: dict[str, float]
    verified: bool = Field(description=gettext_noop("Whether a measurer has verified any of its values."))
    valid_from: date
    valid_until: date | None = Field(
        description=gettext_noop("Its last day as issued. Null under a rule with no expiry.")
    )
    url: str
    pdf_url: str


class Page(BaseModel):
    count: int
    items: list[Item]


class Step(BaseModel):
    key: str
    symbol: str
    label: str
    value: float
    clause: str
    formula: str
    inputs: dict[str, float]
    decimals: int
    unit: str
    sail: int | None


class Finding(BaseModel):
    code: str
    clause: str
    message: str
    sail: int | None
    blocks: bool
    is_doubt: bool = Field(False, description=gettext_noop("More often a slip than a fact: check the figures."))
    field: str = Field("", description=gettext_noop("The key of the value to check, in that sail or else in the boat."))
    likely: dict[str, float] = Field(
        {}, description=gettext_noop("What was probably meant, by the path of each value.")
    )


class Limit(BaseModel):
    key: str
    label: str
    clause: str
    state: Literal["passed", "failed", "unmeasured", "exempt", "penalised"]
    value: float | None
    bound: float | None
    is_most: bool
    margin: float | None
    unit: str


class Ending(BaseModel):
    cause: Literal["superseded", "sale", "alteration", "non_compliance"]
    effective_at: datetime
    recorded_at: datetime


class WithdrawnEnding(Ending):
    withdrawn_at: datetime


class Version(Item):
    reason: str
    issued_at: datetime
    ending: Ending | None
    withdrawn_endings: list[WithdrawnEnding] = Field([], description=gettext_noop("Those that the council has undone."))
    replaced_by: str | None


class Mark(BaseModel):
    on: date
    by: str


class Certificate(Version):
    validated_by: str
    old_number: str
    declaration: dict[str, Any]
    steps: list[Step]
    findings: list[Finding]
    limits: list[Limit]
    verified_values: dict[str, Mark]


class EarlierRating(BaseModel):
    rule: str
    season: int | None
    number: str
    edition: str
    values: dict[str, float]


class Boat(BaseModel):
    id: UUID
    name: str
    sail_number: str
    url: str
    certificates: list[Version] = Field(description=gettext_noop("Newest first."))
    earlier_ratings: list[EarlierRating] = Field([], description=gettext_noop("Those issued before this register."))


class EditionSummary(BaseModel):
    rule: str
    name: str
    first_season: int
    in_force: bool
    url: str


class Constant(BaseModel):
    value: float
    clause: str


class Edition(BaseModel):
    format: str
    rule: str
    name: str
    first_season: int
    constants: dict[str, Constant]


class Rated(BaseModel):
    name: str | None
    rule: str
    edition: str
    season: int
    values: dict[str, float]
    steps: list[Step]
    findings: list[Finding]
    limits: list[Limit]


class Error(BaseModel):
    field: str
    message: str
    sail: int | None = Field(None, description=gettext_noop("Position in the list of sails, from 0."))


class Refused(BaseModel):
    name: str | None
    errors: list[Error]


class Failure(BaseModel):
    detail: str
