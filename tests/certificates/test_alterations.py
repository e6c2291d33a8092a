"""What an alteration records, and which certificates it ends."""

from datetime import date

import pytest

from accounts.calendar import today
from boats.declarations import declaration_reopen, declaration_withdraw
from boats.models import Declaration
from certificates import register
from certificates.falls.alterations import alteration_record
from certificates.models import Fall
from jauge.demo.cast import submit, validate
from tests.support.moves import JCH, also_under, fresh, report_altered, sell
from tests.support.office import change, entry
from tests.support.traces import refused

pytestmark = pytest.mark.usefixtures("clock", "every_rule")


def test_a_day_that_cannot_be_right_is_refused_on_its_field(certificate, owner):
    for day, words in ((date(2026, 6, 11), "future"), (date(2026, 6, 9), "first declared, on 10 June")):
        with refused(words, "altered_on"):
            report_altered(owner, certificate, on=day)


def test_the_earliest_day_is_that_of_her_owner_s_first_validated_declaration(
    certificate, owner, member, outsider, clock
):
    clock("2026-07-01 10:00")
    sell(owner, certificate, outsider)
    declaration_withdraw(actor=outsider, declaration=change(outsider, certificate))
    with refused("first declared, on 10 June", "altered_on"):
        report_altered(outsider, certificate, on=date(2026, 6, 9))
    clock("2026-08-01 10:00")
    validate(member, change(outsider, certificate))
    with refused("first declared, on 1 August", "altered_on"):
        report_altered(outsider, certificate, on=date(2026, 7, 20))


@pytest.mark.parametrize(("work", "is_outdated"), [("none", True), ("planned", False)])
def test_a_report_outdates_her_certified_and_her_waiting_figures(certificate, owner, work, is_outdated):
    waiting = change(owner, certificate, work=work, propeller="none")
    fall = alteration_record(actor=owner, ownership=waiting.ownership, rules=[JCH], altered_on=today(), reason="A boom")
    assert fall.outdated == {"jch": [certificate.data] + [waiting.submitted] * is_outdated}
    assert (fall.reason, fall.declarations) == ("A boom", [])


def test_a_declaration_does_not_outdate_itself(certificate, owner):
    declared = change(owner, certificate, work="none", propeller="none")
    declaration_reopen(actor=owner, declaration=declared)
    submit(owner, fresh(declared), work="done", altered_on=today())
    assert Fall.objects.values_list("outdated", "declarations").get() == (
        {"jch": [certificate.data]},
        [str(declared.pk)],
    )


def test_a_measurement_made_since_stands(certificate, owner, member, measurer, clock):
    clock("2026-07-01 10:00")
    since = validate(member, also_under("off_soundings", certificate, owner, member, measurer))
    report_altered(owner, certificate, on=date(2026, 6, 30))
    assert (entry(certificate).is_valid, entry(since).is_valid) == (False, True)


@pytest.mark.parametrize(
    ("changes", "rules"), [({"winches": False}, ["jch"]), ({"propeller": "none"}, ["jch", "off_soundings"])]
)
def test_declared_work_ends_the_rules_that_measure_it(certificate, owner, member, measurer, changes, rules):
    for key in ("sns15", "off_soundings"):
        validate(member, also_under(key, certificate, owner, member, measurer))
    change(owner, certificate, **changes)
    assert Fall.objects.get().standing_rules == rules


def test_work_that_is_sent_again_is_recorded_again_only_if_it_differs(certificate, owner, member, measurer, clock):
    validate(member, also_under("sns15", certificate, owner, member, measurer))
    clock("2026-07-02 10:00")
    declared = change(owner, certificate, propeller="none")
    for day, changes, falls in ((2, {}, 1), (1, {}, 2), (1, {"mast_change_year": 2026}, 3)):
        declaration_reopen(actor=owner, declaration=declared)
        Declaration.objects.filter(pk=declared.pk).update(draft={**declared.draft, **changes})
        submit(owner, fresh(declared), work="done", altered_on=date(2026, 7, day))
        assert Fall.objects.count() == falls
    assert not register.search().exists()
