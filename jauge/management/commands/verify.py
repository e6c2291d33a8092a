from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from accounts.calendar import day_of
from certificates.documents.pdfs import pdf_verify
from certificates.standing import fate_of
from jauge.management import base


class Command(base.Command):
    help = "Check that this office signed a PDF, and print its certificate's status today."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file")

    def handle(self, *args: Any, **options: Any) -> None:
        content = base.read_file(options["file"])
        base.require_office()
        verdict = pdf_verify(content)
        if not verdict.is_genuine:
            raise CommandError(f"{'No longer held' if verdict.lost else 'Not genuine'}. {verdict.text}")
        self.stdout.write(f"Genuine: {verdict.pdf.title if verdict.pdf else verdict.lost}. {verdict.text}")
        if verdict.certificate:
            entry = verdict.certificate.entry
            self.stdout.write(f"Boat: {entry.name}\nStatus today: {entry.standing}")
            if (fate := fate_of(entry)) and fate.ending:
                self.stdout.write(f"Since {day_of(fate.ending.effective_at)}. {fate.ending.get_cause_display()}")
            if fate and fate.replaced_by:
                self.stdout.write(f"Replaced by {fate.replaced_by.number}")
