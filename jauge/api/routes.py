"""The public API. Nothing here needs a login, and nothing changes the office."""

from datetime import date
from typing import Annotated, Any
from uuid import UUID

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_noop
from ninja import NinjaAPI, Path, Query, Schema
from ninja.errors import ValidationError
from pydantic import BeforeValidator, Field

from accounts.calendar import today
from accounts.limits import TooMany, count_request
from boats.models import Boat
from certificates import public_format, register
from certificates.past.ratings import earlier_ratings_of
from certificates.standing import history_of
from certificates.views.public import public_entries
from jauge.api import schemas
from jauge.api.docs import SchemaPage
from rules import catalogue, office
from rules.core.edition_files import edition_to_json
from rules.core.messages import BadValue
from rules.core.typed import read_date
from rules.files.json_text import read_value
from rules.files.text import decode

MOST_BODY_BYTES = 256 * 1024
api = NinjaAPI(
    title="Jauge",
    version="1",
    urls_namespace="api",
    docs=SchemaPage(),
    description=gettext_noop("The public register, and the rating formula."),
)
Name = Annotated[str, Path(pattern=r"^[A-Za-z0-9_-]+$", max_length=40)]
Day = Annotated[date, BeforeValidator(read_date), Field(ge=date(1900, 1, 1), le=date(2999, 12, 31))]
# A parameter that is present but empty, as in `?q=&on=`, counts as absent.
BLANK = BeforeValidator(lambda given: None if given == "" else given)
ERRORS = {404: schemas.Failure, 422: schemas.Refused}


def _refused(*errors: dict[str, str]) -> HttpResponse:
    return JsonResponse({"name": None, "errors": errors}, status=422)


@api.exception_handler(ValidationError)
def _bad_parameter(request: HttpRequest, error: Any) -> HttpResponse:
    return _refused(*({"field": str(found["loc"][-1]), "message": found["msg"]} for found in error.errors))


@api.exception_handler(TooMany)
def _too_many(request: HttpRequest, error: Any) -> HttpResponse:
    return JsonResponse({"detail": str(error)}, status=429)


class Search(Schema):
    q: str = Field(
        "", max_length=200, description=gettext_noop("Name, sail number, certificate number, series or designer.")
    )
    rule: str = Field("", pattern=r"^[a-z0-9_]*$", max_length=30)
    on: Annotated[Day | None, BLANK] = Field(
        None, description=gettext_noop("Those valid at the end of this day, in the authority's time zone.")
    )
    verified: Annotated[bool | None, BLANK] = None
    limit: Annotated[int, BeforeValidator(lambda given: 100 if given == "" else given)] = Field(
        100, ge=0, le=10**9, description=gettext_noop("At most 1000 are given.")
    )
    offset: Annotated[int, BeforeValidator(lambda given: given or 0)] = Field(0, ge=0, le=10**9)


@api.get(
    "/certificates",
    response={200: schemas.Page, 422: schemas.Refused},
    url_name="certificates",
    description=gettext_noop("The certificates valid now, or at the end of a day, by boat name."),
)
def certificates(request: HttpRequest, asked: Query[Search]) -> HttpResponse:
    entries = register.search(q=asked.q, on=asked.on, rule=asked.rule, verified=asked.verified)
    shown = entries[asked.offset : asked.offset + min(asked.limit, 1000)]
    moment = register.moment_of(asked.on) if asked.on else None
    return JsonResponse({"count": entries.count(), "items": [public_format.item(entry, moment) for entry in shown]})


@api.get(
    "/certificates/{number}",
    response={200: schemas.Certificate, **ERRORS},
    url_name="certificate",
    description=gettext_noop("One certificate of any status, with its declaration and every step."),
)
def certificate(request: HttpRequest, number: Name) -> HttpResponse:
    entry = get_object_or_404(public_entries().select_related("certificate"), number=number.upper())
    return JsonResponse(public_format.detail(entry))


@api.get(
    "/boats/{boat_id}",
    response={200: schemas.Boat, **ERRORS},
    url_name="boat",
    description=gettext_noop("A boat, and every certificate that she has held."),
)
def boat(request: HttpRequest, boat_id: UUID) -> HttpResponse:
    found = get_object_or_404(Boat, pk=boat_id, is_public=True)
    found = found.kept
    boat_id = found.pk
    versions = [public_format.version(entry) for entry in history_of(boat_id)]
    earlier = [public_format.earlier_rating(rating) for rating in earlier_ratings_of(boat_id)]
    if not (versions or earlier):
        raise Http404
    url = settings.JAUGE_BASE_URL + reverse("boat", args=[boat_id])
    about = {"id": boat_id, "name": found.name, "sail_number": found.sail_number, "url": url}
    return JsonResponse({**about, "certificates": versions, "earlier_ratings": earlier})


@api.get(
    "/editions",
    response=list[schemas.EditionSummary],
    url_name="editions",
    description=gettext_noop("The published editions of each rule."),
)
def editions(request: HttpRequest) -> list[dict[str, Any]]:
    return [
        {
            **vars(known),
            "in_force": known.name == office.edition_for(rule).name,
            "url": settings.JAUGE_BASE_URL + reverse("edition", args=[rule.key, known.name]),
        }
        for rule in office.offered_rules().values()
        for known in office.editions_of(rule)
    ]


@api.get(
    "/editions/{rule}/{name}",
    response={200: schemas.Edition, **ERRORS},
    url_name="edition",
    description=gettext_noop("An edition's constants, as a file that `jauge rate --edition-file` takes."),
)
def edition(request: HttpRequest, rule: Name, name: Name) -> dict[str, Any]:
    offered = office.offered_rule(rule)
    return edition_to_json(offered, office.edition_named(offered, name))


_DECLARATION = {"type": "object", "description": "A declaration in the public format. A certificate's reply has one."}


@api.post(
    "/rate",
    response={200: schemas.Rated, 413: schemas.Failure, 422: schemas.Refused, 429: schemas.Failure},
    url_name="rate",
    openapi_extra={"requestBody": {"required": True, "content": {"application/json": {"schema": _DECLARATION}}}},
    description=gettext_noop("Rates one declaration. Nothing is stored, and the result is not a certificate."),
)
def rate(request: HttpRequest) -> HttpResponse:
    count_request(request, "simulator")
    body = request.read(MOST_BODY_BYTES + 1)
    if len(body) > MOST_BODY_BYTES:
        return JsonResponse({"detail": f"Send at most {MOST_BODY_BYTES // 1024} KB."}, status=413)
    try:
        raw = read_value(decode(body))
    except BadValue as error:
        return _refused({"field": "declaration", "message": str(error)})
    result = catalogue.report(raw, today().year, office.editions_of, office.offered_rules())
    return JsonResponse(result, status=422 if "errors" in result else 200)
