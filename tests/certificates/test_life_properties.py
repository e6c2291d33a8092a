"""Random sequences of all that can happen to a small fleet, over years."""

import contextlib
from collections import Counter
from datetime import UTC, datetime, timedelta
from itertools import combinations

import time_machine
from django.db import transaction
from django.utils import timezone
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from accounts.calendar import start_of, today
from accounts.errors import Refusal
from boats.declarations import declaration_withdraw, open_declaration
from boats.ownership import invitation_accept
from certificates import register
from certificates.amending import certificate_invalidate
from certificates.documents.pdfs import certificate_pdf
from certificates.issuing import current_certificate
from certificates.models import Certificate, Ending, Entry, SignedPdf
from certificates.reviewing import declaration_validate, review_of
from certificates.sales import sale_record
from certificates.submitting import work_confirm
from jauge import jobs
from tests.support import office
from tests.support.cases import sloop

BOAT, DAYS_AGO = st.integers(0, 1), st.sampled_from([0, 0, 3, 150])
reached = Counter()


class Fleet(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.stack = contextlib.ExitStack()
        self.stack.enter_context(transaction.atomic())
        self.time = self.stack.enter_context(time_machine.travel(datetime(2026, 6, 10, 10, tzinfo=UTC), tick=False))
        self.member = office.person("member", is_council=True)
        self.owners = [office.person("first"), office.person("second")]
        self.firsts = [office.certify(owner, self.member, sloop()) for owner in self.owners]
        self.rows, self.pdfs, self.answers = {}, {}, {}

    def teardown(self):
        reached.update(Certificate.objects.values_list("reason", flat=True))
        reached.update(Ending.objects.values_list("cause", flat=True))
        transaction.set_rollback(True)
        self.stack.close()

    def state(self, boat):
        first = self.firsts[boat]
        ownership = first.boat.current_ownership()
        return ownership, current_certificate(first.boat_id, first.rule), open_declaration(ownership, first.rule)

    @contextlib.contextmanager
    def may_be_refused(self):
        self.time.shift(60)
        try:
            yield
        except Refusal as refusal:
            reached["third change"] += "all her minor" in str(refusal)

    @rule(
        boat=BOAT,
        year=st.integers(1990, 2026),
        work=st.sampled_from(["done", "planned", "none"]),
        ago=DAYS_AGO,
        at_once=st.booleans(),
    )
    def declare(self, boat, year, work, ago, at_once):
        ownership, current, pending = self.state(boat)
        if pending:
            declaration_withdraw(actor=ownership.owner, declaration=pending)
        with self.may_be_refused():
            office.change(ownership.owner, current, work, today() - timedelta(ago), mast_change_year=year)
        if at_once:
            self.validate(boat)

    @rule(boat=BOAT, times=st.integers(1, 3))
    def change_often(self, boat, times):
        for step in range(times):
            self.declare(boat, 1990 + (len(self.rows) + step) % 30, "none", 0, at_once=True)

    @rule(boat=BOAT)
    def validate(self, boat):
        ownership, _current, pending = self.state(boat)
        with self.may_be_refused():
            if pending and pending.status == "approved":
                work_confirm(actor=ownership.owner, declaration=pending, altered_on=today())
            elif pending:
                declaration_validate(actor=self.member, declaration=pending, seen=review_of(pending).seen)

    @rule(boat=BOAT, ago=DAYS_AGO)
    def sell(self, boat, ago):
        ownership = self.state(boat)[0]
        buyer = next(person for person in self.owners if person != ownership.owner)
        with self.may_be_refused():
            bought = sale_record(
                actor=ownership.owner, ownership=ownership, sold_on=today() - timedelta(ago), email=buyer.email
            )
            invitation_accept(actor=buyer, ownership=bought)

    @rule(boat=BOAT, ago=DAYS_AGO)
    def invalidate(self, boat, ago):
        with self.may_be_refused():
            certificate_invalidate(
                actor=self.member, certificate=self.state(boat)[1], reason="Test", since=today() - timedelta(ago)
            )

    @rule(days=st.sampled_from([1, 30, 120, 365]), times=st.integers(1, 5), job_runs=st.booleans())
    def time_passes(self, days, times, job_runs):
        for _ in range(times):
            day = today()
            self.time.shift(timedelta(days=days))
            self.answers[day] = (self.valid_on(day), timezone.now())
            if job_runs:
                jobs.daily()

    def valid_on(self, day):
        return set(register.search(on=day).values_list("pk", flat=True))

    @invariant()
    def never_two_valid_certificates(self):
        for a, b in combinations(Entry.objects.all(), 2):
            assert a.boat_id != b.boat_id or max(a.starts_at, b.starts_at) >= min(a.ends_at, b.ends_at)

    @invariant()
    def never_three_minor_changes_or_a_fourth_renewal(self):
        issued = Certificate.objects.order_by("pk")
        minor = Counter((c.boat_id, timezone.localtime(c.issued_at).year) for c in issued if c.reason == "minor")
        renewals = Counter(c.declaration_id for c in issued if c.reason == "renewal")
        assert max(minor.values(), default=0) <= 2
        assert max(renewals.values(), default=0) <= 3
        reached["third renewal"] += 3 in renewals.values()

    @invariant()
    def what_was_issued_never_changes(self):
        if not self.pdfs:
            certificate_pdf(self.firsts[0])
        for seen, now in (
            (self.rows, Certificate.objects.values()),
            (self.pdfs, SignedPdf.objects.values("id", "sha256", "content")),
        ):
            rows = {row["id"]: row for row in now}
            assert {pk: rows.get(pk) for pk in seen} == seen
            seen.update(rows)

    @invariant()
    def the_past_changes_only_by_an_earlier_invalidation(self):
        for day, (answer, asked_at) in list(self.answers.items())[-8:]:
            since = Ending.objects.exclude(cause="superseded").filter(
                recorded_at__gte=asked_at, effective_at__lt=start_of(day + timedelta(1))
            )
            assert self.valid_on(day) == answer - set(since.values_list("certificate", flat=True))


def test_the_register_holds_through_any_life(clock, signing_key):
    run_state_machine_as_test(Fleet, settings=settings(max_examples=25, stateful_step_count=20))
    expected = {"minor", "renewal", "sale", "alteration", "non_compliance", "third change", "third renewal"}
    assert expected <= {event for event, count in reached.items() if count}
