"""The council's list of production series (JCH D.1.4), and its rulings on those that are missing."""

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council, require_reason
from accounts.audit import audit
from accounts.calendar import today
from accounts.errors import Refusal
from accounts.mail import council, notify
from accounts.models import User
from boats.models import Series, SeriesRequest
from rules.core.fields import Data
from rules.core.messages import Problem
from rules.core.rule import Rule
from rules.display import problems_text
from rules.forms import without_inapplicable


def read_series_values(rule: Rule, typed: Data) -> tuple[Data, list[Problem]]:
    keys = rule.policy.series_keys
    data, problems = rule.read_partly(without_inapplicable(rule.fields, typed), today().year)
    return {key: data[key] for key in keys if key in data}, [problem for problem in problems if problem.field in keys]


@transaction.atomic
def series_save(
    *, actor: User, series: Series, rule: Rule, name: str, source: str, is_listed: bool, values: Data
) -> Series:
    require_council(actor)
    values, problems = read_series_values(rule, values)
    if problems:
        raise Refusal(problems_text(rule, values, problems))
    if Series.objects.filter(rule=rule.key, name=name).exclude(pk=series.pk).exists():
        raise Refusal(_("A series has this name already."), "name")
    series.rule, series.name, series.source, series.is_listed, series.values = rule.key, name, source, is_listed, values
    series.save()
    audit(actor, gettext_noop("Saved a series"), name, reason=source)
    return series


@transaction.atomic
def series_request(*, actor: User, name: str, details: str) -> SeriesRequest:
    asked = SeriesRequest.objects.create(asked_by=actor, name=name, details=details)
    audit(actor, gettext_noop("Asked for a ruling on a series"), name)
    subject, text = gettext_noop("%(series)s: a ruling is asked"), gettext_noop("An owner’s series is not on the list.")
    notify(council(), subject, text, reverse("series_rule", args=[asked.pk]), series=name)
    return asked


@transaction.atomic
def series_request_answer(*, actor: User, asked: SeriesRequest, reason: str) -> None:
    require_council(actor)
    require_reason(reason)
    if not SeriesRequest.objects.filter(pk=asked.pk, ruling="").update(ruling=reason):
        raise Refusal(_("This has already been decided."))
    audit(actor, gettext_noop("Ruled on a series"), asked.name, reason=reason)
    subject, text = gettext_noop("%(series)s: the council’s ruling"), gettext_noop("The council writes: %(reason)s")
    notify([asked.asked_by], subject, text, reverse("series_list"), series=asked.name, reason=reason)
