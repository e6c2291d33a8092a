"""One press on the finish line. `static/js/finish-line.js` sends its buttons' own fields, with a key and a moment."""

import re
from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.access import UserRequest
from accounts.calendar import as_moment, as_number
from accounts.errors import Refusal
from regattas.course import spelt
from regattas.models import Entrant, Race
from regattas.timing import stamps
from regattas.timing.finishes import finish_set


def _as_moment(number: str) -> datetime:
    if not re.fullmatch(r"\d{1,13}", number, re.ASCII):
        raise Refusal(_("Choose one of the times that have no boat."))
    return as_moment(int(number))


def _clash(entrant: Entrant, typed: str) -> Refusal:
    text = _("%(boat)s has another time from someone else. Yours, %(time)s, is kept beside it on the times page.")
    return Refusal(text % {"boat": entrant, "time": typed or "—"})


def _not_stored(refusal: Refusal, typed: str) -> Refusal:
    """The time is in its words, so that it can be copied."""
    return Refusal(f"{refusal} ({typed})")


class Press:
    def __init__(self, request: UserRequest, race: Race) -> None:
        self.sent = {name: request.POST.get(name, "").replace("\0", "")[:40] for name in request.POST}
        self.actor, self.race, self.key = request.user, race, self.sent.get("key", "")
        self.pressed = self.sent.get("boat") or self.sent.get("undo", "")
        self.seen = self.sent.get(f"seen_{self.pressed}", "")

    def apply(self, is_sure: bool) -> None:
        sent, actor, race, key = self.sent, self.actor, self.race, self.key
        if "now" in sent:
            self._keep(self._moment())
        elif "discard" in sent:
            stamps.spare_time_discard(actor=actor, race=race, at=_as_moment(sent.get("spare", "")), is_sure=is_sure)
        elif "undo" in sent or sent.get("typed") == "":
            seen = self._moment() if "at" in sent else self.seen
            stamps.finish_undo(actor=actor, race=race, entrant=self._entrant(), seen=seen, key=key, is_sure=is_sure)
        elif "boat" in sent and sent.get("spare"):
            at = _as_moment(sent["spare"])
            stamps.spare_time_give(actor=actor, race=race, entrant=self._entrant(), at=at, key=key)
        elif "boat" in sent and "typed" in sent:
            self._take_typed(sent["typed"])
        elif "boat" in sent:
            self._stamp(self._moment())

    def apply_from_phone(self) -> None:
        """A press that waited says who made it, since it may come under another organiser's login."""
        try:
            self.apply(is_sure="sure" in self.sent)
        except stamps.AnothersTime as refusal:
            was_her_own_time = self.sent.get("by") == str(refusal.taker.pk)
            if refusal.has_marks or not was_her_own_time:
                raise
            self.apply(is_sure=True)

    def _moment(self) -> datetime:
        """A phone says its own; a page with no script takes ours."""
        return _as_moment(self.sent.get("at", str(as_number(timezone.now()))))

    def _entrant(self) -> Entrant:
        for line in self.race.regatta.entrants.all():
            if str(line.pk) == self.pressed and self.race.fleet in ("", line.fleet):
                return line
        raise Refusal(_("This boat is no longer in the race."))

    def _keep(self, at: datetime) -> None:
        try:
            stamps.spare_time_add(actor=self.actor, race=self.race, at=at)
        except Refusal as refusal:
            raise _not_stored(refusal, spelt(self.race, at)) from refusal

    def _stamp(self, at: datetime) -> None:
        typed = spelt(self.race, at)
        try:
            entrant = self._entrant()
            is_applied = stamps.finish_stamp(
                actor=self.actor, race=self.race, entrant=entrant, at=at, seen=self.seen, key=self.key
            )
        except Refusal as refusal:
            self._keep(at)
            kept = _("%(time)s is kept, with no boat.") % {"time": typed}
            raise Refusal(f"{refusal} {kept}") from refusal
        if not is_applied:
            raise _clash(entrant, typed)

    def _take_typed(self, typed: str) -> None:
        """Released, and phones may still hold such presses. They left out the day only if it was the start's."""
        if self.race.start is None:
            raise _not_stored(Refusal(_("Give the time of the start first.")), typed)
        if self.race.days_later and re.fullmatch(r"\d\d:\d\d:\d\d", typed):
            typed = f"{self.race.day} {typed}"
        try:
            entrant = self._entrant()
            is_applied = finish_set(
                actor=self.actor, race=self.race, entrant=entrant, typed=typed, seen=self.seen, key=self.key
            )
        except Refusal as refusal:
            raise _not_stored(refusal, typed) from refusal
        if not is_applied:
            raise _clash(entrant, typed)
