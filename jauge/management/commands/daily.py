from typing import Any

from django.core.management import CommandError

from accounts.calendar import day_of, today
from certificates.models import SeasonNote
from jauge import jobs
from jauge.management import base
from jauge.models import Pulse
from jauge.upkeep import heartbeats
from rules.core.messages import Message


class Command(base.Command):
    help = "Run renewals, reminders and sweeps. Safe at any time, any number of times."

    def handle(self, *args: Any, **options: Any) -> None:
        base.require_office()
        Pulse.beat(heartbeats.DAILY)
        outcomes = jobs.daily()
        self.stdout.write(f"Issued: {outcomes['issued'] + outcomes['late']}. Could not be rated: {outcomes['failed']}.")
        for note in SeasonNote.objects.filter(season=today().year).select_related("certificate__boat").iterator():
            boat = f"{note.certificate.boat} ({note.certificate})"
            if note.problems:
                self.stdout.write(f"  {boat}: {' '.join(str(Message.from_json(p)) for p in note.problems)}")
            elif note.gap_from and note.gap_until and outcomes["late"]:
                self.stdout.write(f"  {boat}: a gap from {day_of(note.gap_from)} to {day_of(note.gap_until)}")
        if not jobs.sweep():
            raise CommandError("Some background work failed. It will be tried again.")
