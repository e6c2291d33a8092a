"""A council drafts an edition. Publishing it reissues certificates, so that step belongs to `certificates`."""

import re
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council
from accounts.audit import audit
from accounts.calendar import today
from accounts.errors import Refusal
from accounts.models import User
from rules.catalogue import RULES
from rules.core.edition_files import read_constants
from rules.core.editions import Edition
from rules.core.rule import Rule
from rules.models import DraftEdition
from rules.office import editions_of


def earliest_season(rule: Rule) -> int:
    """The first that begins after the notice that the rule asks for."""
    if not rule.policy.notice_years:
        return today().year
    return (today() - timedelta(days=1)).year + 1 + rule.policy.notice_years


def check_heading(rule: str, name: str, first_season: int) -> None:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,29}", name):
        raise Refusal(_("Use letters, digits and hyphens only, like 2027 or 2027-b."), "name")
    if name.lower() in (edition.name.lower() for edition in editions_of(RULES[rule])):
        raise Refusal(_("A published edition has this name. Choose another."), "name")
    if first_season < today().year:
        raise Refusal(_("An edition cannot start in a past season."), "first_season")
    if first_season < (earliest := earliest_season(RULES[rule])):
        text = _("This rule needs a year’s notice of any change, so the earliest season is %(year)s.")
        raise Refusal(text % {"year": earliest}, "first_season")


def draft_lock(draft: DraftEdition) -> DraftEdition:
    locked = DraftEdition.objects.select_for_update().filter(pk=draft.pk).first()
    if locked is None:
        raise Refusal(_("This draft has already been published or deleted."))
    return locked


@transaction.atomic
def edition_draft(*, actor: User, base: Edition, name: str, first_season: int) -> DraftEdition:
    require_council(actor)
    check_heading(base.rule, name, first_season)
    audit(actor, gettext_noop("Drafted an edition"), f"{RULES[base.rule].prefix} {name}")
    return DraftEdition.objects.create(
        rule=base.rule, name=name, first_season=first_season, constants=dict(base.constants), based_on=base.name
    )


@transaction.atomic
def edition_edit(
    *, actor: User, draft: DraftEdition, name: str, first_season: int, notes: str, constants: Mapping[str, Any]
) -> DraftEdition:
    require_council(actor)
    draft = draft_lock(draft)
    check_heading(draft.rule, name, first_season)
    draft.constants = read_constants(RULES[draft.rule], constants)
    draft.name, draft.first_season, draft.notes = name, first_season, notes
    draft.revision += 1
    draft.save()
    audit(actor, gettext_noop("Edited a draft edition"), f"{RULES[draft.rule].prefix} {name}")
    return draft


@transaction.atomic
def edition_discard(*, actor: User, draft: DraftEdition) -> None:
    require_council(actor)
    draft_lock(draft).delete()
    audit(actor, gettext_noop("Deleted a draft edition"), f"{RULES[draft.rule].prefix} {draft.name}")
