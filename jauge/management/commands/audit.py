from typing import Any

from django.core.management import CommandError

from certificates.models import Certificate, Entry, SignedPdf, Withdrawal
from jauge.management import base
from jauge.snapshot import snapshot


class Command(base.Command):
    help = "Check every certificate, signature and invariant again."

    def handle(self, *args: Any, **options: Any) -> None:
        from jauge.auditing import faults, remarks

        base.require_office()
        found = 0
        with snapshot():
            for fault in faults():
                found += 1
                self.stdout.write(fault)
            for remark in remarks():
                self.stdout.write(f"Note: {remark}")
            self.stdout.write(
                f"Certificates checked: {Certificate.objects.count()}. PDFs checked: {SignedPdf.objects.count()}. "
                f"Endings withdrawn: {Withdrawal.objects.count()}. "
                f"PDFs that the worker has yet to make: {Entry.objects.filter(is_pdf_owed=True).count()}."
            )
        if found:
            raise CommandError(f"Faults found: {found}.")
