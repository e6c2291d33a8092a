"""Runs inside the office of releases/0.1.0-under-way.jauge, where each boat is named for what had happened to her."""

from datetime import UTC, datetime

import time_machine

from accounts.calendar import today
from accounts.models import User
from boats.models import OPEN, Boat, Declaration
from boats.ownership import ownerships_of
from certificates.falls.undoing import fall_withdraw
from certificates.models import Fall
from certificates.reviewing import review_of
from certificates.submitting import work_confirm
from jauge.demo.cast import validate
from measurers.models import Visit


@time_machine.travel(datetime(2026, 12, 22, tzinfo=UTC))
def carry_on():
    owner, member, skipper = (User.objects.get(email__startswith=name) for name in ("owner", "member", "skipper"))

    def waiting(name):
        return Declaration.objects.get(boat__name=name, status__in=OPEN)

    def withdrawn(name):
        fall = Fall.objects.get(boat__name=name, cause="non_compliance")
        fall_withdraw(actor=member, fall=fall, reason="A mistake")
        return fall.ownership.owner.email, fall.boat.entries.get(is_current=True).standing

    corrected, classed = (validate(member, waiting(name)) for name in ("Corrected", "Classed"))
    return {
        "Corrected": [corrected.reason, corrected.data["bh"]],
        "Classed": [classed.reason, classed.data["performance_class"]],
        "Approved": work_confirm(actor=owner, declaration=waiting("Approved"), altered_on=today()).reason,
        "Declared": validate(member, waiting("Declared")).reason,
        "Reported": review_of(waiting("Reported")).obstacle[:14],
        "Sold": withdrawn("Sold")[1],
        "Inspected": withdrawn("Inspected"),
        "Twice": [Boat.objects.get(name="Twice").sail_number, Visit.objects.get(is_open=True).purpose],
        "represented": [ownership.boat.name for ownership in ownerships_of(skipper)],
    }
