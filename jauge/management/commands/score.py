import json
from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from jauge.management import base
from rules.core.messages import BadValue, printable
from rules.files.json_text import read_value
from rules.files.text import decode
from rules.scoring.files import series_standings
from rules.scoring.series import Score


def _shown(score: Score) -> str:
    if score.is_abandoned:
        return "-"
    text = f"{float(score.points):g} {score.code}".strip()
    return f"({text})" if score.is_dropped else text


class Command(base.Command):
    help = "Score a series of races by the low-point system. Needs no office."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help='JSON: {"discards", "absent_points", "boats", "races"}')
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            ranked = series_standings(read_value(decode(base.read_file(options["file"]))))
        except BadValue as fault:
            if options["json"]:
                self.stdout.write(json.dumps({"errors": [{"message": str(fault.message)}]}))
            raise CommandError(printable(str(fault.message))) from fault
        if options["json"]:
            rows = [
                {
                    "boat": row.boat,
                    "rank": row.rank,
                    "total": float(row.total),
                    "net": float(row.net),
                    "points": [None if score.is_abandoned else float(score.points) for score in row.scores],
                    "codes": [score.code for score in row.scores],
                    "dropped": [score.is_dropped for score in row.scores],
                }
                for row in ranked
            ]
            self.stdout.write(json.dumps({"standings": rows}))
            return
        for row in ranked:
            races = "".join(f"{_shown(score):>11}" for score in row.scores)
            self.stdout.write(
                printable(f"{row.rank:>3}  {row.boat:<28}{races}  total {float(row.total):g}, net {float(row.net):g}")
            )
