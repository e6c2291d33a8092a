from collections.abc import Callable
from typing import Any

from django.core.management import CommandError

from jauge.management import base
from jauge.upkeep import trials
from jauge.upkeep.checks import CHECKS, finding_of
from jauge.upkeep.findings import Check

_TRIALS = {trial.__name__: trial for trial in trials.TRIALS}


class Command(base.Command):
    help = "Run the office's checks, try its mail server, fonts and public address, and say how to mend each."

    def handle(self, *args: Any, **options: Any) -> None:
        checks, failed = {check.key: check for check in CHECKS}, []
        for name in _TRIALS | checks:
            has_an_office = "database" not in failed
            if not has_an_office and name in checks:
                self.stdout.write(f"-     {name}: not tried, for want of an office")
            elif not self._passes(name, _TRIALS.get(name), checks.get(name)):
                failed.append(name)
        if failed:
            raise CommandError(f"To mend: {', '.join(failed)}.")

    def _passes(self, name: str, trial: Callable[[], str] | None, check: Check | None) -> bool:
        """A trial takes too long for a page, and says more."""
        seen = ""
        if trial:
            try:
                seen = f": {trial()}"
            except Exception as error:
                self._fail(name, str(error) or type(error).__name__, trials.TRIALS[trial])
                return False
        if check and (finding := finding_of(check)):
            self._fail(name, f"{finding.text} {finding.detail}", finding.remedy)
            return False
        self.stdout.write(f"ok    {name}{seen}")
        return True

    def _fail(self, name: str, wrong: str, remedy: str) -> None:
        self.stdout.write(f"FAIL  {name}: {' '.join(wrong.split())}\n      {remedy}")
