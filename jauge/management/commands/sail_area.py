import json
from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from jauge.management import base
from rules import sail_area
from rules.core.messages import Invalid
from rules.files.json_text import read_value
from rules.files.text import decode


class Command(base.Command):
    help = "Total a sail-area worksheet. Needs no office."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help='JSON: {"parts": [...]}')
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            total = sail_area.total(read_value(decode(base.read_file(options["file"]))))
        except Invalid as invalid:
            if options["json"]:
                errors = [{"field": p.field, "message": str(p.message), "part": p.sail} for p in invalid.problems]
                self.stdout.write(json.dumps({"errors": errors}))
            lines = (
                ("" if p.sail is None else f"part {p.sail + 1}, ") + f"{p.field}: {p.message}" for p in invalid.problems
            )
            raise CommandError("\n".join(lines)) from invalid
        if options["json"]:
            self.stdout.write(json.dumps(total.to_json()))
            return
        for part in total.parts:
            name = part.values.get("label", part.kind.label)
            self.stdout.write(f"{name:<42}{part.area:>10.3f}  {part.note or part.kind.formula} ({part.kind.clause})")
        self.stdout.write(f"{'Total':<42}{total.area:>10.3f}  {total.unit}²")
