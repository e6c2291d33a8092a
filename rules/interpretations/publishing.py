import re
from datetime import date

from django.db import IntegrityError, transaction
from django.db.models import Max
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council
from accounts.audit import audit
from accounts.calendar import today
from accounts.errors import Refusal
from accounts.models import User
from rules.core.rule import Rule
from rules.models import Interpretation


def _as_the_rule_writes_it(rule: Rule, typed: str) -> str:
    """ "d 2.1.5." is D.2.1.5."""
    if not rule.clause_pattern:
        return typed.strip()
    clause = ".".join(re.findall(r"[^\W\d_]+|\d+", typed)).upper()
    if not re.fullmatch(rule.clause_pattern, clause):
        example = rule.parameters[0].clause
        raise Refusal(_("Give one clause by its number, like %(clause)s.") % {"clause": example}, "clause")
    return clause


@transaction.atomic
def interpretation_publish(
    *, actor: User, rule: Rule, clause: str, title: str, text: str, decided_on: date, replaces: Interpretation | None
) -> Interpretation:
    """It changes no certificate. One is never edited: another replaces it, and both stay public."""
    require_council(actor)
    if decided_on > today():
        raise Refusal(_("This date is in the future. Give today’s date or an earlier one."), "decided_on")
    if replaces and decided_on < replaces.decided_on:
        raise Refusal(_("This is before the date of the one that it replaces."), "decided_on")
    said = {"clause": _as_the_rule_writes_it(rule, clause), "title": title, "text": text, "decided_on": decided_on}
    under_the_rule = Interpretation.objects.filter(rule_key=rule.key)
    # Going back a page and sending it again must not publish it twice.
    if same := under_the_rule.filter(replaces=replaces, replaced_by=None, **said).first():
        return same
    number = (under_the_rule.aggregate(last=Max("number"))["last"] or 0) + 1
    try:
        with transaction.atomic():
            published = under_the_rule.create(
                rule_key=rule.key, number=number, replaces=replaces, published_by=actor, **said
            )
    except IntegrityError as error:
        raise Refusal(_("Another has been published since you opened this page. Read the list again.")) from error
    audit(actor, gettext_noop("Published an interpretation"), f"{rule.prefix} {number} · {published.clause}")
    return published
