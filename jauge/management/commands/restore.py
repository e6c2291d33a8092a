import os
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from jauge.backup import restore_from
from jauge.management import base


class Command(base.Command):
    help = "Fill an empty office from a backup, on either database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="if it is encrypted, the passphrase is JAUGE_BACKUP_PASSPHRASE")
        parser.add_argument(
            "--complete", action="store_true", help="nothing changed after this backup, so numbers run on"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        with options["file"].open("rb") as file:
            manifest = restore_from(file, os.environ.get("JAUGE_BACKUP_PASSPHRASE", ""), options["complete"])
        base.migrate(backup=False)
        self.stdout.write(f"This backup was made by Jauge {manifest['version']} on {manifest['made_at'][:10]}.")
        self.stdout.write("The office is restored. `jauge audit` checks it.")
