import json
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from certificates.fleet import checking, importing, mapping
from certificates.fleet.rows import changes_of
from certificates.models import FleetFile, FleetRow
from jauge.management import base
from rules.core.messages import Message, printable


class Command(base.Command):
    help = "Bring in a fleet from a spreadsheet, as declarations for the council. All or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="CSV, xlsx, xls or ods")
        parser.add_argument("--dry-run", action="store_true", help="show the preview, and store nothing")
        parser.add_argument("--mapping", metavar="saved|FILE", help="read it as the council has mapped its headings")
        parser.add_argument("--update", action="store_true", help="update the boats that the office already has")

    def _reading(self, source: str | None) -> dict[str, Any]:
        if source is None:
            return {}
        try:
            stored = mapping.saved_reading() if source == "saved" else json.loads(base.read_file(source))
            mapping.reading_from(stored)
        except ValueError as error:
            raise CommandError(f"{source} is not a mapping. The council's import page offers one.") from error
        if not stored:
            raise CommandError("No mapping is saved yet. Send a file on the council's import page first.")
        return dict(stored)

    def handle(self, *args: Any, **options: Any) -> None:
        content = base.read_file(options["file"])
        base.require_office()
        reading, updates = self._reading(options["mapping"]), options["update"]
        if options["dry_run"]:
            left_out: list[Message] = []
            batches = checking.checked_batches(content, left_out, mapping.reading_from(reading), updates=updates)
            self._preview(chain.from_iterable(batches), left_out)
            return
        file = importing.fleet_file_advance(
            importing.fleet_file_receive(
                actor=None, name=Path(options["file"]).name, content=content, reading=reading, updates=updates
            )
        )
        try:
            if file.fault:
                raise CommandError(str(Message.from_json(file.fault)))
            new = self._preview(
                file.rows.order_by("number").defer("data").iterator(), map(Message.from_json, file.left_out)
            )
        except CommandError:
            file.delete()
            raise
        if not new and not file.rows.filter(importing.HAS_CONTACT | importing.HAS_MORE).exists():
            file.delete()
            self.stdout.write("Nothing was added.")
            return
        importing.fleet_import(actor=None, file=file)
        while (file := importing.fleet_file_advance(file)).stage in FleetFile.BUSY:
            self.stderr.write(f"Reached row {file.reached_row}")
        if file.fault:
            raise CommandError(
                f"{Message.from_json(file.fault)} The council can try again at {file.get_absolute_url()}"
            )
        for number, notes in file.rows.exclude(notes=[]).order_by("number").values_list("number", "notes"):
            self.stdout.write(f"Row {number}: {' '.join(str(Message.from_json(note)) for note in notes)}")
        self.stdout.write(
            f"Imported {new}. The council validates them, and invites the owners, at {file.get_absolute_url()}"
        )

    def _preview(self, rows: Iterable[FleetRow], left_out: Iterable[Message]) -> int:
        counts: Counter[str] = Counter()
        for row in rows:
            notes = [(f", column {column}" if column else "", message) for column, message in row.errors or []]
            notes += [(", likely duplicate", row.twin)] if row.twin else []
            notes += [(", old rating differs", row.comparison)] if row.agrees is False else []
            notes += [(", to check", doubt) for doubt in row.doubts or []]
            for where, message in notes:
                self.stdout.write(printable(f"Row {row.number}{where}: {Message.from_json(message)}"))
            for change in changes_of(row):
                line = "Row {number}, {label}: {before} → {after}".format(number=row.number, **change)
                self.stdout.write(
                    printable(line if change["is_taken"] else f"{line} (not taken: the office's is kept)")
                )
            counts.update(["faulty" if row.errors else "known" if row.is_known else "new", f"agrees {row.agrees}"])
        for note in left_out:
            self.stdout.write(str(note))
        self.stdout.write(
            f"New: {counts['new']}. Already here: {counts['known']}. With errors: {counts['faulty']}. "
            f"Old rating agrees: {counts['agrees True']}; differs: {counts['agrees False']}."
        )
        if counts["faulty"]:
            raise CommandError("Nothing was imported. Mend those rows, and try again.")
        return counts["new"]
