from typing import Any

from django.core.management import CommandError

from jauge.management import base
from jauge.upkeep import trials


class Command(base.Command):
    help = "Try the database, storage, mail, key, fonts, public address and backups, and say how to mend each."

    def handle(self, *args: Any, **options: Any) -> None:
        failed = []
        for trial, remedy in trials.TRIALS.items():
            try:
                if trial in (trials.storage, trials.key) and "database" in failed:
                    self.stdout.write(f"-     {trial.__name__}: not tried, for want of an office")
                    continue
                self.stdout.write(f"ok    {trial.__name__}: {trial()}")
            except Exception as error:
                failed.append(trial.__name__)
                self.stdout.write(
                    f"FAIL  {trial.__name__}: {' '.join(str(error).split()) or repr(error)}\n      {remedy}"
                )
        if failed:
            raise CommandError(f"To mend: {', '.join(failed)}.")
