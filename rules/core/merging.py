"""Carrying one person's changes over to figures that another has changed meanwhile."""

from rules.core.compare import Difference, differences, pair_sails, with_values
from rules.core.fields import Data, Field
from rules.core.rule import Rule


def merged(rule: Rule, base: Data, theirs: Data, mine: Data) -> tuple[Data, list[Difference]]:
    """`mine` and `theirs` both started from `base`. What I left alone follows theirs.

    Where we both changed a value, mine stays, and their change is returned as a clash.
    """
    result, clashes = with_values(mine, {}), []
    sails: list[Data] = result.get("sails", [])
    my_place = {old: new for new, old in pair_sails(base.get("sails", []), sails).items()}
    my_new = [
        sail for at, sail in enumerate(sails) if at not in my_place.values() and sail not in theirs.get("sails", [])
    ]
    removed = set()
    for change in differences(rule, base, theirs):
        place = None if change.old_index is None else my_place.get(change.old_index)
        if change.field:
            values = result if change.sail is None else None if place is None else sails[place]
            if values is None or not _follow(values, change.field, change):
                clashes.append(change)
        elif change.after:
            if change.after in sails:
                continue
            if twin := next((sail for sail in my_new if are_namesakes(change.after, sail)), None):
                my_new.remove(twin)
                clashes += _fill_in(rule, twin, change.after)
            else:
                sails.append(dict(change.after))
        elif place is not None and sails[place] == change.before:
            removed.add(place)
        elif place is not None:
            clashes.append(change)
    if sails:
        result["sails"] = [sail for place, sail in enumerate(sails) if place not in removed]
    return {key: v for key, v in result.items() if key not in rule.fields or rule.fields[key].applies(result)}, clashes


def are_namesakes(one: Data, other: Data) -> bool:
    """Two people who each add "the jib" mean one sail."""
    return "label" in one and all(one.get(key) == other.get(key) for key in ("label", "kind", "mast"))


def _fill_in(rule: Rule, mine: Data, theirs: Data) -> list[Difference]:
    """Gives my sail the figures that only theirs has, and returns those that we gave differently."""
    fields = rule.sail_kinds[mine["kind"]].fields
    given = [Difference(spec, spec.default, theirs[key], theirs) for key, spec in fields.items() if key in theirs]
    changed = [change for change in given if change.after != change.before]
    return [change for change in changed if change.field and not _follow(mine, change.field, change)]


def _follow(values: Data, spec: Field, change: Difference) -> bool:
    if values.get(spec.key, spec.default) not in (change.before, change.after):
        return False
    if change.after is None:
        values.pop(spec.key, None)
    else:
        values[spec.key] = change.after
    return True
