from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from jauge import __version__
from jauge.backup import backup_write
from jauge.management import base


class Command(base.Command):
    help = "Write the whole office to one file. It can keep running meanwhile."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        base.require_office()
        lost = backup_write(options["file"])
        self.stdout.write(
            f"Wrote {options['file']}, of Jauge {__version__}. It holds the signing keys, so keep it private."
        )
        if lost:
            raise CommandError(f"Storage has lost these uploads: {', '.join(str(upload.file.name) for upload in lost)}")
