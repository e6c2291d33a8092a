"""The actions of the council's desk and of its files, for `Play`."""

from django.utils import timezone

from accounts.calendar import today
from accounts.errors import Refusal
from accounts.people import council_remove
from boats.acting.co_owners import co_owner_remove, co_owner_save
from boats.attachments import attachment_add, attachment_remove
from boats.letters.telling import reachable
from boats.models import Declaration, Ownership
from boats.ownership import boat_create
from boats.representatives import representative_resign
from boats.thread.posting import post_write
from certificates import seasons
from certificates.desk.story import note_write
from certificates.desk.tidying import boat_remove, boats_merge
from certificates.desk.writing import owners_write
from certificates.submitting import alteration_report
from jauge.demo.cast import declare, validate
from rules.catalogue import RULES
from tests.histories.model import ALL_RULES, midnight
from tests.support import moves, office
from tests.support.cases import sloop
from tests.support.moves import WORD

WEIGHTS = {
    "merge": 0.5, "merge_fallen": 1, "remove_boat": 0.2, "send_file": 2, "send_file_again": 2, "validate_file": 3,
    "invite_file": 1, "add_owner": 0.7, "remove_owner": 0.4, "write": 1.5, "attach": 0.4, "detach": 0.3, "resign": 1,
    "leave_council": 0.4, "open_season": 0.5,
}  # fmt: skip


class Desk:
    def merge(self):
        double = declare(self.some(self.owners), sloop()).boat
        boats_merge(actor=self.someone(self.members), kept=self.boat, double=double, reason="Declared twice")

    def merge_fallen(self):
        """Her owner has declared her again, and that record has fallen. All at one instant, so it is never valid."""
        owner, rule = self.some(filter(None, [self.ownership.owner])), RULES["jch"]
        double = validate(self.chair, declare(owner, sloop()))
        if self.dice.random() < 0.5:
            terms = {"rule": rule, "altered_on": today(), "reason": self.secret()}
            alteration_report(actor=owner, ownership=double.declaration.ownership, **terms)
            fall = ("alteration", midnight(today()), ALL_RULES)
        else:
            moves.invalidate(self.chair, double)
            fall = ("non_compliance", timezone.now(), {"jch"})
        boats_merge(actor=self.someone(self.members), kept=self.boat, double=double.boat, reason="Declared twice")
        self.happened(*fall)

    def remove_boat(self):
        trial = boat_create(actor=self.chair, owner=None, name="Trial").boat
        boat_remove(actor=self.someone(self.members), boat=trial, reason="A trial")

    def take_in(self, row):
        if not self.boat.certificates.filter(rule_key="jch").exists():
            raise Refusal("The row would be another boat.")
        file = moves.update(self.someone(self.members), row)
        assert file.stage == "imported"
        self.files.append((row, file))

    def send_file(self):
        row = {"boat_id": str(self.boat.pk), "name": self.boat.name}
        row |= self.some([{"club": f"Club {self.step}"}, {"propeller": self.some(["none", "folding", "other"])}])
        if self.ownership.email in [person.email for person in reachable(self.ownership)]:
            row |= {"owner_email": self.ownership.email, "owner_telephone": self.secret()}
        self.take_in(row)

    def send_file_again(self):
        """Only a row that the office has heard: one that met a declaration under way is still news."""
        row = self.some(row for row, file in self.files if "under way" not in str(file.rows.get().notes))
        before = Declaration.objects.count(), list(Ownership.objects.order_by("pk").values())
        self.take_in(row)
        after = Declaration.objects.count(), list(Ownership.objects.order_by("pk").values())
        assert after == before, (row, self.files[-1][1].rows.values("before", "update", "notes").get())

    def validate_file(self):
        waiting = self.declaration("submitted")
        file = self.some(file for _row, file in self.files if file.rows.filter(declaration=waiting))
        moves.validate_all(self.someone(self.members), file, with_twins=True, with_disagreements=True)
        # Nobody has read its review, so it names no fall.
        self.decided[waiting.pk] = (waiting.submitted, set())

    def invite_file(self):
        moves.invite(self.someone(self.members), self.some(self.files)[1])

    def add_owner(self):
        contact = {"name": f"Owner {self.step}", "email": self.some(["", self.some(self.owners).email])}
        co_owner_save(actor=self.someone(self.members), ownership=self.ownership, word=WORD, language="en", **contact)

    def remove_owner(self):
        co_owner_remove(actor=self.someone(self.members), co_owner=self.some(self.ownership.co_owners.all()), word=WORD)

    def write(self):
        actor, ownership = self.someone(self.members), self.ownership
        note_write(actor=actor, boat=self.boat, text=self.secret())
        post_write(actor=actor, ownership=ownership, text=self.secret())
        owners_write(actor=actor, ownerships=[ownership], texts={"en": ("News", self.secret())}, topic=str(self.step))

    def attach(self):
        file = office.picture(name=f"{self.secret()}.jpg")
        attachment_add(actor=self.some(self.ownership.people()), ownership=self.ownership, kind="plan", file=file)

    def detach(self):
        attachment_remove(
            actor=self.some(self.ownership.people()), attachment=self.some(self.ownership.attachments.all())
        )

    def resign(self):
        actor = self.someone(filter(None, [self.ownership.representative]))
        representative_resign(actor=actor, ownership=self.ownership)

    def leave_council(self):
        """Whom the office can reach does not depend on who sits."""
        leaver, before = self.members[1], [person.email for person in reachable(self.ownership)]
        council_remove(actor=self.chair, user=leaver)
        leaver.refresh_from_db()
        self.members[1] = self.newcomer(is_council=True)
        self.former.append(leaver)
        assert [person.email for person in reachable(self.ownership)] == before

    def open_season(self):
        seasons.season_open(actor=self.someone(self.members), year=today().year)
        seasons.season_renew()
