import io
import sys
from argparse import ArgumentParser
from typing import Any

from certificates.fleet.exporting import declarations_table
from jauge.management import base
from rules.files.writing import csv_lines


class Command(base.Command):
    help = "Write the declarations of all valid certificates as CSV, in the columns that import reads."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("what", choices=["declarations"])

    def handle(self, *args: Any, **options: Any) -> None:
        base.require_office()
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        for line in csv_lines(*declarations_table()):
            self.stdout.write(line)
