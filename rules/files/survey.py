"""A first look at a fleet file: what a person must be asked before it can be read."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from difflib import get_close_matches
from itertools import chain, islice
from typing import Any

from rules.core.fields import Data, Field
from rules.core.messages import BadValue, _
from rules.core.rule import Rule
from rules.core.typed import fold
from rules.files import fleet
from rules.files.guessing import guesses
from rules.files.tables import Flaw, Table, read_tables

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


def survey(content: bytes, rules: Mapping[str, Rule], spellings: fleet.Spellings, reading: fleet.Reading) -> Data:
    """As JSON. `is_settled` says that `reading` leaves nothing to ask."""
    knows = fleet.knows_heading(rules, spellings, reading)
    tables = read_tables(content, lambda heading: knows(heading) or bool(guesses([heading])[0]), guess_header=True)
    table = next((table for table in tables if table.sheet == reading.sheet), tables[0])
    samples, table = samples_of(table)
    if not any(samples):
        raise BadValue(_("This file holds no declaration."))
    plain = fleet.Layout(table.header, rules, spellings, reading)
    offered = {name.partition("@")[0]: name for rule in rules.values() for _sail, _spec, name in sail_columns(rule)}
    offered |= {column.name: column.name for rule in rules.values() for column in fleet.columns_of(rule, {})}
    columns: list[dict[str, Any]] = []
    taken = {column.name for key in plain.in_use for column in plain.columns[key] if column}
    misspelt = plain.misspelt()
    for position, (key, guess) in enumerate(zip(plain.keys, guesses(table.header), strict=True)):
        known = next(filter(None, (plain.columns[rule][position] for rule in plain.in_use)), None)
        guess = misspelt.get(key) or guess
        meaning = reading.columns.get(key, known.name if known else "" if guess in taken else offered.get(guess, ""))
        is_new = known is None and key not in reading.columns
        if samples[position] or (is_new and key in misspelt):
            taken.add(meaning.partition("@")[0])
            asked = {"key": key, "samples": samples[position], "meaning": meaning, "unit": plain.units[position]}
            columns.append(asked | {"is_new": is_new})
    guessed = replace(reading, columns={**reading.columns, **{c["key"]: c["meaning"] for c in columns if c["is_new"]}})
    layout, words, is_clear = fleet.Layout(table.header, rules, spellings, guessed), [], True
    try:
        for rule, spec, word in islice(_unknown_words(table, layout), MOST_WORDS):
            is_new = fold(word) not in reading.words.get(spec.key, {})
            meaning = _likeliest(spec, word, spellings) if is_new else ""
            words.append({"rule": rule, "key": spec.key, "word": word, "meaning": meaning, "is_new": is_new})
    except BadValue:
        is_clear = False
    is_chosen = table.sheet == reading.sheet or not any(sum(map(knows, other.header)) > 1 for other in tables[1:])
    return {
        "sheet": table.sheet,
        "sheets": [table.sheet for table in tables],
        "columns": columns,
        "words": words,
        "is_settled": is_clear and is_chosen and not any(each["is_new"] for each in (*columns, *words)),
    }
