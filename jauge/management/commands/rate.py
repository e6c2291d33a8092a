import json
from argparse import ArgumentParser
from collections.abc import Sequence
from typing import Any

from django.core.management import CommandError
from django.db import DatabaseError

from accounts.calendar import today
from jauge.management import base
from rules import catalogue, display, office
from rules.core.edition_files import edition_from_json
from rules.core.editions import Edition
from rules.core.messages import BadValue, Message, printable
from rules.core.rule import Rule
from rules.display import spellings
from rules.files.declarations import read_declarations
from rules.files.json_text import read_value
from rules.files.text import decode


class Command(base.Command):
    help = "Rate the declarations in a file. Needs no office."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="JSON, JSON Lines or a spreadsheet; - for standard input")
        parser.add_argument("--json", action="store_true", help="print one line of JSON for each declaration")
        parser.add_argument("--edition-file", help="rate by this exported edition, whichever one a declaration names")

    def handle(self, *args: Any, **options: Any) -> None:
        name = options["edition_file"]
        given = edition_from_json(catalogue.RULES, read_value(decode(base.read_file(name)))) if name else None
        self._stored: dict[str, Sequence[Edition]] = {}
        left_out: list[Message] = []
        declarations, refused = read_declarations(base.read_file(options["file"]), spellings, left_out), 0
        for note in left_out:
            (self.stderr if options["json"] else self.stdout).write(str(note))
        for raw in declarations:
            result = self._rate(raw, given)
            refused += "errors" in result
            self.stdout.write(json.dumps(result) if options["json"] else printable(_in_words(result)))
        if refused:
            raise CommandError(f"{refused} of {len(declarations)} could not be rated.")

    def _rate(self, raw: Any, given: Edition | None) -> dict[str, Any]:
        if isinstance(raw, BadValue):
            return {"name": None, "errors": [{"field": "declaration", "message": str(raw)}]}
        if given and isinstance(raw, dict) and raw.get("rule", catalogue.DEFAULT_RULE) == given.rule:
            return catalogue.report({**raw, "edition": given.name}, today().year, lambda rule: [given])
        return catalogue.report(raw, today().year, self._editions)

    def _editions(self, rule: Rule) -> Sequence[Edition]:
        """Where there is an office, its council's editions count too."""
        if rule.key not in self._stored:
            try:
                self._stored[rule.key] = office.editions_of(rule) if base.office_exists() else rule.editions
            except DatabaseError:
                self.stderr.write("The office's database cannot be reached, so only the built-in editions are known.")
                self._stored[rule.key] = rule.editions
        return self._stored[rule.key]


def _in_words(result: dict[str, Any]) -> str:
    name = " ".join("".join(c if c.isprintable() else " " for c in result["name"] or "(no name)").split())
    if "errors" in result:
        where = (f"sail {e['sail'] + 1}, {e['field']}" if "sail" in e else e["field"] for e in result["errors"])
        return "\n".join(
            [f"{name}: not rated", *(f"  {w}: {e['message']}" for w, e in zip(where, result["errors"], strict=True))]
        )
    rule = catalogue.RULES[result["rule"]]
    figures = ", ".join(f"{row['symbol']} {row['value']}" for row in display.headline(rule, result["values"]))
    lines = [f"{name}: {figures} ({rule.prefix} {result['edition']}, season {result['season']})"]
    lines += [
        f"  {s['clause']:<11}{s['label']:<42}{s['symbol']:<7}{s['value']:>12}" for s in display.steps(rule, {}, result)
    ]
    return "\n".join(lines + [f"  Finding ({f['clause']}): {f['message']}" for f in result["findings"]]) + "\n\n"
