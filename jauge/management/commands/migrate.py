from typing import Any

from django.core.management import CommandParser
from django.core.management.commands import migrate
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from jauge.backup import restoration_record
from jauge.management import base
from jauge.upkeep import upgrading


class Command(migrate.Command):
    help = "Back the office up, and bring its database up to this release."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--no-backup", action="store_true", help="do not back the office up first")

    def handle(self, *args: Any, **options: Any) -> None:
        is_only_asking = options["plan"] or options["check_unapplied"]
        with upgrading.one_at_a_time():
            executor = MigrationExecutor(connection)
            upgrading.require_no_later_release(executor)
            if upgrading.is_behind(executor) and base.office_exists() and not (is_only_asking or options["no_backup"]):
                self.stdout.write(f"Before upgrading, wrote {upgrading.backup_before_upgrade(executor)}.")
            super().handle(*args, **options)
            if not is_only_asking and not options["app_label"]:
                restoration_record()
