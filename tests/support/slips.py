"""Everyday slips, made one at a time in every figure of a declaration. It shares no logic with the doubts."""

import copy
import random
from itertools import pairwise
from typing import NamedTuple

from rules.catalogue import RULES, rate
from rules.core.messages import Invalid

FOOT = 0.3048
WIDTHS = {"bh", "hlp", "shw", "amg", "beam", "msw", "headsail_lp", "beam_deck", "beam_waterline"}


class Slip(NamedTuple):
    kind: str
    sail: int | None
    key: str
    declaration: dict


class Outcome(NamedTuple):
    slip: Slip
    moves: float | None
    """The share by which the rating moves. None for a refusal."""
    findings: list


def _transposed(value, chance):
    letters = list(f"{value:g}")
    digits = [place for place, letter in enumerate(letters) if letter.isdigit()]
    unlike = [(a, b) for a, b in pairwise(digits) if letters[a] != letters[b]]
    if not unlike:
        return value
    a, b = chance.choice(unlike)
    letters[a], letters[b] = letters[b], letters[a]
    return float("".join(letters))


def _mistyped(spec, value, chance):
    yield "transposed", _transposed(value, chance)
    if spec.kind == "year":
        yield from (("century", value - 100), ("century", value + 100))
        return
    yield from (("point", value * 10), ("point", value / 10))
    if spec.unit in ("m", "ft"):
        yield "unit", round(value / FOOT if spec.unit == "m" else value * FOOT, 2)
    if spec.key in WIDTHS:
        yield "half", round(value / 2, 2)


def slips(declaration, seed):
    rule, chance = RULES[declaration.get("rule", "jch")], random.Random(f"{seed} {declaration['name']}")
    sails = declaration.get("sails", [])

    def made(kind, sail, values):
        slipped = copy.deepcopy(declaration)
        (slipped if sail is None else slipped["sails"][sail]).update({k: round(v, 6) for k, v in values.items()})
        return Slip(kind, sail, next(iter(values)), slipped)

    parts = [(None, section, declaration) for section in rule.sections]
    parts += [(index, rule.sail_kinds[sail["kind"]], sail) for index, sail in enumerate(sails)]
    for sail, section, given in parts:
        figures = [spec for key, spec in section.fields.items() if key in given and spec.kind in ("number", "year")]
        for spec in figures:
            for kind, value in _mistyped(spec, given[spec.key], chance):
                if value != given[spec.key]:
                    yield made(kind, sail, {spec.key: value})
        for one, other in pairwise(figures):
            if one.unit == other.unit and given[one.key] != given[other.key]:
                yield made("swapped", sail, {one.key: given[other.key], other.key: given[one.key]})
    for index, sail in enumerate(sails):
        yield Slip("twice", index, "", {**declaration, "sails": [*sails, sail]})
        yield Slip("left out", index, "", {**declaration, "sails": sails[:index] + sails[index + 1 :]})


def outcomes(declarations, seed=1):
    """Each slip, with how far it moves her rating and the findings that it adds."""
    for declaration in declarations:
        sound = rate(declaration, 2026)
        main = RULES[sound.rule].main_value
        known = {finding.code for finding in sound.findings}
        for slip in slips(declaration, seed):
            try:
                rating = rate(slip.declaration, 2026)
            except Invalid:
                yield Outcome(slip, None, [])
            else:
                moves = abs(rating.values[main] / sound.values[main] - 1)
                yield Outcome(slip, moves, [finding for finding in rating.findings if finding.code not in known])


def share_noticed(all_outcomes, over):
    """A refusal counts as noticed, and as moving the rating by any amount."""
    counted = [outcome for outcome in all_outcomes if outcome.moves is None or outcome.moves > over]
    return sum(outcome.moves is None or bool(outcome.findings) for outcome in counted) / len(counted)
