"""A first look at a fleet file: what a person must be asked before it can be read."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from itertools import chain, islice
from typing import Any

from rules.core.fields import Data, Field
from rules.core.messages import BadValue, _
from rules.core.rule import Rule
from rules.core.typed import fold
from rules.files import fleet
from rules.files.columns import REPEATABLE, column_called
from rules.files.guessing import guesses
from rules.files.tables import Flaw, Table

SAMPLES, MOST_WORDS, ROWS_FOR_SAMPLES = 3, 100, 2000


def sail_columns(rule: Rule) -> Iterator[tuple[Data, Field, str]]:
    """Each figure of each sail that a boat may have, with the name of its column."""
    counts: Counter[str] = Counter()
    offered = rule.named_sails_for({})
    for sail in sorted(offered, key=lambda sail: ["main", "mizzen", "fore"].index(sail.get("mast", "main"))):
        counts[sail["kind"]] += 1
        implied = next((f"@{key}={sail[key]}" for key in ("set", "mast") if sail.get(key, "main") != "main"), "")
        for spec in rule.sail_kinds[sail["kind"]].fields.values():
            if spec.required:
                yield sail, spec, f"{sail['kind']}{counts[sail['kind']]}_{spec.key}{implied}"


def samples_of(table: Table) -> tuple[list[list[str]], Table]:
    """A few different values of each column, and the table again with no row used up."""
    top = list(islice(table.rows, ROWS_FOR_SAMPLES))
    columns: list[dict[str, None]] = [{} for _heading in table.header]
    for _number, cells in top:
        for seen, cell in zip(columns, cells, strict=False):
            if cell != "" and len(seen) < SAMPLES:
                seen["#" if isinstance(cell, Flaw) else f"{cell:g}" if isinstance(cell, float) else str(cell)[:40]] = (
                    None
                )
    return [list(seen) for seen in columns], replace(table, rows=chain(top, table.rows))


def _unknown_words(table: Table, layout: fleet.Layout) -> Iterator[tuple[str, Field, str]]:
    seen = set()
    for number, cells in table.rows:
        if not layout.is_data(number, cells, []) or (row := layout.row(number, cells)).fault:
            continue
        rule = layout.rules[row.raw["rule"]]
        for key, value in (row.raw | row.record).items():
            spec = rule.fields.get(key) or _RECORD.get(key)
            if spec and spec.kind in ("choice", "yes_no") and (key, word := fold(str(value))) not in seen:
                seen.add((key, word))
                try:
                    spec.read(value)
                except BadValue:
                    yield rule.key, spec, str(value)[:80]


_RECORD = {spec.key: spec for spec in fleet.RECORD}


def _likeliest(spec: Field, word: str, spellings: fleet.Spellings) -> str:
    known = {fold(label): str(choice.value) for choice in spec.choices for label in spellings(choice.label)}
    return known.get(next(iter(get_close_matches(fold(word), known, 1, 0.6)), ""), "")


def _is_too_long(column: fleet.Column, samples: list[str]) -> bool:
    """Whether its figures cannot be in the unit that the rule takes."""
    figures = [float(each.replace(",", ".")) for each in samples if re.fullmatch(r"[1-9]\d*([.,]\d+)?", each)]
    return is_a_length(column) and bool(figures) and min(figures) > column.field.high


def is_a_length(column: fleet.Column | None) -> bool:
    return column is not None and column.field.unit in ("m", "ft")


def _columns(layout: fleet.Layout, samples: list[list[str]]) -> Iterator[Data]:
    """One that `is_new` must be asked about, and its `meaning` is then only a guess."""
    known, misspelt, said = list(map(layout.column_at, range(len(samples)))), layout.misspelt(), layout.reading.columns
    times = Counter(column.name for column in known if column and column.name not in REPEATABLE)
    for position, (key, guess) in enumerate(zip(layout.keys, guesses(layout.header), strict=True)):
        column, unit = known[position], layout.units[position]
        is_new = times[column.name] > 1 if column else key not in said
        guess = misspelt.get(key) or guess
        if said.get(key) == "" and (now_known := column_called(layout.rules[layout.first], layout.spellings, key)):
            # It was left out when we could not read it.
            is_new, said = True, {**said, key: now_known.answer}
        if samples[position] or (is_new and (column or key in misspelt)):
            free_guess = "" if times[guess] else guess
            meaning = said.get(key, column.answer if column else free_guess)
            lacks_unit = bool(column and not unit and _is_too_long(column, samples[position]))
            found = {"key": key, "samples": samples[position], "meaning": meaning, "unit": unit, "is_new": is_new}
            yield found | {"is_remembered": key in said, "lacks_unit": lacks_unit}


def _words(table: Table, layout: fleet.Layout, said: Mapping[str, Mapping[str, str]]) -> Iterator[Data]:
    """`layout` knows none of the words that a person has `said`, so that she sees those too."""
    new = 0
    for rule, spec, word in _unknown_words(table, layout):
        meaning = said.get(spec.key, {}).get(fold(word))
        found = {"rule": rule, "key": spec.key, "word": word, "is_new": meaning is None}
        yield found | {"meaning": _likeliest(spec, word, layout.spellings) if meaning is None else meaning}
        if (new := new + (meaning is None)) == MOST_WORDS:
            return


def _first_boat(table: Table, layout: fleet.Layout) -> tuple[list[Any], Table]:
    """Her cells, and the table again with no row used up."""
    top = list(islice(table.rows, ROWS_FOR_SAMPLES))
    cells = next((cells for number, cells in top if layout.is_data(number, cells, [])), top[0][1])
    first = [cell if isinstance(cell, str | int | float) else "" for cell in cells]
    return first, replace(table, rows=chain(top, table.rows))


def survey(content: bytes, rules: Mapping[str, Rule], spellings: fleet.Spellings, reading: fleet.Reading) -> Data:
    """As JSON. `is_settled` says that `reading` leaves nothing to ask."""
    knows = fleet.knows_heading(rules, spellings, reading)
    tables = fleet.sheets_of(content, knows, reading, lambda heading: knows(heading) or bool(guesses([heading])[0]))
    table, others = fleet.boats_sheet(tables, rules, spellings, reading)
    samples, table = samples_of(table)
    if not any(samples):
        raise BadValue(_("This file holds no declaration."))
    plain = fleet.Layout(table.header, rules, spellings, reading)
    first, table = _first_boat(table, plain)
    columns = list(_columns(plain, samples))
    guessed = {column["key"]: column["meaning"] for column in columns if column["is_new"]}
    as_guessed = replace(reading, columns={**guessed, **reading.columns}, words={})
    layout = fleet.Layout(table.header, rules, spellings, as_guessed)
    words: list[Data] = []
    # Two columns with one meaning stop the reading. Their words are asked once that is settled.
    with suppress(BadValue):
        words += _words(table, layout, reading.words)
    marks = fleet.marks_a_fleet(rules, spellings, reading)
    is_chosen = table.sheet == reading.sheet or not any(sum(map(marks, other.header)) > 1 for other in others)
    is_sure = not any(each["is_new"] or each.get("lacks_unit") for each in (*columns, *words))
    return {
        "sheet": table.sheet,
        "sheets": [each.sheet for each in (table, *others)],
        "columns": columns,
        "words": words,
        "first": {"header": table.header, "cells": first, "units": plain.units},
        "is_settled": is_chosen and is_sure,
    }
