"""Carrying one person's changes over to figures that another has changed meanwhile."""

from rules.core.compare import Difference, differences, pair_sails, with_values
from rules.core.fields import Data, Field
from rules.core.rule import Rule


def merged(rule: Rule, base: Data, theirs: Data, mine: Data) -> tuple[Data, list[Difference]]:
    """`mine` and `theirs` both started from `base`. What I left alone follows theirs.

    Where we both changed a value, or both added a sail of one name, mine stays, and theirs is returned as a clash.
    """
    result, clashes = with_values(mine, {}), []
    sails: list[Data] = result.get("sails", [])
    my_place = {old: new for new, old in pair_sails(base.get("sails", []), sails).items()}
    my_new = [sail for place, sail in enumerate(sails) if place not in my_place.values()]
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
            if any(are_namesakes(change.after, sail) for sail in my_new):
                clashes.append(change)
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


def _follow(values: Data, spec: Field, change: Difference) -> bool:
    if values.get(spec.key, spec.default) not in (change.before, change.after):
        return False
    if change.after is None:
        values.pop(spec.key, None)
    else:
        values[spec.key] = change.after
    return True
