"""Which falls still ask something of a declaration."""

from datetime import date

import pytest

from accounts.calendar import start_of, today
from boats.models import Declaration
from certificates.falls.outstanding import declares, outstanding
from certificates.models import Fall
from certificates.submitting import alteration_report
from jauge.demo.cast import declare, validate
from tests.support.cases import ketch, sloop
from tests.support.moves import JCH, invalidate
from tests.support.office import change

pytestmark = pytest.mark.usefixtures("clock", "every_rule")


def test_a_fall_is_outstanding_until_her_next_certificate(certificate, owner, member):
    invalidate(member, certificate)
    uncertified = declare(owner, sloop())
    assert outstanding(uncertified.boat_id, JCH) == []
    alteration_report(actor=owner, ownership=uncertified.ownership, rule=JCH, altered_on=today(), reason="A boom")
    hers, others = Fall.objects.order_by("pk")
    assert [outstanding(held.boat_id, JCH) for held in (certificate, uncertified)] == [[hers], [others]]
    validate(member, change(owner, certificate))
    assert outstanding(certificate.boat_id, JCH) == []


@pytest.mark.parametrize(
    ("measured_on", "is_known", "is_declared"),
    [
        ("2026-06-11", False, True),
        ("2026-06-09", True, False),
        ("2026-06-10", False, False),
        ("2026-06-10", True, True),
    ],
)
def test_a_measurement_declares_an_alteration_by_its_day(measured_on, is_known, is_declared):
    alteration = Fall(pk=1, effective_at=start_of(date(2026, 6, 10)))
    declaration = Declaration(rule_key="off_soundings", base_id=1, falls_known=[1] * is_known)
    assert declares(declaration, {"measured_on": measured_on}, alteration) == is_declared


@pytest.mark.parametrize(
    ("base", "work", "beam", "is_declared"),
    [(1, "done", 3.2, True), (1, "none", 3.2, False), (None, "", 3.2, True), (1, "done", 3.1, False)],
)
def test_an_owner_declares_it_by_new_figures_given_as_done(base, work, beam, is_declared):
    alteration = Fall(pk=1, effective_at=start_of(date(2026, 6, 10)), outdated={"jch": [ketch()]})
    declaration = Declaration(rule_key="jch", base_id=base, work=work, falls_known=[1])
    assert declares(declaration, ketch(bh=beam), alteration) == is_declared
