"""Everything that anyone can do to a boat, chosen at random, in any order, and often by the wrong person."""

import random
from collections import Counter
from datetime import date, timedelta
from functools import partialmethod

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from accounts.calendar import today
from accounts.errors import Refusal
from accounts.people import measurer_revoke
from boats.acting.instructions import contact_correct
from boats.declarations import declaration_reopen, declaration_withdraw
from boats.letters.telling import reachable
from boats.models import OPEN, Boat, Declaration
from boats.ownership import claim_open, invitation_accept, invitation_resend, representative_name
from certificates import previews
from certificates.amending import certificate_correct, certificate_invalidate
from certificates.desk.tidying import draft_remove
from certificates.falls.undoing import appeal_open, appeal_refuse, fall_withdraw
from certificates.models import Fall
from certificates.reviewing import (
    change_reclassify,
    declaration_adjust,
    declaration_mend,
    declaration_refuse,
    declaration_return,
    declaration_validate,
    review_of,
)
from certificates.sales import claim_decide, sale_record
from certificates.seasons import editions_reissue
from certificates.submitting import alteration_report, declaration_begin, work_confirm
from jauge import jobs
from jauge.demo.cast import declare, submit
from jauge.demo.measured import fill_in_and_sign, record_the_councils_values
from jauge.privacy import account_delete
from measurers import rulings, visits
from rules.catalogue import RULES
from rules.drafting import edition_draft
from tests.histories import desk
from tests.histories.model import ALL_RULES, MEASURED_BY, Model, Paper, midnight
from tests.support import office
from tests.support.cases import measured_boat, sloop
from tests.support.moves import WORD, bring_in, decide

JCH = RULES["jch"]
WEIGHTS = {
    "declare": 8, "validate": 12, "read_review": 2, "send_back": 1, "refuse": 1, "adjust": 2, "reclassify": 1,
    "reopen": 1, "withdraw": 2, "confirm_work": 5, "report": 2, "sell": 2, "accept": 5, "claim": 1, "decide_claim": 2,
    "represent": 1, "invalidate": 2, "correct": 4, "measure": 6, "inspect": 2, "rule": 3, "appeal": 1, "undo": 6,
    "leave": 1, "end_term": 0.3, "publish": 0.3, "wait": 5,
    "declare_on_word": 2, "report_on_word": 0.7, "sell_on_word": 0.7, "move_address": 0.5, "remove_draft": 0.7,
    "mend": 1, "reply": 1, "refuse_appeal": 0.7, **desk.WEIGHTS,
}  # fmt: skip


class Play(desk.Desk):
    def __init__(self, seed, travel):
        self.dice, self.travel, self.model, self.reached = random.Random(seed), travel, Model(), Counter()
        self.made, self.readers, self.shown, self.decided = 0, {}, {}, {}
        self.opening, self.files, self.former = WEIGHTS, [], []
        self.chair = office.person("chair", is_council=True)
        self.members = [self.chair, self.newcomer(is_council=True)]
        self.measurers = [office.appoint(self.chair, self.newcomer()), office.appoint(self.chair, self.members[1])]
        self.owners = [self.newcomer() for _ in range(3)]
        if self.dice.random() < 0.3:
            bring_in(self.chair, sloop(owner_email=self.owners[0].email))
            if self.dice.random() < 0.5:
                decide(declaration_return, self.chair)
                self.opening = {"mend": 2, "accept": 1}
        else:
            declare(self.owners[0], sloop())
        self.boat = Boat.objects.get()

    def newcomer(self, **more):
        self.made += 1
        return office.person(f"person{self.made}", **more)

    @property
    def ownership(self):
        return self.boat.current_ownership()

    def some(self, things):
        things = list(things)
        if not things:
            raise Refusal("There is nothing to act on.")
        return self.dice.choice(things)

    def everyone(self):
        return self.members + self.measurers + self.owners + self.former

    def someone(self, fitting):
        """Mostly one who may, and sometimes anyone at all."""
        fitting = list(fitting)
        self.actor = self.some(fitting if self.dice.random() < 0.9 else self.everyone())
        self.is_intruder |= self.actor not in fitting
        return self.actor

    def day(self):
        return today() - timedelta(self.dice.choice([0, 0, 0, 1, 3, 40, 400, 3650]))

    def secret(self, ownership=None):
        return f"secret-{(ownership or self.ownership).pk}-"

    def declaration(self, *statuses):
        return self.some(self.boat.declarations.filter(status__in=statuses).order_by("rule_key"))

    def certificate(self):
        return self.some(self.boat.certificates.filter(entry__is_current=True).order_by("pk"))

    def happened(self, cause, at, rules):
        self.model.happens(Fall.objects.latest("pk").pk, cause, at, rules)

    def altered(self, day, rules):
        """Only the council can reach back before the last sale."""
        since = self.ownership.since if self.actor in self.ownership.people() else None
        self.happened("alteration", midnight(max(day, since or day)), rules)

    def work_was_done(self, declaration, day, falls_before):
        declaration.refresh_from_db()
        if Fall.objects.count() > falls_before:
            given = {**(self.given or self.model.latest("jch").data), **declaration.council_values}
            changed = [key for key in MEASURED_BY if given.get(key) != declaration.submitted.get(key)]
            self.altered(day, {"jch"}.union(*map(MEASURED_BY.get, changed)))

    def measurers_values(self, declaration):
        latest = self.model.latest("jch")
        upheld = self.boat.falls.filter(ownership=self.ownership, pk__in=self.model.against(latest) if latest else [])
        return declaration.measured or next((f.measured for f in upheld.order_by("-pk") if f.measured), None)

    def declare(self, word=None):
        actor, year = self.someone(self.members if word else self.ownership.people()), today().year
        declaration = declaration_begin(actor=actor, ownership=self.ownership, rule=JCH, word=word)
        if declaration.is_with_measurer:
            raise Refusal("A measurer has it.")
        changes = self.some([
            {}, {"name": f"Name {self.dice.randrange(99)}"}, {"propeller": self.some(["none", "folding", "other"])},
            {"winches": self.dice.random() < 0.5}, {"mast_change_year": year + self.dice.randrange(-9, 2)},
            {"te": self.dice.randrange(110, 130) / 100, **dict.fromkeys(JCH.policy.major_change_keys, year)},
        ])  # fmt: skip
        Declaration.objects.filter(pk=declaration.pk).update(draft={**sloop(), **declaration.draft, **changes})
        declaration.refresh_from_db()
        day, falls, self.given = self.day(), Fall.objects.count(), self.measurers_values(declaration)
        submit(actor, declaration, work=self.some(["done", "planned", "none"]), altered_on=day)
        self.work_was_done(declaration, day, falls)

    def confirm_work(self):
        declaration, day, falls = self.declaration("approved"), self.day(), Fall.objects.count()
        self.given = self.measurers_values(declaration)
        work_confirm(actor=self.someone(self.declarers(declaration)), declaration=declaration, altered_on=day)
        self.work_was_done(declaration, day, falls)

    def read_review(self, declaration=None):
        declaration = declaration or self.declaration("submitted")
        review = review_of(declaration)
        self.shown[declaration.pk] = (review.seen, review.now.data, {fall.pk for fall in review.falls})

    def decide(self, service, **terms):
        """From a page that may have been open for a long time."""
        declaration = self.declaration("submitted")
        if declaration.pk not in self.shown or self.dice.random() < 0.8:
            self.read_review(declaration)
        service(actor=self.someone(self.members), declaration=declaration, seen=self.shown[declaration.pk][0], **terms)
        return declaration

    def validate(self):
        declaration = self.decide(declaration_validate)
        self.decided[declaration.pk] = self.shown[declaration.pk][1:]

    def send_back(self):
        self.decide(declaration_return, reason=self.secret())

    def refuse(self):
        self.decide(declaration_refuse, reason=self.secret())

    def adjust(self):
        self.decide(declaration_adjust, values={"performance_class": self.some([2, 3, 4])}, reason=self.secret())

    def reclassify(self):
        self.decide(change_reclassify, values=dict.fromkeys(JCH.policy.major_change_keys, today().year), reason="Why")

    def declarers(self, declaration):
        return self.ownership.people() + (self.members if declaration.instruction_id else [])

    def writers(self, declaration):
        return [*self.declarers(declaration), *filter(None, [declaration.measurer])]

    def reopen(self):
        declaration = self.declaration("submitted", "approved")
        declaration_reopen(actor=self.someone(self.writers(declaration)), declaration=declaration)

    def withdraw(self):
        declaration = self.declaration(*OPEN)
        declaration_withdraw(actor=self.someone(self.writers(declaration) + self.members), declaration=declaration)

    def report(self, word=None):
        day, actor = self.day(), self.someone(self.members if word else self.ownership.people())
        alteration_report(
            actor=actor, ownership=self.ownership, rule=JCH, altered_on=day, reason=self.secret(), word=word
        )
        self.altered(day, ALL_RULES)

    def sell(self, word=None):
        day, actor = self.day(), self.someone(self.members if word else filter(None, [self.ownership.owner]))
        sale_record(actor=actor, ownership=self.ownership, sold_on=day, email=self.some(self.owners).email, word=word)
        self.happened("sale", midnight(day), {"jch", "sns15"})

    declare_on_word, report_on_word, sell_on_word = (partialmethod(act, WORD) for act in (declare, report, sell))

    def move_address(self):
        email = self.some(self.owners).email
        contact_correct(actor=self.someone(self.members), ownership=self.ownership, word=WORD, email=email)

    def remove_draft(self):
        draft_remove(actor=self.someone(self.members), declaration=self.declaration(*OPEN), reason=self.secret())

    def mend(self):
        returned = self.declaration("returned")
        raw, actor = {**returned.draft, "bh": 2.4}, self.someone(self.members)
        declaration_mend(actor=actor, declaration=returned, revision=returned.revision, raw=raw, reason=self.secret())

    def accept(self):
        if self.ownership.invited_at is None or self.dice.random() < 0.2:
            invitation_resend(actor=self.chair, ownership=self.ownership, email=self.some(self.owners).email)
        invited = [person for person in self.owners if person.email == self.ownership.invited_email]
        invitation_accept(actor=self.someone(invited), ownership=self.ownership)

    def claim(self):
        claim_open(actor=self.some(self.owners), boat=self.boat, sold_on=self.some([None, self.day()]), message="Mine")

    def decide_claim(self):
        claim, before = self.some(self.boat.claims.filter(granted=None).order_by("pk")), self.ownership
        granted = self.dice.random() < 0.8
        sales = [k for k, event in self.model.events.items() if event.cause == "sale" and not event.undone]
        claim_decide(actor=self.someone(self.members), claim=claim, granted=granted, reason="Checked")
        if not (granted and claim.sold_on):
            return
        if before.owner == claim.claimant or (before.owner is None and before.since and claim.sold_on <= before.since):
            if before.since and claim.sold_on < before.since and sales:
                self.model.undo(sales[-1], ALL_RULES, Fall.objects.latest("pk").pk, claim.sold_on)
        else:
            self.happened("sale", midnight(claim.sold_on), {"jch", "sns15"})

    def represent(self):
        actor, email = self.someone(filter(None, [self.ownership.owner])), self.some(self.owners).email
        representative_name(actor=actor, ownership=self.ownership, email=self.some([email, ""]))

    def invalidate(self):
        certificate, since = self.certificate(), self.some([None, self.day()])
        certificate_invalidate(
            actor=self.someone(self.members), certificate=certificate, reason=self.secret(), since=since
        )
        self.happened("non_compliance", midnight(since) if since else timezone.now(), {certificate.rule_key})

    def correct(self):
        certificate = self.certificate()
        changes = self.some(
            [
                {"club": f"Club {self.dice.randrange(99)}"},
                {"bh": self.dice.randrange(220, 240) / 100},
                {"propeller": "none"},
            ]
        )
        raw = {**certificate.data, **changes}
        issued = certificate_correct(actor=self.someone(self.members), certificate=certificate, raw=raw, reason="Slip")
        self.decided[issued.number] = (raw, set())
        for pk, (data, falls) in self.decided.items():
            # The member who corrected it saw the new value, so an approval may carry it.
            if pk != issued.number and data.keys() >= certificate.data.keys() - {"club"}:
                followed = {k: v for k, v in changes.items() if data.get(k) == certificate.data.get(k)}
                self.decided[pk] = ({**data, **followed}, falls)

    def measure(self):
        rule, measurer = RULES[self.some(sorted(ALL_RULES))], self.someone(self.measurers)
        visit = visits.open_visits().filter(rule_key=rule.key).first() or visits.visit_ask(
            actor=self.chair, ownership=self.ownership, rule=rule, message="Please", purpose="measure"
        )
        declaration = visits.measurement_start(actor=measurer, visit=visit)
        if rule == JCH:
            Declaration.objects.filter(pk=declaration.pk).update(draft={**sloop(), **declaration.draft, "lwl": 5.5})
            visits.measurement_hand_over(actor=measurer, declaration=declaration)
        elif self.dice.random() < 0.9:
            data = {**measured_boat(rule.key), "name": declaration.draft["name"]}
            signed = fill_in_and_sign(measurer, declaration, data)
            if "construction_certificate" not in signed.submitted:
                record_the_councils_values(self.chair, signed, data)

    def inspect(self):
        certificate = self.certificate()
        key = "bh" if certificate.rule == JCH else "loa"
        typed = {key: str(round(certificate.data[key] * self.some([1, 1.04]), 3))}
        office.inspect(self.someone(self.measurers), certificate, typed)

    def rule(self):
        report, is_upheld = self.some(rulings.awaiting_ruling()), self.dice.random() < 0.8
        inspection, [reading] = report.inspection, report.readings
        reason = self.secret(inspection.ownership)
        rulings.report_rule(actor=self.someone(self.members), report=report, is_upheld=is_upheld, reason=reason)
        latest = self.model.latest(inspection.certificate.rule_key)
        now = latest.data[reading["path"]]
        since = self.boat.certificates.filter(pk__gt=inspection.certificate_id, rule_key=latest.rule)
        declared = {c.declaration for c in since} - {inspection.certificate.declaration}
        is_altered = any((declaration.altered_on or date.min) >= report.inspected_on for declaration in declared)
        is_wrong = now == reading["declared"] or (
            abs(now - reading["measured"]) > reading["tolerance"] + 1e-9 and not is_altered
        )
        if is_upheld and is_wrong and not latest.was_measured_after(report.inspected_on):
            self.happened("non_compliance", timezone.now(), {latest.rule})

    def reply(self):
        report = self.some(rulings.awaiting_ruling())
        ownership = report.inspection.ownership
        rulings.report_reply(actor=self.someone(ownership.people()), report=report, text=self.secret(ownership))

    def refuse_appeal(self):
        fall = self.some(self.boat.falls.filter(appeals__isnull=False, appeals__granted=None).order_by("pk"))
        appeal_refuse(actor=self.someone(self.members), fall=fall, reason="No")

    def appeal(self):
        fall = self.some(self.boat.falls.order_by("pk"))
        actor = self.someone([*self.ownership.people(), *filter(None, [fall.ownership.owner])])
        appeal_open(actor=actor, fall=fall, message="A mistake")

    def undo(self):
        fall = self.some([fall for fall in Fall.objects.order_by("-pk") if fall.stands][:3])
        rules = ALL_RULES if fall.cause == "sale" else self.some([ALL_RULES, ALL_RULES, {"jch"}])
        day = self.some([None, None, self.day()])
        actor, reason = self.someone(self.members), self.secret(fall.ownership.kept)
        fall_withdraw(actor=actor, fall=fall, reason=reason, rule_keys=rules, right_day=day)
        self.model.undo(fall.pk, rules, Fall.objects.latest("pk").pk, day)

    def leave(self):
        leaver = self.some([person for person in self.members + self.measurers + self.owners if person != self.chair])
        account_delete(actor=leaver)
        self.former[:] = [person for person in self.former if person != leaver]
        heir = self.newcomer(is_council=leaver in self.members)
        for people in (self.members, self.measurers, self.owners):
            people[:] = [heir if person == leaver else person for person in people]
        if heir in self.measurers:
            office.appoint(self.chair, heir)

    def end_term(self):
        for term in self.measurers[0].appointments.all():
            measurer_revoke(actor=self.chair, appointment=term)
        self.measurers[0] = office.appoint(self.chair, self.newcomer())

    def publish(self):
        draft = edition_draft(
            actor=self.chair, base=JCH.editions[-1], name=f"e{self.made}-{self.step}", first_season=today().year
        )
        previews.edition_publish(actor=self.chair, draft=draft, revision=1)
        editions_reissue()

    def wait(self):
        self.travel.shift(timedelta(days=self.some([1, 1, 5, 30, 120, 365])))
        for measurer in self.measurers:
            if not measurer.is_measurer:
                office.appoint(self.chair, measurer)
        if self.dice.random() < 0.7:
            jobs.daily()

    def act(self, step):
        weights = WEIGHTS if step else self.opening
        [name] = self.dice.choices(list(weights), list(weights.values()))
        self.step, self.is_intruder = step, False
        self.travel.shift(60)
        try:
            with transaction.atomic():
                getattr(self, name)()
        except (Refusal, PermissionDenied):
            return f"({name})"
        assert not self.is_intruder, name
        self.reached[name] += 1
        readers = self.readers.setdefault(self.ownership.pk, set())
        readers.update([person.email for person in reachable(self.ownership)], self.ownership.co_owners.all())
        return name

    def new_certificates(self):
        """Each with the paper before it."""
        for certificate in self.boat.certificates.order_by("pk")[len(self.model.papers) :]:
            dates = certificate.valid_from, certificate.valid_until
            years = certificate.season, certificate.attested_year
            paper = Paper(certificate.number, certificate.rule_key, *dates, certificate.data, *years)
            if certificate.reason in ("renewal", "reissue"):
                yield certificate, self.model.in_place(paper.rule, paper.starts)
                self.model.carry_on(paper)
            else:
                yield certificate, self.model.latest(paper.rule)
                self.model.papers.append(paper)
